#pragma once

#include <vms/assembly/equations.h>
#include <vms/state/flow_state.h>

/// Where a boundary's values are given, the gradient tells the flux through it only roughly. The
/// weak form's residual at the nodes tells it as exactly as it does a force. So the gradient's flux
/// is corrected, until its integrals against the shape functions are that residual.
///
/// A correction has `width` values at each node, and then a weight, which is zero off the boundary.
/// So a sum of them over time is their mean, on any later mesh too.
namespace vms
{
  /// @p inflow has what the equations need at each owned node. For each point of the chosen faces,
  /// outflow_at(face, point, values) sets the gradient's flux. It returns false if that is right as
  /// it is. Collective.
  template <int dim, typename Predicate, typename Outflow>
  Vector flux_correction(const Equations<dim> &equations, const std::size_t width,
                         const Vector &inflow, const Predicate &is_chosen,
                         const Outflow &outflow_at)
  {
    const NodeMap &nodes = equations.space.nodes;
    Vector result(nodes.halo.n_local() * (width + 1));
    std::vector<double> values(width + 1), local;
    for (const auto &face : equations.faces)
      if (is_chosen(face))
      {
        local.assign(nodes.nodes_per_cell * values.size(), 0);
        for (const auto &point : face.points)
        {
          values[width] = outflow_at(face, point, values.data()) ? 1 : 0;
          for (std::size_t i = 0; i < nodes.nodes_per_cell; ++i)
            for (std::size_t c = 0; c <= width && equations.space.is_on_face(i, face.number); ++c)
              local[i * (width + 1) + c] += point.shapes.values[i] * point.JxW * values[c];
        }
        nodes.scatter_add(face.cell, local.data(), width + 1, result.data());
      }
    nodes.halo.reduce(result.data(), width + 1);

    const std::size_t stride = inflow.size() / std::max(1U, nodes.halo.n_local());
    for (std::size_t node = 0; node < nodes.halo.n_owned; ++node)
    {
      double *const own = &result[node * (width + 1)];
      const double area = own[width];
      for (std::size_t c = 0; c < width; ++c)
        own[c] = area > 0 ? (-inflow[node * stride + c] - own[c]) / area : 0;
      own[width] = area > 0 ? 1 : 0;
    }
    nodes.halo.update(result.data(), width + 1);
    return result;
  }

  /// Such weighted values at a point. There are none where the weight is zero.
  template <int width, int dim>
  std::optional<Tensor<1, width>> weighted_at(const NodeMap &nodes, const Vector &values,
                                              const BoundaryFace<dim> &face,
                                              const FacePoint<dim> &point)
  {
    if (values.empty())
      return std::nullopt;
    std::vector<double> local(nodes.nodes_per_cell * (width + 1));
    nodes.gather(face.cell, values.data(), width + 1, local.data());
    Tensor<1, width> sum;
    double weight = 0;
    for (std::size_t i = 0; i < nodes.nodes_per_cell; ++i)
    {
      for (unsigned int c = 0; c < width; ++c)
        sum[c] += point.shapes.values[i] * local[i * (width + 1) + c];
      weight += point.shapes.values[i] * local[i * (width + 1) + width];
    }
    return weight > 0 ? std::optional(sum / weight) : std::nullopt;
  }

  /// Adds such values to the state's sums of this name, for a stretch of time.
  inline void add_weighted(FlowState &state, const std::string &name, const Vector &values,
                           const unsigned int width, const double duration)
  {
    StateField &field = state.fields[name];
    field.width = width + 1;
    field.values.resize(values.size());
    combine(field.values.data(), 1, {duration}, {values.data()}, values.size());
  }
} // namespace vms
