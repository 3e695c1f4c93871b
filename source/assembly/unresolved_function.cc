#include <vms/assembly/unresolved_function.h>
#include <vms/base/hash.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>

namespace vms
{
  template <int dim>
  std::optional<Unresolved> find_unresolved(const Function &function, const Space<dim> &space,
                                            const double t)
  {
    if (!function.depends_on_space())
      return std::nullopt;

    // Each cell takes a few of these points, so that a row of cells meets even a very thin sheet.
    constexpr unsigned int n_samples = 251;
    const unsigned int per_cell = space.n_global_cells < 1e4 ? 32 : 4;
    const auto through_gauss_points = Basis<dim>::at_gauss_points(space.degree);
    std::vector<Shapes<dim>> shapes, weights;
    for (unsigned int k = 0; k < n_samples; ++k)
    {
      Point<dim> xi;
      for (unsigned int d = 0; d < dim; ++d)
        xi[d] = (k * std::array{155, 74, 109}[d] % n_samples + 0.5) / n_samples;
      shapes.push_back(space.basis.at(xi));
      weights.push_back(through_gauss_points.at(xi));
    }

    struct Sample
    {
      Tensor<1, dim> value;
      double volume;
    };
    const auto value_at = [&](const Point<dim> &x)
    { return to_point<dim>(function.preview(x.begin_raw(), dim, t)); };
    std::vector<Sample> samples;
    std::vector<Tensor<1, dim>> at_gauss_points(space.gauss_shapes.size());
    double worst = 0, missed = 0, potential = 0;
    Point<dim> place;
    Tensor<1, dim> mean;
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
    {
      const Point<dim> *nodes = space.points_of(cell);
      for (std::size_t q = 0; q < at_gauss_points.size(); ++q)
        at_gauss_points[q] = value_at(space.gauss_shapes[q].position(nodes));
      const double volume = std::abs(determinant(space.gauss_shapes[0].jacobian(nodes)));
      const std::uint64_t first =
        hash_of_position(nodes[0], space.mesh.lower, space.mesh.upper) % n_samples;
      for (std::uint64_t k = first; k < first + per_cell; ++k)
      {
        const Point<dim> x = shapes[k % n_samples].position(nodes);
        const Tensor<1, dim> value = value_at(x);
        const double miss =
          (value - std::inner_product(at_gauss_points.begin(), at_gauss_points.end(),
                                      weights[k % n_samples].values.begin(), Tensor<1, dim>()))
            .norm();
        if (!std::isfinite(miss))
          continue;
        samples.push_back({value, volume / per_cell});
        mean += value * volume / per_cell;
        missed += miss * volume / per_cell;
        potential = std::max(potential, miss * std::pow(volume, 1. / dim) / space.degree);
        if (miss > worst)
          std::tie(worst, place) = std::pair(miss, x);
      }
    }

    MPI_Comm comm = space.mesh.comm;
    double volume = 0, variation = 0, largest = 0;
    for (const Sample &sample : samples)
      volume += sample.volume;
    volume = mpi::sum(volume, comm);
    for (unsigned int d = 0; d < dim; ++d)
      mean[d] = mpi::sum(mean[d], comm) / volume;
    for (const Sample &sample : samples)
    {
      variation += (sample.value - mean).norm() * sample.volume;
      largest = std::max(largest, (sample.value - mean).norm());
    }

    // A jump is missed by half of itself, or more. A sine of four cells is missed by less.
    constexpr double large_share = 0.4;
    const double worst_of_all = mpi::max(worst, comm);
    if (!(worst_of_all > large_share * mpi::max(largest, comm) + 1e-9 * mean.norm()))
      return std::nullopt;
    std::string text = point_text(place.begin_raw(), dim);
    mpi::broadcast(text, comm, int(mpi::max(worst == worst_of_all ? mpi::rank(comm) : 0, comm)));
    return Unresolved{text, mpi::sum(missed, comm) / (mpi::sum(variation, comm) + 1e-300),
                      mpi::max(potential, comm)};
  }

  template std::optional<Unresolved> find_unresolved(const Function &, const Space<2> &, double);
  template std::optional<Unresolved> find_unresolved(const Function &, const Space<3> &, double);
} // namespace vms
