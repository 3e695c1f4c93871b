#pragma once

#include <mpi.h>

#include <vector>

namespace vms
{
  /// Which nodes a rank owns, which it only sees, and the exchange of values between the two. A
  /// node may carry any number of values, its width; deal.II's Partitioner, which finds the
  /// pattern, exchanges one.
  class Halo
  {
  public:
    enum Operation
    {
      sum,
      minimum,
      maximum
    };

    struct Neighbour
    {
      int rank;
      unsigned int begin, end; ///< Its range in ghosts, or in shared.
    };

    Halo() = default;

    /// Ranks own consecutive global numbers. @p ghosts are the others that this one needs.
    Halo(unsigned int n_owned, std::vector<unsigned int> ghosts, MPI_Comm comm);

    unsigned int n_local() const { return n_owned + ghosts.size(); }
    unsigned int global(unsigned int node) const
    {
      return node < n_owned ? first + node : ghosts[node - n_owned];
    }

    /// The local number of a global one; n_local() if it is not here.
    unsigned int local(unsigned int global_node) const;

    /// Copies the owners' values to the ghosts, which follow the owned values unless @p
    /// ghost_values says otherwise. Other work may be done before finish_update().
    void start_update(double *values, unsigned int width, double *ghost_values = nullptr) const;
    void finish_update() const;
    void update(double *values, unsigned int width) const;

    /// Combines the ghosts' values into their owners'.
    void start_reduce(double *values, unsigned int width) const;
    void finish_reduce(double *values, unsigned int width, Operation operation = sum) const;
    void reduce(double *values, unsigned int width, Operation operation = sum) const;

    /// Both, so that every copy of a node holds the combined value.
    void share(double *values, unsigned int width, Operation operation) const;

    MPI_Comm comm = MPI_COMM_NULL;
    unsigned int n_owned = 0, first = 0, n_global = 0;
    std::vector<unsigned int> ghosts; ///< Ascending global numbers.
    std::vector<unsigned int> shared; ///< Owned nodes that are ghosts elsewhere, by reader.
    std::vector<Neighbour> owners, readers;

  private:
    void post(const std::vector<Neighbour> &senders, double *in,
              const std::vector<Neighbour> &receivers, const double *out, unsigned int width) const;

    mutable std::vector<double> buffer;
    mutable std::vector<MPI_Request> requests;
  };
} // namespace vms
