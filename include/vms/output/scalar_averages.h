#pragma once

#include <vms/output/flow.h>

namespace vms
{
  /// A view of the time integrals of one scalar that a FlowState holds, beside the TimeAverages.
  /// They include their own duration and mean velocity, for a scalar may join a run later.
  template <int dim>
  class ScalarAverages
  {
  public:
    /// The integrals at one place.
    struct Moments
    {
      double mean() const { return T / duration; }
      double variance() const { return std::max(0., TT / duration - mean() * mean()); }

      /// The mean of the product of the fluctuations of u and T.
      Tensor<1, dim> turbulent_flux() const { return (uT - mean() * u) / duration; }

      double duration, T, TT;
      Tensor<1, dim> u, uT;
    };

    static constexpr unsigned int width = sizeof(Moments) / sizeof(double);

    static const Moments &at(const double *values, const std::size_t place)
    {
      return reinterpret_cast<const Moments *>(values)[place];
    }

    ScalarAverages(const Flow<dim> &flow, const Scalar<dim> &scalar)
      : flow(flow)
      , scalar(scalar)
      , name("averages.scalar." + scalar.parameters.name)
    {
    }

    bool exist() const { return flow.state.fields.count(name) > 0; }

    /// `width` values for each node.
    const Vector &sums() const { return flow.state.fields.at(name).values; }

    Vector means() const
    {
      Vector result(sums().size() / width);
      for (std::size_t node = 0; node < result.size(); ++node)
        result[node] = at(sums().data(), node).mean();
      return result;
    }

    /// Adds the present solution for a stretch of time.
    void add(const double weight)
    {
      const Vector &T = flow.values_of(scalar);
      StateField &field = flow.state.fields[name];
      field.width = width;
      field.values.resize(T.size() * width);
      for (std::size_t node = 0; node < T.size(); ++node)
      {
        Moments &sum = reinterpret_cast<Moments *>(field.values.data())[node];
        const Tensor<1, dim> u = weight * Layout<dim>::velocity(flow.state.solution(), node);
        sum = {sum.duration + weight, sum.T + weight * T[node], sum.TT + weight * T[node] * T[node],
               sum.u + u, sum.uT + T[node] * u};
      }
    }

  private:
    const Flow<dim> &flow;
    const Scalar<dim> &scalar;
    std::string name;
  };
} // namespace vms
