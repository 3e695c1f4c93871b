#include <vms/linear_algebra/sub_cell_transfer.h>
#include <vms/weak_form/layout.h>

#include <cstring>

namespace vms
{
  namespace
  {
    constexpr std::size_t dim = 3, width = Layout<dim>::n_components;

    /// The unknowns of one node.
    using NodeValues [[gnu::vector_size(width * sizeof(double))]] = double;

    /// Multiplies a cell's values by @p matrix along each direction.
    template <unsigned int n>
    void along_each_direction(const std::array<std::array<double, n>, n> &matrix,
                              NodeValues *values)
    {
#pragma GCC unroll 3
      for (unsigned int d = 0, step = 1; d < dim; ++d, step *= n)
#pragma GCC unroll 25
        for (unsigned int line = 0; line < n * n; ++line)
        {
          NodeValues *const first = values + (line % step + line / step * step * n);
          NodeValues x[n];
          for (std::size_t k = 0; k < n; ++k)
            x[k] = first[k * step];
          for (std::size_t i = 0; i < n; ++i)
          {
            NodeValues sum{};
            for (unsigned int k = 0; k < n; ++k)
              sum += matrix[i][k] * x[k];
            first[i * step] = sum;
          }
        }
    }

    template <unsigned int n, bool transpose>
    void transfer(const NodeMap &nodes, const std::vector<double> &line,
                  const unsigned char *is_home, const double *x, double *y)
    {
      constexpr std::size_t n_nodes = std::size_t(n) * n * n;
      std::array<std::array<double, n>, n> matrix{};
      for (unsigned int k = 0; k < n * n; ++k)
        (transpose ? matrix[k % n][k / n] : matrix[k / n][k % n]) = line[k];

      for (unsigned int cell = 0; cell < nodes.n_cells(); ++cell, is_home += n_nodes)
      {
        const unsigned int *own = nodes.nodes_of(cell);
        NodeValues values[n_nodes] = {};
        for (unsigned int i = 0; i < n_nodes; ++i)
          if (!transpose || is_home[i] != 0)
            nodes.for_each_master(own[i],
                                  [&](const std::size_t node, const double weight)
                                  {
                                    NodeValues there{};
                                    std::memcpy(&there, x + node * width, sizeof(there));
                                    values[i] += weight * there;
                                  });
        along_each_direction<n>(matrix, values);
        for (unsigned int i = 0; i < n_nodes; ++i)
          if (transpose || is_home[i] != 0)
            nodes.for_each_master(own[i],
                                  [&](const std::size_t node, const double weight)
                                  {
                                    NodeValues there{};
                                    std::memcpy(&there, y + node * width, sizeof(there));
                                    there += weight * values[i];
                                    std::memcpy(y + node * width, &there, sizeof(there));
                                  });
      }
    }

  } // namespace

  void transfer_cells(const NodeMap &nodes, const std::vector<double> &line,
                      const std::vector<unsigned char> &is_home, const bool transpose,
                      const double *x, double *y)
  {
    const auto apply = nodes.degree() == 3 ? (transpose ? transfer<4, true> : transfer<4, false>) :
                                             (transpose ? transfer<5, true> : transfer<5, false>);
    apply(nodes, line, is_home.data(), x, y);
  }
} // namespace vms
