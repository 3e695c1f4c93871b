#include <vms/base/timer.h>
#include <vms/linear_algebra/sub_cell_transfer.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/full_matrix.h>

namespace vms
{
  namespace
  {
    /// The L2 projection of the hat functions onto the polynomials, with the end values kept.
    std::vector<double> line_projection(const unsigned int degree)
    {
      const unsigned int n = degree + 1;
      const dealii::QGaussLobatto<1> lobatto(n);
      const dealii::QGauss<1> gauss(n);
      const auto polynomials =
        dealii::Polynomials::generate_complete_Lagrange_basis(lobatto.get_points());

      dealii::FullMatrix<double> mass(n, n), with_hats(n, n), result(n, n);
      for (unsigned int piece = 0; piece < degree; ++piece)
        for (unsigned int q = 0; q < n; ++q)
        {
          const double left = lobatto.point(piece)[0], length = lobatto.point(piece + 1)[0] - left;
          const double xi = gauss.point(q)[0], x = left + length * xi;
          for (unsigned int i = 1; i < degree; ++i)
          {
            const double test = polynomials[i].value(x) * length * gauss.weight(q);
            for (unsigned int j = 0; j < n; ++j)
              mass(i, j) += test * polynomials[j].value(x);
            with_hats(i, piece) += test * (1 - xi);
            with_hats(i, piece + 1) += test * xi;
          }
        }
      for (const unsigned int end : {0U, degree})
        mass(end, end) = with_hats(end, end) = 1;
      mass.gauss_jordan();
      mass.mmult(result, with_hats);
      return {&result(0, 0), &result(0, 0) + std::size_t(n) * n};
    }
  } // namespace

  SubCellTransfer::SubCellTransfer(const NodeMap &nodes)
    : nodes(nodes)
    , line(line_projection(nodes.degree()))
  {
    std::vector<bool> has_home(nodes.halo.n_owned);
    for (const unsigned int node : nodes.cell_nodes)
    {
      is_home.push_back(node < has_home.size() && !has_home[node] ? 1 : 0);
      if (node < has_home.size())
        has_home[node] = true;
    }
  }

  void SubCellTransfer::vmult(RoughVector &y, RoughVector &x) const
  {
    const TimedSection timed("preconditioner: sub-cell transfer");
    nodes.halo.update(floats(x), 4);
    transfer_cells(nodes, line, is_home, false, x.data(), y.data());
  }

  void SubCellTransfer::transpose_vmult(RoughVector &y, const RoughVector &x) const
  {
    const TimedSection timed("preconditioner: sub-cell transfer");
    y.assign(x.size(), Quad{});
    transfer_cells(nodes, line, is_home, true, x.data(), y.data());
    nodes.halo.reduce(floats(y), 4);
  }
} // namespace vms
