#pragma once

#include <mpi.h>

#include <algorithm>
#include <cstdint>
#include <type_traits>
#include <vector>

/// Collective operations on plain data. Unlike deal.II's they neither serialise nor copy, and this
/// header is light enough for the kernels.
namespace vms::mpi
{
  inline int rank(MPI_Comm comm)
  {
    int result = 0;
    MPI_Comm_rank(comm, &result);
    return result;
  }

  inline int size(MPI_Comm comm)
  {
    int result = 0;
    MPI_Comm_size(comm, &result);
    return result;
  }

  inline double reduce(double value, MPI_Op operation, MPI_Comm comm)
  {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, comm);
    return value;
  }

  inline double sum(const double value, MPI_Comm comm)
  {
    return reduce(value, MPI_SUM, comm);
  }

  inline double min(const double value, MPI_Comm comm)
  {
    return reduce(value, MPI_MIN, comm);
  }

  inline double max(const double value, MPI_Comm comm)
  {
    return reduce(value, MPI_MAX, comm);
  }

  inline bool any(const bool value, MPI_Comm comm)
  {
    return max(value ? 1 : 0, comm) > 0;
  }

  /// Reduces each entry of a container of doubles over the ranks, in place.
  template <typename Container>
  void reduce_each(Container &values, MPI_Op operation, MPI_Comm comm)
  {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                  operation, comm);
  }

  /// The sum of @p count over the ranks before this one.
  inline std::uint64_t offset(const std::uint64_t count, MPI_Comm comm)
  {
    std::uint64_t including = 0;
    MPI_Scan(&count, &including, 1, MPI_UINT64_T, MPI_SUM, comm);
    return including - count;
  }

  /// The MPI type of one T, so that counts are of items and stay within an int.
  template <typename T>
  class Item
  {
  public:
    Item()
    {
      MPI_Type_contiguous(sizeof(T), MPI_BYTE, &type);
      MPI_Type_commit(&type);
    }
    Item(const Item &) = delete;
    ~Item() { MPI_Type_free(&type); }

    MPI_Datatype type{};
  };

  /// Broadcasts a string or a vector of plain items.
  template <typename Container>
  void broadcast(Container &items, MPI_Comm comm, const int root = 0)
  {
    std::uint64_t count = items.size();
    MPI_Bcast(&count, 1, MPI_UINT64_T, root, comm);
    items.resize(count);

    // MPI counts in an int, so a large mesh goes in pieces of a gibibyte.
    using Value = typename Container::value_type;
    constexpr std::uint64_t piece = (1 << 30) / sizeof(Value);
    const Item<Value> item;
    for (std::uint64_t first = 0; first < count; first += piece)
      MPI_Bcast(items.data() + first, static_cast<int>(std::min(piece, count - first)), item.type,
                root, comm);
  }

  /// Sends outgoing[r] to rank r, and returns what each rank sent here.
  template <typename T>
  std::vector<std::vector<T>> exchange(const std::vector<std::vector<T>> &outgoing, MPI_Comm comm)
  {
    constexpr int tag = 71;
    const int n = size(comm);
    std::vector<int> n_out(n), n_in(n);
    for (int r = 0; r < n; ++r)
      n_out[r] = static_cast<int>(outgoing[r].size());
    MPI_Alltoall(n_out.data(), 1, MPI_INT, n_in.data(), 1, MPI_INT, comm);

    const Item<T> item;
    std::vector<std::vector<T>> incoming(n);
    std::vector<MPI_Request> requests;
    for (int r = 0; r < n; ++r)
    {
      incoming[r].resize(n_in[r]);
      if (n_in[r] > 0)
        MPI_Irecv(incoming[r].data(), n_in[r], item.type, r, tag, comm, &requests.emplace_back());
      if (n_out[r] > 0)
        MPI_Isend(outgoing[r].data(), n_out[r], item.type, r, tag, comm, &requests.emplace_back());
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    return incoming;
  }

  /// Everyone's items in rank order on rank 0, and nothing elsewhere.
  template <typename T>
  std::vector<T> gather(const std::vector<T> &items, MPI_Comm comm)
  {
    std::vector<std::vector<T>> outgoing(size(comm));
    outgoing[0] = items;
    std::vector<T> all;
    for (const auto &part : mpi::exchange(outgoing, comm))
      all.insert(all.end(), part.begin(), part.end());
    return all;
  }
} // namespace vms::mpi
