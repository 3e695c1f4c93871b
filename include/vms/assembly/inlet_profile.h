#pragma once

#include <vms/boundaries/conditions.h>
#include <vms/space/boundary_faces.h>

#include <complex>

namespace vms
{
  /// The velocity at the nodes of a `flow rate` boundary.
  ///
  /// In a long straight duct, a flow that swings with the frequency omega has the speed phi exp(i
  /// omega t), where
  ///
  ///     i omega phi - nu laplace phi = constant
  ///
  /// on the cross-section, and phi = 0 at the walls. This is solved on the boundary's own faces:
  /// for omega = 0, and for Womersley's profile also for each harmonic of the rate. Each phi is
  /// then scaled so that its nodal values carry exactly a unit of flow. Beside a wall function, and
  /// at a
  /// Reynolds number that makes it so, the steady profile is that of turbulent flow.
  template <int dim>
  class InletProfile
  {
  public:
    /// along_walls(node, u) is what a slip wall leaves of u. Raises an InputError unless the
    /// boundary is flat, and has nodes off its rim. Collective.
    InletProfile(
      const Space<dim> &space, const std::vector<BoundaryFace<dim>> &faces,
      const Conditions &conditions, unsigned int patch, const Function &viscosity,
      const std::function<Tensor<1, dim>(unsigned int, const Tensor<1, dim> &)> &along_walls);

    /// At each of `nodes`.
    std::vector<Tensor<1, dim>> velocities(double t) const;

    const BoundaryCondition &condition;
    std::vector<unsigned int> nodes; ///< This rank's, with the ghosts, and without the rim.

  private:
    using Complex = std::complex<double>;

    struct Mode
    {
      double omega;
      Complex rate;
      std::vector<Complex> phi = {};
    };

    /// Sets the modes' frequencies and rates.
    void analyse_rate();

    /// Of the steady profile, at this rate. Warns where it ought to be turbulent and cannot.
    double turbulent_share(double rate) const;

    const Name boundary;
    double reynolds_per_rate = 0;
    std::optional<std::vector<Complex>> turbulent_phi;
    std::vector<Tensor<1, dim>> directions;
    std::vector<Mode> modes; ///< The steady one first.
  };
} // namespace vms
