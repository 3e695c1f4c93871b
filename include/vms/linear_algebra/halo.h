#pragma once

#include <mpi.h>

#include <tuple>
#include <vector>

namespace vms
{
  /// Which nodes a rank owns, which it only sees, and the exchange of values between the two. A
  /// node may carry any number of doubles or floats, its width; deal.II's Partitioner, which finds
  /// the pattern, exchanges one.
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
    unsigned int local(const unsigned int global_node) const
    {
      return global_node - first < n_owned ? global_node - first : local_ghost(global_node);
    }

    /// Copies the owners' values to the ghosts, which follow the owned values unless @p
    /// ghost_values says otherwise. Other work may be done before finish_update().
    template <typename Real>
    void start_update(Real *values, unsigned int width, Real *ghost_values = nullptr) const;
    void finish_update() const;
    template <typename Real>
    void update(Real *values, unsigned int width) const;

    /// Combines the ghosts' values into their owners'.
    template <typename Real>
    void start_reduce(Real *values, unsigned int width) const;
    template <typename Real>
    void finish_reduce(Real *values, unsigned int width, Operation operation = sum) const;
    template <typename Real>
    void reduce(Real *values, unsigned int width, Operation operation = sum) const;

    /// Both, so that every copy of a node holds the combined value.
    template <typename Real>
    void share(Real *values, unsigned int width, Operation operation) const;

    MPI_Comm comm = MPI_COMM_NULL;
    unsigned int n_owned = 0, first = 0, n_global = 0;
    std::vector<unsigned int> ghosts; ///< Ascending global numbers.
    std::vector<unsigned int> shared; ///< Owned nodes that are ghosts elsewhere, by reader.
    std::vector<Neighbour> owners, readers;

  private:
    unsigned int local_ghost(unsigned int global_node) const;

    template <typename Real>
    void post(const std::vector<Neighbour> &senders, Real *in,
              const std::vector<Neighbour> &receivers, const Real *out, unsigned int width) const;

    /// Room for the values of the shared nodes.
    template <typename Real>
    Real *buffer(unsigned int width) const;

    mutable std::tuple<std::vector<double>, std::vector<float>> buffers;
    mutable std::vector<MPI_Request> requests;
  };
} // namespace vms
