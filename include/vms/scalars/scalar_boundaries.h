#pragma once

#include <vms/assembly/equations.h>
#include <vms/scalars/scalar_parameters.h>

namespace vms
{
  /// A scalar and its derivative along the normal at a point of a face, from the cell's nodal
  /// values.
  template <int dim>
  std::array<double, 2> value_and_slope(const FacePoint<dim> &point,
                                        const std::vector<double> &local)
  {
    std::array<double, 2> sums{};
    for (std::size_t i = 0; i < local.size(); ++i)
      sums = {{sums[0] + local[i] * point.shapes.values[i],
               sums[1] + local[i] * (point.shapes.gradients[i] * point.wall.n)}};
    return sums;
  }

  /// A scalar's conditions on one mesh. A given value is set at the nodes. The others add
  ///
  ///     (w, h T - q) + C height^2 |u . n| (dw/dn, dT/dn)
  ///
  /// to the weak form, where q - h T is what diffuses in. The last term acts where fluid enters
  /// with no given value. It lets T come in unchanged along its way, which is stable, and moves no
  /// heat.
  ///
  /// Where fluid leaves faster than diffusion can cross a cell, a given value makes a layer that
  /// the mesh cannot hold, and in short steps ripples grow from it. So a marching run holds the
  /// value there by Nitsche's terms, (w, h (T - value) - kappa dT/dn), which yield to the flow.
  ///
  /// On a body, a value is held by the shifted boundary method, as the velocity is. A flux goes
  /// straight across the gap, and (w, gap_flow . grad T) is what the gap carries along.
  template <int dim>
  class ScalarBoundaries
  {
  public:
    /// Raises an InputError for an unknown name.
    ScalarBoundaries(const ScalarParameters &parameters, const Equations<dim> &flow);

    /// None where nothing diffuses through.
    const ScalarCondition *condition(const unsigned int patch) const { return of_patch[patch]; }

    bool has_given_value(const unsigned int patch) const
    {
      return of_patch[patch] != nullptr && of_patch[patch]->type == ScalarCondition::Type::value;
    }

    /// Whether the given value is set at this face's nodes.
    bool holds_nodes(const BoundaryFace<dim> &face) const
    {
      return has_given_value(face.patch) && !face.is_shifted() && yielding_faces.count(&face) == 0;
    }

    /// Finds the faces whose values yield to the flow @p x. Collective.
    void yield_to_outflow(const Vector &x);

    /// h (T - value) on such a face.
    double penalty_flux(const BoundaryFace<dim> &face, const FacePoint<dim> &point, double time,
                        double T) const;

    bool is_fixed(const unsigned int node) const { return fixing_patch[node] >= 0; }

    /// Sets the given values of the flow's time, at ghosts too. Collective.
    void impose(Vector &T) const;

    /// Zeroes them.
    void constrain(Vector &T) const;

    /// Evaluates the other conditions, for the flow @p x. Collective.
    void begin_step(const Vector &x);

    void add_residual(const Vector &T, Vector &r, bool with_sources) const;
    void add_matrix(unsigned int cell, std::vector<double> &matrix) const;

    /// What diffuses out at a point without a given value, where the scalar is @p T.
    /// It raises no error, for a failed run's outputs call it on some ranks only.
    double outward_flux(unsigned int patch, const Point<dim> &x, double time, double T) const;

    /// What the weak form says leaves through this rank's part of a body that has a given value.
    double flux_into_body(unsigned int patch, const Vector &T) const;

  private:
    struct Coefficients
    {
      double h = 0, q = 0, penalty = 0;

      // On a body only.
      double value = 0, inflow = 0;
      Tensor<1, dim> gap_flow = {};

      double kappa = 0; ///< Where a value yields.
    };

    struct ActiveFace
    {
      const BoundaryFace<dim> *face;
      std::vector<Coefficients> at_points;
    };

    void find_fixed_nodes();

    /// Nitsche's h. As on a weak wall, it is above the constant of the trace inequality.
    double nitsche_penalty(const FacePoint<dim> &point) const
    {
      return 4. * flow.space.degree * flow.space.degree * kappa / point.wall.height;
    }

    /// evaluate(function) gives the value of one of the patch's functions.
    template <typename Evaluate>
    Coefficients coefficients_of(unsigned int patch, const Evaluate &evaluate) const;

    /// The integrals against the cell's test functions.
    std::vector<double> integrate(const ActiveFace &active, const std::vector<double> &local,
                                  bool with_sources) const;

    /// The same on a body.
    std::vector<double> integrate_shifted(const ActiveFace &active,
                                          const std::vector<double> &local,
                                          bool with_sources) const;

    const Equations<dim> &flow;
    const ScalarParameters &parameters;
    double kappa;
    std::set<const BoundaryFace<dim> *> yielding_faces;
    std::vector<const ScalarCondition *> of_patch;
    std::vector<int> fixing_patch; ///< For each node; -1 if it is free.
    std::vector<unsigned int> fixed_nodes;
    std::vector<ActiveFace> active_faces;
  };
} // namespace vms
