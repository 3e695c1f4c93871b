// A cell can be folded at a corner, or between its Gauss points, and still give every Gauss point a
// positive weight. The Jacobian's determinant is a polynomial, and in the Bernstein basis it is
// nowhere less than its least coefficient. Where that bound leaves a doubt, the cell is halved.

#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/mesh/cell_geometry.h>
#include <vms/space/folded_cells.h>

#include <deal.II/base/polynomials_bernstein.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/full_matrix.h>

namespace vms
{
  namespace
  {
    /// A corner may be flat. Rounding then leaves a determinant this far below zero, as a share of
    /// the cell's largest.
    constexpr double flat_corner = 1e-4;

    /// The bound's error falls fourfold with each halving.
    constexpr unsigned int most_halvings = 4;

    /// Above this order the Bernstein coefficients lose their digits, so the determinant is fitted.
    constexpr unsigned int highest_bernstein_order = 8;

    template <int dim>
    class FoldFinder
    {
    public:
      explicit FoldFinder(const Space<dim> &space)
        : space(space)
        , n(std::min(dim * space.degree - 1, highest_bernstein_order) + 1)
        , samples(dealii::QGaussLobatto<dim>(n).get_points())
        , at_centre(space.basis.at(reference_centre<dim>()))
        , to_bernstein(n, n)
      {
        for (const Point<dim> &xi : samples)
          at_samples.push_back(space.basis.at(xi));
        const auto bernstein = dealii::generate_complete_bernstein_basis<double>(n - 1);
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int k = 0; k < n; ++k)
            to_bernstein(i, k) = bernstein[k].value(samples[i][0]);
        to_bernstein.gauss_jordan();
      }

      /// A point of the reference cell where the cell with these nodes is folded.
      std::optional<Point<dim>> find(const Point<dim> *nodes) const
      {
        return is_nearly_affine(nodes) ? std::nullopt : search(nodes, {}, 0, 0);
      }

    private:
      /// Most cells are, and need no search.
      bool is_nearly_affine(const Point<dim> *nodes) const
      {
        const Tensor<2, dim> J = at_centre.jacobian(nodes);
        if (!(determinant(J) > 0))
          return false;
        // A polynomial's slope is at most 2 degree^2 times its size (Markov's inequality), so
        // offsets like these change the Jacobian by well under its own size.
        const double harmless = 0.01 / (space.degree * space.degree);
        const Tensor<2, dim> inverse = invert(J);
        for (unsigned int i = 1; i < space.basis.points.size(); ++i)
          if (!((inverse * (nodes[i] - nodes[0]) - space.basis.points[i]).norm() < harmless))
            return false;
        return true;
      }

      double lower_bound(std::vector<double> values) const
      {
        for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= n)
        {
          std::vector<double> next(values.size());
          for (unsigned int i = 0; i < values.size(); ++i)
            for (unsigned int k = 0, own = i / stride % n; k < n; ++k)
              next[i] += to_bernstein(own, k) * values[i - own * stride + k * stride];
          values.swap(next);
        }
        return *std::min_element(values.begin(), values.end());
      }

      /// In the box of the reference cell that starts at @p lower, after so many halvings.
      std::optional<Point<dim>> search(const Point<dim> *nodes, const Point<dim> &lower,
                                       const unsigned int halvings, double largest) const
      {
        const double size = std::ldexp(1., -int(halvings));
        std::vector<double> values(samples.size());
        for (unsigned int i = 0; i < values.size(); ++i)
        {
          values[i] =
            determinant(halvings == 0 ? at_samples[i].jacobian(nodes) :
                                        space.basis.at(lower + size * samples[i]).jacobian(nodes));
          largest = std::max(largest, values[i]);
        }
        const auto least = std::min_element(values.begin(), values.end());
        if (!(*least > -flat_corner * largest))
          return lower + size * samples[least - values.begin()];
        if (halvings < most_halvings && lower_bound(values) < -flat_corner * largest)
          for (unsigned int c = 0; c < CoarseMesh<dim>::n_corners; ++c)
            if (const auto fold = search(nodes, lower + size / 2 * CoarseMesh<dim>::corner(c),
                                         halvings + 1, largest))
              return fold;
        return std::nullopt;
      }

      const Space<dim> &space;
      const unsigned int n; ///< Samples in each direction.
      const std::vector<Point<dim>> samples;
      const Shapes<dim> at_centre;
      std::vector<Shapes<dim>> at_samples;
      dealii::FullMatrix<double> to_bernstein; ///< From the values along one line.
    };
  } // namespace

  template <int dim>
  void refuse_folded_cells(const Space<dim> &space)
  {
    const FoldFinder<dim> finder(space);
    collectively(
      space.mesh.comm,
      [&]
      {
        for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
          if (const auto xi = finder.find(space.points_of(cell)))
            throw InputError(
              space.mesh.origin + ": the cell at " +
              point_text(space.basis.at(*xi).position(space.points_of(cell)).begin_raw(), dim) +
              " is inverted, or folded over. Use more cells along curved walls, or thicker ones; "
              "for a "
              "higher-order mesh, try Mesh.HighOrderOptimize = 2 in Gmsh.");
      });
  }

  template void refuse_folded_cells(const Space<2> &);
  template void refuse_folded_cells(const Space<3> &);
} // namespace vms
