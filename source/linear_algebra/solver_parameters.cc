#include <vms/linear_algebra/solver_parameters.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>

namespace vms
{
  namespace
  {
    void declare_linear_solver_entries(Declarations &entries)
    {
      entries.add("Solver/Krylov method", "gmres", "From Belos.").one_of({"gmres", "bicgstab"});
      entries
        .add("Solver/Preconditioner", "auto",
             "two-level is block ILU Schwarz with an ML pressure level, ilu is Ifpack's additive "
             "Schwarz, and direct is a kept LU factorisation. auto changes between two-level and "
             "direct.")
        .one_of({"auto", "two-level", "ilu", "direct"});
      entries.add("Solver/Maximum iterations", "2000", "Of one linear solve.");
      entries.add("Solver/Overlap", "1", "Layers of nodes that the subdomains of ilu share.")
        .only_if("Preconditioner is ilu");
    }

    const DeclareEntries linear_solver_entries({"linear solver", declare_linear_solver_entries,
                                                20});
  } // namespace

  LinearSolverParameters::LinearSolverParameters(const Settings &settings)
    : krylov_method(settings["Solver/Krylov method"].choice<KrylovMethod>())
    , preconditioner(settings["Solver/Preconditioner"].choice<PreconditionerType>())
    , max_iterations(settings["Solver/Maximum iterations"].integer(1))
  {
    if (preconditioner == PreconditionerType::ilu)
      overlap = settings["Solver/Overlap"].integer(0, 10);
  }
} // namespace vms
