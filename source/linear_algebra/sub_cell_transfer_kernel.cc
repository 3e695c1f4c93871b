#include <vms/linear_algebra/matrix4.h>
#include <vms/linear_algebra/sub_cell_transfer.h>

namespace vms
{
  namespace
  {

    /// Multiplies a cell's values by @p matrix along each direction.
    template <unsigned int n>
    void along_each_direction(const std::array<std::array<float, n>, n> &matrix, Vector4 *values)
    {
      const auto along = [&](const auto step)
      {
#pragma GCC unroll 25
        for (unsigned int line = 0; line < n * n; ++line)
        {
          Vector4 *const first = values + (line % step + line / step * step * n);
          Vector4 x[n];
          for (std::size_t k = 0; k < n; ++k)
            x[k] = first[k * step];
          for (std::size_t i = 0; i < n; ++i)
          {
            Vector4 sum = matrix[i][0] * x[0];
            for (unsigned int k = 1; k < n; ++k)
              sum += matrix[i][k] * x[k];
            first[i * step] = sum;
          }
        }
      };
      along(std::integral_constant<unsigned int, 1>());
      along(std::integral_constant<unsigned int, n>());
      along(std::integral_constant<unsigned int, n * n>());
    }

    template <unsigned int n, bool transpose>
    void transfer(const NodeMap &nodes, const std::vector<double> &line,
                  const unsigned char *is_home, const Vector4 *x, Vector4 *y)
    {
      constexpr std::size_t n_nodes = std::size_t(n) * n * n;
      std::array<std::array<float, n>, n> matrix{};
      for (unsigned int k = 0; k < n * n; ++k)
        (transpose ? matrix[k % n][k / n] : matrix[k / n][k % n]) = float(line[k]);

      for (unsigned int cell = 0; cell < nodes.n_cells(); ++cell, is_home += n_nodes)
      {
        const unsigned int *own = nodes.nodes_of(cell);
        const bool has_hanging_nodes =
          !nodes.hanging.empty() && nodes.is_hanging(*std::max_element(own, own + n_nodes));
        Vector4 values[n_nodes];
        if (transpose)
          for (unsigned int i = 0; i < n_nodes; ++i)
            values[i] = is_home[i] != 0 ? x[own[i]] : Vector4{};
        else if (has_hanging_nodes)
          nodes.gather(cell, reinterpret_cast<const float *>(x), 4,
                       reinterpret_cast<float *>(values));
        else
          for (unsigned int i = 0; i < n_nodes; ++i)
            values[i] = x[own[i]];

        along_each_direction<n>(matrix, values);

        if (!transpose)
        {
          for (unsigned int i = 0; i < n_nodes; ++i)
            if (is_home[i] != 0)
              y[own[i]] = values[i];
        }
        else if (has_hanging_nodes)
          nodes.scatter_add(cell, reinterpret_cast<const float *>(values), 4,
                            reinterpret_cast<float *>(y));
        else
          for (unsigned int i = 0; i < n_nodes; ++i)
            y[own[i]] += values[i];
      }
    }
  } // namespace

  void transfer_cells(const NodeMap &nodes, const std::vector<double> &line,
                      const std::vector<unsigned char> &is_home, const bool transpose,
                      const Quad *x, Quad *y)
  {
    const auto apply = nodes.degree() == 3 ? (transpose ? transfer<4, true> : transfer<4, false>) :
                                             (transpose ? transfer<5, true> : transfer<5, false>);
    apply(nodes, line, is_home.data(), reinterpret_cast<const Vector4 *>(x),
          reinterpret_cast<Vector4 *>(y));
  }
} // namespace vms
