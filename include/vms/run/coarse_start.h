#pragma once

#include <vms/adaptivity/state_transfer.h>

#include <iosfwd>
#include <optional>

namespace vms
{
  struct Parameters;
  class Settings;
  class StopRequest;

  /// Solver/Coarse start; false where it does not apply.
  bool read_coarse_start(const Settings &settings);

  /// The guess for a steady solve. The way from rest to near the answer takes many iterations, and
  /// they cost little on a coarse mesh. So while the mesh is refined to what the user asked for,
  /// the flow is solved roughly at degree 1 on the meshes along the way, each from the one before.
  ///
  /// A mesh that fails for any reason is passed over in silence, for the user has not asked for it.
  template <int dim>
  class CoarseStart
  {
  public:
    /// Does all of refine_statically()'s work on @p mesh.
    CoarseStart(const Parameters &parameters, Mesh<dim> &mesh, const StopRequest &stop_request,
                std::ostream &log);

    /// The last of those solutions on the final space, if there was any: a state with a level and
    /// the scalars.
    std::optional<FlowState> guess(const Space<dim> &space) const;

  private:
    void solve_on_present_mesh();

    const Parameters &parameters;
    Mesh<dim> &mesh;
    const StopRequest &stop_request;
    std::ostream &log;
    FlowState state;
    std::optional<StateTransfer<dim>> solution;
  };
} // namespace vms
