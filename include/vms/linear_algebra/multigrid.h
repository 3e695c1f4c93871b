#pragma once

#include <vms/linear_algebra/node_map.h>

#include <memory>

namespace vms
{
  /// One V-cycle of ML's smoothed aggregation, for a scalar Laplacian.
  class Multigrid
  {
  public:
    /// @p values are this rank's share of the entries of @p graph.
    Multigrid(const Halo &halo, const Graph &graph, const std::vector<double> &values);
    ~Multigrid();

    void vmult(double *x, const double *b) const;

  private:
    struct Hierarchy;
    std::unique_ptr<Hierarchy> hierarchy;
  };
} // namespace vms
