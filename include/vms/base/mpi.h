#pragma once

#include <mpi.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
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

  /// Where each rank's items start among those of all ranks, and their number.
  inline std::vector<int> starts(const std::size_t count, MPI_Comm comm)
  {
    std::vector<int> result(size(comm) + 1);
    const int mine = static_cast<int>(count);
    MPI_Allgather(&mine, 1, MPI_INT, &result[1], 1, MPI_INT, comm);
    std::partial_sum(result.begin(), result.end(), result.begin());
    return result;
  }

  inline std::vector<int> counts(const std::vector<int> &starts)
  {
    std::vector<int> result(starts.size() - 1);
    std::transform(starts.begin() + 1, starts.end(), starts.begin(), result.begin(),
                   std::minus<>());
    return result;
  }

  /// Everyone's items in rank order on rank 0, and nothing elsewhere.
  template <typename T>
  std::vector<T> gather(const std::vector<T> &items, MPI_Comm comm)
  {
    const auto first = starts(items.size(), comm);
    std::vector<T> all(rank(comm) == 0 ? first.back() : 0);
    const Item<T> item;
    MPI_Gatherv(items.data(), int(items.size()), item.type, all.data(), counts(first).data(),
                first.data(), item.type, 0, comm);
    return all;
  }

  /// The same on all ranks.
  template <typename Container>
  Container gather_everywhere(const Container &items, MPI_Comm comm)
  {
    const auto first = starts(items.size(), comm);
    Container all(first.back());
    const Item<typename Container::value_type> item;
    MPI_Allgatherv(items.data(), int(items.size()), item.type, all.data(), counts(first).data(),
                   first.data(), item.type, comm);
    return all;
  }
} // namespace vms::mpi
