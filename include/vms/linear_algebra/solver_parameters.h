#pragma once

namespace vms
{
  class Settings;

  enum class KrylovMethod
  {
    gmres,
    bicgstab
  };

  enum class PreconditionerType
  {
    automatic,
    two_level,
    ilu,
    direct
  };

  /// The entries of the subsection Solver that concern one linear solve.
  struct LinearSolverParameters
  {
    explicit LinearSolverParameters(const Settings &settings);

    KrylovMethod krylov_method;
    PreconditionerType preconditioner;
    unsigned int max_iterations, overlap = 0;
  };
} // namespace vms
