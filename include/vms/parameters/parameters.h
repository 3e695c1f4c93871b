#pragma once

#include <vms/mesh/mesh_parameters.h>

#include <optional>

/// The parameters as plain, validated values. declarations.cc says what each one means.
namespace vms
{
  class Settings;

  const std::vector<std::string> &boundary_type_names();

  struct FlowParameters
  {
    double viscosity = 0;
    Function body_force, initial_velocity, exact_velocity, exact_pressure;
    std::optional<Given<double>> bulk_velocity;
    double initial_noise = 0;
    Name initial_solution;
    std::optional<Given<Coordinates>> pressure_point;
  };

  enum class BoundaryType
  {
    no_slip,
    velocity,
    traction,
    outflow,
    slip,
    weak_no_slip
  };

  struct BoundaryCondition
  {
    Name boundary;
    std::optional<BoundaryType> type;
    Function value;
  };

  struct BoundaryParameters
  {
    Given<std::optional<BoundaryType>> fallback;
    std::vector<BoundaryCondition> conditions;
  };

  enum class Formulation
  {
    oseen,
    nonlinear,
    supg
  };

  struct SchemeParameters
  {
    Formulation formulation = Formulation::oseen;
    double s = 0.5;
    unsigned int extrapolation_order = 2;
    unsigned int degree = 1;
    bool paper_gamma = false;
    bool dynamic_fine_scales = false;
  };

  struct TimeParameters
  {
    double step = 0, end = 0, steady_tolerance = 0;
    bool steady = false;
    double courant = 0, largest_step = 0, growth = 0;
    double wall_time_limit = 0;
  };

  struct SolverParameters
  {
    bool textbook = false;
    enum Krylov
    {
      gmres,
      bicgstab
    } krylov = gmres;
    enum Preconditioner
    {
      automatic,
      two_level,
      ilu,
      direct
    } preconditioner = automatic;
    double tolerance = 0;
    unsigned int max_iterations = 0, max_newton_iterations = 0, overlap = 0;
  };

  struct RefinementParameters
  {
    unsigned int interval = 0, cycles = 0;
    bool kelly = false;
    double refine_fraction = 0, coarsen_fraction = 0;
    unsigned int cell_budget = 0, min_level = 0, max_level = 0;
    Function region;
    std::vector<Name> boundaries;
    unsigned int boundary_level = 0;
  };

  struct OutputParameters
  {
    Given<Path> directory;
    int field_interval = 0, checkpoint_interval = 0, progress_interval = 0;
    double field_period = 0;
    bool fine_scales = false, energy_budget = false;
    Given<std::vector<Coordinates>> probes;
    Given<std::vector<std::array<Coordinates, 2>>> lines;
    unsigned int line_points = 0;
    std::vector<Name> forces, surfaces;
    double reference_velocity = 1, reference_length = 1, reference_pressure = 0;
    std::optional<double> reference_area;
    Coordinates moment_centre{};
    std::optional<double> average_from;
  };

  struct Parameters
  {
    explicit Parameters(const Settings &settings);

    unsigned int dim;
    MeshParameters mesh;
    FlowParameters flow;
    BoundaryParameters boundaries;
    SchemeParameters scheme;
    TimeParameters time;
    SolverParameters solver;
    RefinementParameters refinement;
    OutputParameters output;
    std::string as_prm; ///< Every value, as a file that repeats the run.

    /// The text of the entries that a resumed run must not change, by their path.
    std::map<std::string, Name> fixed_on_resume;
  };
} // namespace vms
