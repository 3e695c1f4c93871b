#pragma once

#include <vms/base/mpi.h>
#include <vms/linear_algebra/node_map.h>

namespace vms
{
  /// This rank's rows of a sparse matrix.
  template <typename Value>
  struct SparseRows
  {
    unsigned int n_rows() const { return start.size() - 1; }

    void add(const unsigned int column, const Value &value)
    {
      columns.push_back(column);
      values.push_back(value);
    }

    void end_row() { start.push_back(columns.size()); }

    /// Calls visit(column, value) along a row.
    template <typename Visitor>
    void for_each_in_row(const unsigned int row, const Visitor &visit) const
    {
      for (std::size_t k = start[row]; k < start[row + 1]; ++k)
        visit(columns[k], values[k]);
    }

    /// Turns global columns into the halo's local ones.
    void localise(const Halo &halo)
    {
      for (unsigned int &column : columns)
        column = halo.local(column);
    }

    /// The rows of all ranks, on each of them. The columns must be global ones.
    SparseRows replicated(MPI_Comm comm) const
    {
      std::vector<std::size_t> ends(start.begin() + 1, start.end());
      const std::size_t before = mpi::offset(columns.size(), comm);
      for (std::size_t &end : ends)
        end += before;
      SparseRows all{mpi::gather_everywhere(ends, comm), mpi::gather_everywhere(columns, comm),
                     mpi::gather_everywhere(values, comm)};
      all.start.insert(all.start.begin(), 0);
      return all;
    }

    std::vector<std::size_t> start = {0};
    std::vector<unsigned int> columns;
    Aligned<Value> values;
  };

  /// A multigrid level with only a few rows on each rank would be all messages, and could not be
  /// coarsened further. So every rank takes a copy of it, and goes on alone.
  class Replica
  {
  public:
    /// The number of rows at which that is done.
    static unsigned int threshold(MPI_Comm comm)
    {
      constexpr unsigned int least = 200, for_each_rank = 4;
      return std::max(least, for_each_rank * mpi::size(comm));
    }

    /// For vectors with @p n_owned floats on this rank.
    Replica(const std::size_t n_owned, MPI_Comm comm)
      : comm(comm)
      , starts(mpi::starts(n_owned, comm))
      , counts(mpi::counts(starts))
    {
    }

    void gather(const float *owned, float *all) const
    {
      MPI_Allgatherv(owned, counts[mpi::rank(comm)], MPI_FLOAT, all, counts.data(), starts.data(),
                     MPI_FLOAT, comm);
    }

    void take_owned(const float *all, float *owned) const
    {
      std::copy_n(all + starts[mpi::rank(comm)], counts[mpi::rank(comm)], owned);
    }

  private:
    MPI_Comm comm;
    std::vector<int> starts, counts;
  };
} // namespace vms
