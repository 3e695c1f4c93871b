#pragma once

#include <vms/linear_algebra/rough_vector.h>
#include <vms/linear_algebra/sparse_rows.h>

namespace vms
{
  /// Groups of a rank's own nodes, each of which becomes one node of a coarser level.
  class Aggregates
  {
  public:
    /// Pairs each node with a neighbour, then pairs the pairs that have the most @p edges between
    /// them,
    /// @p n_passes times in all. On a grid that gives blocks of 2 x 2 x 2, however thin its cells.
    /// With ILU as the smoother, those do better than stacks across the thin cells.
    Aggregates(unsigned int n_owned, const SparseRows<double> &edges, unsigned int n_passes);

    /// The coarse matrix: each entry is the sum of those between two groups.
    /// for_each_in_row(node, visit) must call visit(coarse column, value) along a node's row.
    template <typename Value, typename Row>
    SparseRows<Value> sum(const unsigned int n_columns, const Row &for_each_in_row) const
    {
      SparseRows<Value> coarse;
      std::vector<std::size_t> place(n_columns, -1);
      for (unsigned int group = 0; group < members.n_rows(); ++group)
      {
        const std::size_t first = coarse.columns.size();
        for (std::size_t k = members.start[group]; k < members.start[group + 1]; ++k)
          for_each_in_row(members.columns[k],
                          [&](const unsigned int column, const Value &value)
                          {
                            if (place[column] >= first && place[column] < coarse.columns.size())
                              coarse.values[place[column]] += value;
                            else
                            {
                              place[column] = coarse.columns.size();
                              coarse.add(column, value);
                            }
                          });
        coarse.end_row();
      }
      return coarse;
    }

    std::vector<unsigned int> of_node;
    Graph members; ///< A row for each group.

  private:
    void list_members(unsigned int n_groups);
  };
} // namespace vms
