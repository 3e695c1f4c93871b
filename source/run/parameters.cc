#include <vms/base/warnings.h>
#include <vms/run/coarse_start.h>
#include <vms/run/output_directory.h>
#include <vms/run/parameters.h>
#include <vms/run/progress.h>
#include <vms/run/stop_request.h>

namespace vms
{
  Parameters::Parameters(const Settings &settings)
    : dim(settings.dim)
    , mesh(read_mesh_parameters(settings))
    , time(settings)
    , equations(settings, time.is_steady)
    , scalars(read_scalars(settings, time.is_steady))
    , initial(settings)
    , bulk_velocity(read_bulk_velocity(settings, time.is_steady))
    , solver(settings, time.is_steady || equations.scheme.formulation == Formulation::nonlinear)
    , starts_coarse(read_coarse_start(settings))
    , refinement(settings, time.is_steady)
    , checkpoints(settings)
    , outputs(read_output_setups(settings))
    , directory(OutputDirectory::read_path(settings))
    , progress_interval(Progress::read_interval(settings))
    , wall_time_limit(StopRequest::read_limit(settings))
    , landing_period(time.is_adaptive() ? settings["Output/Field period"].at_least(0) : 0)
    , table_uses(settings.table_uses())
    , as_prm(settings.as_prm())
  {
    settings.warn_of_unused();
    if (time.is_adaptive() && refinement.interval > 0 && refinement.interval < 4)
      warn(settings["Refinement/Interval"].origin +
           ": an adapted step needs four steps on one mesh to tell its error, so nothing bounds "
           "that. Give 4 or more.");
  }
} // namespace vms
