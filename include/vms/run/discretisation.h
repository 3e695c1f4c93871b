#pragma once

#include <vms/run/parameters.h>
#include <vms/time/forcing_in_time.h>
#include <vms/time/steady_detector.h>

namespace vms
{
  /// Everything that lasts as long as one mesh. Adapting the mesh destroys it and makes a new one.
  template <int dim>
  struct Discretisation
  {
    Discretisation(const Parameters &parameters, Mesh<dim> &mesh)
      : space(mesh, parameters.equations.scheme.degree)
      , equations(space, parameters.equations)
      , stepper(equations, parameters.time, parameters.solver, parameters.bulk_velocity,
                parameters.scalars)
      , forcing(equations, scalars())
      , steady_detector(parameters.time, forcing)
    {
    }

    /// Once the state has its values on this mesh.
    void attach(const Parameters &parameters, FlowState &state)
    {
      outputs.emplace(parameters.outputs, Flow<dim>(equations, scalars(), state, parameters.time,
                                                    parameters.directory.value));
      stepper.prepare(state);
    }

    const Scalars<dim> &scalars() const { return stepper.scalar_stepper.scalars; }

    Space<dim> space;
    Equations<dim> equations;
    TimeStepper<dim> stepper;
    ForcingInTime<dim> forcing;
    SteadyDetector<dim> steady_detector;
    std::optional<Outputs<dim>> outputs;
  };
} // namespace vms
