#include <vms/linear_algebra/aggregates.h>

namespace vms
{
  namespace
  {
    constexpr unsigned int unpaired = -1;

    /// The pair of each of the first @p n rows. Pairs keep the rows' order, which suits ILU.
    std::vector<unsigned int> find_pairs(const unsigned int n, const SparseRows<double> &edges)
    {
      // Among neighbours that are about as strong the first wins, which keeps a grid regular. A
      // node rather stays alone than take a weak one.
      constexpr double about_as_strong = 0.8, weak = 0.25;

      std::vector<unsigned int> pair(n, unpaired);
      for (unsigned int row = 0, n_pairs = 0; row < n; ++row)
      {
        if (pair[row] != unpaired)
          continue;
        double strongest = 0, best = 0;
        unsigned int partner = unpaired;
        const auto is_free = [&](const unsigned int column)
        { return column != row && column < n && pair[column] == unpaired; };
        edges.for_each_in_row(row,
                              [&](const unsigned int column, const double value)
                              {
                                strongest =
                                  std::max(strongest, column != row && column < n ? value : 0);
                                best = std::max(best, is_free(column) ? value : 0);
                              });
        edges.for_each_in_row(row,
                              [&](const unsigned int column, const double value)
                              {
                                if (is_free(column) &&
                                    value > std::max(about_as_strong * best, weak * strongest))
                                  partner = std::min(partner, column);
                              });
        pair[row] = n_pairs++;
        if (partner != unpaired)
          pair[partner] = pair[row];
      }
      return pair;
    }
  } // namespace

  Aggregates::Aggregates(const unsigned int n_owned, const SparseRows<double> &edges,
                         const unsigned int n_passes)
    : of_node(n_owned)
  {
    std::iota(of_node.begin(), of_node.end(), 0);
    list_members(n_owned);
    for (unsigned int pass = 0; pass < n_passes && n_owned > 0; ++pass)
    {
      const unsigned int n = members.n_rows();
      const auto between_groups = [&](const unsigned int node, const auto &visit)
      {
        edges.for_each_in_row(node,
                              [&](const unsigned int column, const double value)
                              {
                                if (column < n_owned)
                                  visit(of_node[column], value);
                              });
      };
      const auto pair =
        pass == 0 ? find_pairs(n, edges) : find_pairs(n, sum<double>(n, between_groups));
      for (unsigned int &group : of_node)
        group = pair[group];
      list_members(*std::max_element(pair.begin(), pair.end()) + 1);
    }
  }

  void Aggregates::list_members(const unsigned int n_groups)
  {
    members = {std::vector<std::size_t>(n_groups + 1), of_node};
    for (const unsigned int group : of_node)
      ++members.start[group];
    std::partial_sum(members.start.begin(), members.start.end(), members.start.begin());
    for (unsigned int node = of_node.size(); node-- > 0;)
      members.columns[--members.start[of_node[node]]] = node;
  }
} // namespace vms
