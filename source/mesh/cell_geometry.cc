#include <vms/mesh/cell_geometry.h>

namespace vms
{
  namespace
  {
    /// Takes Newton's steps for as long as each brings the point clearly nearer to @p x.
    template <int dim, typename Step>
    NearestPoint<dim> approach(const Chart<dim> &chart, const unsigned int cell,
                               const Point<dim> &start, const Point<dim> &x, const Step &step)
    {
      constexpr unsigned int most_steps = 30;
      constexpr double clearly_nearer = 0.99;
      Tensor<1, dim> gap = x - chart(cell, start);
      NearestPoint<dim> best{start, gap.norm()};
      for (unsigned int k = 0; k < most_steps; ++k)
      {
        Point<dim> xi = best.xi + step(tangents_at(chart, cell, best.xi), gap);
        if (!std::isfinite(xi.norm()))
          break;
        for (unsigned int d = 0; d < dim; ++d)
          xi[d] = std::clamp(xi[d], 0., 1.);
        gap = x - chart(cell, xi);
        const bool has_stalled = !(gap.norm() < clearly_nearer * best.distance);
        // The first step may overshoot in a thin, curved cell.
        if (k == 0 || gap.norm() < best.distance)
          best = {xi, gap.norm()};
        if (has_stalled && k > 0)
          break;
      }
      return best;
    }
  } // namespace

  template <int dim>
  NearestPoint<dim> nearest_in_cell(const Chart<dim> &chart, const unsigned int cell,
                                    const Point<dim> &x)
  {
    return approach(chart, cell, reference_centre<dim>(), x,
                    [](const Tensor<2, dim> &tangents, const Tensor<1, dim> &gap)
                    { return gap * invert(tangents); });
  }

  template <int dim>
  NearestPoint<dim> nearest_on_face(const Chart<dim> &chart, const unsigned int cell,
                                    const unsigned int face, const Point<dim> &x)
  {
    // Least squares in the directions along the face.
    const auto step = [across = face / 2](Tensor<2, dim> tangents, const Tensor<1, dim> &gap)
    {
      tangents[across] = 0;
      Tensor<2, dim> metric = tangents * transpose(tangents);
      metric[across][across] = 1;
      return invert(metric) * (tangents * gap);
    };
    return approach(chart, cell, reference_face_centre<dim>(face), x, step);
  }

  template <int dim>
  unsigned int side_of_box(const Chart<dim> &chart, const unsigned int cell,
                           const unsigned int face, const Point<dim> &lower,
                           const Point<dim> &upper)
  {
    // Mesh generators place the nodes of a plane to about nine digits.
    const double tolerance = 1e-8 * lower.distance(upper) + round_off(upper);
    std::array<double, 2 * dim> distance{};
    for (unsigned int c = 0; c < CoarseMesh<dim>::n_corners; ++c)
      if (CoarseMesh<dim>::is_on_face(c, face))
      {
        const Point<dim> x = chart(cell, CoarseMesh<dim>::corner(c));
        for (unsigned int side = 0; side < 2 * dim; ++side)
          distance[side] += std::abs((x - (side % 2 == 0 ? lower : upper))[side / 2]);
      }
    return std::find_if(distance.begin(), distance.end(), [&](double d) { return d < tolerance; }) -
           distance.begin();
  }

  template NearestPoint<2> nearest_in_cell(const Chart<2> &, unsigned int, const Point<2> &);
  template NearestPoint<3> nearest_in_cell(const Chart<3> &, unsigned int, const Point<3> &);
  template NearestPoint<2> nearest_on_face(const Chart<2> &, unsigned int, unsigned int,
                                           const Point<2> &);
  template NearestPoint<3> nearest_on_face(const Chart<3> &, unsigned int, unsigned int,
                                           const Point<3> &);
  template unsigned int side_of_box(const Chart<2> &, unsigned int, unsigned int, const Point<2> &,
                                    const Point<2> &);
  template unsigned int side_of_box(const Chart<3> &, unsigned int, unsigned int, const Point<3> &,
                                    const Point<3> &);
} // namespace vms
