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
    std::sort(needed.begin(), needed.end());
    for (const unsigned int node : needed)
      if (node - first >= n_owned && (ghosts.empty() || ghosts.back() != node))
        ghosts.push_back(node);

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

  unsigned int Halo::local(const unsigned int global_node) const
  {
    if (global_node - first < n_owned)
      return global_node - first;
    const auto found = std::lower_bound(ghosts.begin(), ghosts.end(), global_node);
    return found != ghosts.end() && *found == global_node ? n_owned + (found - ghosts.begin()) :
                                                            n_local();
  }

  void Halo::post(const std::vector<Neighbour> &senders, double *in,
                  const std::vector<Neighbour> &receivers, const double *out,
                  const unsigned int width) const
  {
    constexpr int tag = 72;
    for (const auto &[rank, begin, end] : senders)
      MPI_Irecv(in + std::size_t(begin) * width, int((end - begin) * width), MPI_DOUBLE, rank, tag,
                comm, &requests.emplace_back());
    for (const auto &[rank, begin, end] : receivers)
      MPI_Isend(out + std::size_t(begin) * width, int((end - begin) * width), MPI_DOUBLE, rank, tag,
                comm, &requests.emplace_back());
  }

  void Halo::start_update(double *values, const unsigned int width, double *ghost_values) const
  {
    buffer.resize(shared.size() * width);
    for (std::size_t i = 0; i < shared.size(); ++i)
      for (unsigned int c = 0; c < width; ++c)
        buffer[i * width + c] = values[std::size_t(shared[i]) * width + c];
    post(owners, ghost_values != nullptr ? ghost_values : values + std::size_t(n_owned) * width,
         readers, buffer.data(), width);
  }

  void Halo::finish_update() const
  {
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    requests.clear();
  }

  void Halo::update(double *values, const unsigned int width) const
  {
    start_update(values, width);
    finish_update();
  }

  void Halo::start_reduce(double *values, const unsigned int width) const
  {
    buffer.resize(shared.size() * width);
    post(readers, buffer.data(), owners, values + std::size_t(n_owned) * width, width);
  }

  void Halo::finish_reduce(double *values, const unsigned int width,
                           const Operation operation) const
  {
    finish_update();
    for (std::size_t i = 0; i < shared.size(); ++i)
      for (unsigned int c = 0; c < width; ++c)
      {
        double &value = values[std::size_t(shared[i]) * width + c];
        const double other = buffer[i * width + c];
        if (operation == sum)
          value += other;
        else
          value = operation == minimum ? std::min(value, other) : std::max(value, other);
      }
  }

  void Halo::reduce(double *values, const unsigned int width, const Operation operation) const
  {
    start_reduce(values, width);
    finish_reduce(values, width, operation);
  }

  void Halo::share(double *values, const unsigned int width, const Operation operation) const
  {
    reduce(values, width, operation);
    update(values, width);
  }
} // namespace vms
