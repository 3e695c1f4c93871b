#pragma once

#include <deal.II/base/tensor.h>

namespace vms
{
  /// Where the unknowns are in a vector. Those of one node lie together: the components of the
  /// velocity, then the pressure. The same holds for the values of one cell. No other file knows
  /// this order, or how many unknowns a node has.
  template <int dim>
  struct Layout
  {
    static constexpr unsigned int pressure_component = dim;
    static constexpr unsigned int n_components = pressure_component + 1;

    static constexpr std::size_t index(const std::size_t node, const unsigned int component)
    {
      return node * n_components + component;
    }

    static constexpr std::size_t node_of(const std::size_t index) { return index / n_components; }
    static constexpr unsigned int component_of(const std::size_t index)
    {
      return index % n_components;
    }
    static constexpr bool is_velocity(const std::size_t index) { return component_of(index) < dim; }

    template <typename Values>
    static dealii::Tensor<1, dim> velocity(const Values &x, const std::size_t node)
    {
      dealii::Tensor<1, dim> u;
      for (unsigned int d = 0; d < dim; ++d)
        u[d] = x[index(node, d)];
      return u;
    }

    template <typename Values>
    static void set_velocity(Values &x, const std::size_t node, const dealii::Tensor<1, dim> &u)
    {
      for (unsigned int d = 0; d < dim; ++d)
        x[index(node, d)] = u[d];
    }

    template <typename Values>
    static auto &pressure(Values &x, const std::size_t node)
    {
      return x[index(node, pressure_component)];
    }
  };
} // namespace vms
