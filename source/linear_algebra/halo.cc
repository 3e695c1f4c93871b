#include <vms/base/mpi.h>
#include <vms/linear_algebra/halo.h>

#include <deal.II/base/partitioner.h>

namespace vms
{
  Halo::Halo(const unsigned int n_owned, std::vector<unsigned int> needed, MPI_Comm comm)
    : comm(comm)
    , n_owned(n_owned)
    , first(mpi::offset(n_owned, comm))
    , n_global(static_cast<unsigned int>(mpi::sum(n_owned, comm)))
  {
    const auto end =
      std::remove_if(needed.begin(), needed.end(),
                     [&](const unsigned int node) { return node - first < n_owned; });
    std::sort(needed.begin(), end);
    ghosts.assign(needed.begin(), std::unique(needed.begin(), end));

    dealii::IndexSet owned_set(n_global), ghost_set(n_global);
    owned_set.add_range(first, first + n_owned);
    ghost_set.add_indices(ghosts.begin(), ghosts.end());
    const dealii::Utilities::MPI::Partitioner pattern(owned_set, ghost_set, comm);

    const auto ranges = [](const auto &counts)
    {
      std::vector<Neighbour> neighbours;
      unsigned int end = 0;
      for (const auto &[rank, count] : counts)
      {
        neighbours.push_back({static_cast<int>(rank), end, end + count});
        end += count;
      }
      return neighbours;
    };
    owners = ranges(pattern.ghost_targets());
    readers = ranges(pattern.import_targets());
    for (const auto &[begin, end] : pattern.import_indices())
      for (unsigned int node = begin; node < end; ++node)
        shared.push_back(node);
  }

  unsigned int Halo::local_ghost(const unsigned int global_node) const
  {
    const auto found = std::lower_bound(ghosts.begin(), ghosts.end(), global_node);
    return found != ghosts.end() && *found == global_node ? n_owned + (found - ghosts.begin()) :
                                                            n_local();
  }

  template <typename Real>
  Real *Halo::buffer(const unsigned int width) const
  {
    auto &values = std::get<std::vector<Real>>(buffers);
    values.resize(std::max(values.size(), shared.size() * width));
    return values.data();
  }

  template <typename Real>
  void Halo::post(const std::vector<Neighbour> &senders, Real *in,
                  const std::vector<Neighbour> &receivers, const Real *out,
                  const unsigned int width) const
  {
    constexpr int tag = 72;
    MPI_Datatype type = std::is_same_v<Real, double> ? MPI_DOUBLE : MPI_FLOAT;
    for (const auto &[rank, begin, end] : senders)
      MPI_Irecv(in + std::size_t(begin) * width, int((end - begin) * width), type, rank, tag, comm,
                &requests.emplace_back());
    for (const auto &[rank, begin, end] : receivers)
      MPI_Isend(out + std::size_t(begin) * width, int((end - begin) * width), type, rank, tag, comm,
                &requests.emplace_back());
  }

  template <typename Real>
  void Halo::start_update(Real *values, const unsigned int width, Real *ghost_values) const
  {
    Real *const values_of_shared = buffer<Real>(width);
    for (std::size_t i = 0; i < shared.size(); ++i)
      for (unsigned int c = 0; c < width; ++c)
        values_of_shared[i * width + c] = values[std::size_t(shared[i]) * width + c];
    post(owners, ghost_values != nullptr ? ghost_values : values + std::size_t(n_owned) * width,
         readers, values_of_shared, width);
  }

  void Halo::finish_update() const
  {
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    requests.clear();
  }

  template <typename Real>
  void Halo::update(Real *values, const unsigned int width) const
  {
    start_update(values, width);
    finish_update();
  }

  template <typename Real>
  void Halo::start_reduce(Real *values, const unsigned int width) const
  {
    Real *const values_of_shared = buffer<Real>(width);
    post(readers, values_of_shared, owners, values + std::size_t(n_owned) * width, width);
  }

  template <typename Real>
  void Halo::finish_reduce(Real *values, const unsigned int width, const Operation operation) const
  {
    finish_update();
    const Real *const values_of_shared = buffer<Real>(width);
    for (std::size_t i = 0; i < shared.size(); ++i)
      for (unsigned int c = 0; c < width; ++c)
      {
        Real &value = values[std::size_t(shared[i]) * width + c];
        const Real other = values_of_shared[i * width + c];
        if (operation == sum)
          value += other;
        else
          value = operation == minimum ? std::min(value, other) : std::max(value, other);
      }
  }

  template <typename Real>
  void Halo::reduce(Real *values, const unsigned int width, const Operation operation) const
  {
    start_reduce(values, width);
    finish_reduce(values, width, operation);
  }

  template <typename Real>
  void Halo::share(Real *values, const unsigned int width, const Operation operation) const
  {
    reduce(values, width, operation);
    update(values, width);
  }

  template void Halo::start_update(double *, unsigned int, double *) const;
  template void Halo::update(double *, unsigned int) const;
  template void Halo::start_reduce(double *, unsigned int) const;
  template void Halo::finish_reduce(double *, unsigned int, Operation) const;
  template void Halo::reduce(double *, unsigned int, Operation) const;
  template void Halo::share(double *, unsigned int, Operation) const;
  template void Halo::start_update(float *, unsigned int, float *) const;
  template void Halo::update(float *, unsigned int) const;
  template void Halo::start_reduce(float *, unsigned int) const;
  template void Halo::finish_reduce(float *, unsigned int, Operation) const;
  template void Halo::reduce(float *, unsigned int, Operation) const;
  template void Halo::share(float *, unsigned int, Operation) const;
} // namespace vms
