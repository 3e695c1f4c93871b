#pragma once

#include <vms/linear_algebra/coarse_level.h>
#include <vms/linear_algebra/schwarz.h>

#include <optional>

namespace vms
{
  /// What `two-level` makes from a system's matrix: the smoother, and a coarse level if one is
  /// wanted.
  template <std::size_t size>
  class BlockLevels
  {
  public:
    using Visitor = std::function<void(const CellMatrix &)>;

    BlockLevels(const LinearSystem &system, const Graph &graph, bool is_coarsened);

    /// for_each_matrix(visit) must call visit with each piece of the matrix.
    void renew(const std::function<void(const Visitor &)> &for_each_matrix);

    Schwarz<size> schwarz;
    std::optional<CoarseLevel<size>> coarse_level;

  private:
    void make_coarse_level();

    const LinearSystem &system;
    const NodeMap &nodes;
    std::optional<SparseRows<double>> edges;
  };
} // namespace vms
