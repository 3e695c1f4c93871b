#pragma once

#include <vms/linear_algebra/block_ilu.h>
#include <vms/linear_algebra/linear_system.h>

namespace vms
{
  /// Restricted additive Schwarz. A rank's subdomain is its own nodes and one layer around them, in
  /// the global order, and is solved by block ILU(0).
  class Schwarz
  {
  public:
    /// With @p on_sub_cells it factorises the system's sparser matrix.
    Schwarz(const LinearSystem &system, bool on_sub_cells);

    void renew();

    /// z += (L U)^-1 r on the owned nodes.
    void vmult_add(Vector &z, Vector &r) const;

  private:
    /// The subdomain's row for a global node; the number of rows if it has none.
    unsigned int row_of(unsigned int global_node) const;
    unsigned int global_of(unsigned int row) const;

    /// Hands the rows of some nodes to other ranks, which add them to theirs or replace theirs.
    void send_rows(bool to_owners);

    const LinearSystem &system;
    const bool on_sub_cells;
    Halo overlap;
    unsigned int n_before = 0; ///< Ghosts that come before the owned nodes.
    BlockIlu ilu;
    mutable Vector ghost_values;
    mutable Aligned<BlockIlu::Quad> work;
  };
} // namespace vms
