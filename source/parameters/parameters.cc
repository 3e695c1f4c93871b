#include <vms/base/text.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/parameters.h>
#include <vms/parameters/settings.h>

#include <cmath>

namespace vms
{
  const std::vector<std::string> &boundary_type_names()
  {
    static const std::vector<std::string> names = {"no slip", "velocity", "traction",
                                                   "outflow", "slip",     "weak no slip"};
    return names;
  }

  namespace
  {
    void declare_other_entries(Declarations &entries)
    {
      entries.add("Flow/Viscosity", "0.01", "Kinematic viscosity. The density is 1.");
      entries.add("Flow/Body force", "0; 0[; 0]", "f(x, y, z, t).");
      entries.add("Flow/Bulk velocity", "",
                  "If given, a uniform force along x is adjusted each step to hold the volume "
                  "average of u at this value. x must be periodic.");
      entries.add("Flow/Initial velocity", "0; 0[; 0]", "u(x, y, z) at t = 0.");
      entries.add("Flow/Initial noise", "0",
                  "Amplitude of uniform noise added to each velocity component off the walls. It "
                  "is seeded by position, and so the same on any number of ranks.");
      entries
        .add("Flow/Initial solution", "",
             "Output directory of another run, on any mesh of the same domain. Its last checkpoint "
             "replaces Initial velocity.")
        .file_name();
      entries.add("Flow/Exact velocity", "", "If given, the L2 error of the velocity is reported.");
      entries.add(
        "Flow/Exact pressure", "",
        "If given, the L2 error of the pressure is reported, up to a constant in a closed domain.");
      entries.add("Flow/Pressure reference point", "",
                  "In a closed domain, where p = 0. Left empty, p has zero mean.");
      entries
        .add(
          "Boundaries/Default", "",
          "Type of every boundary without one of its own. Left empty, such a boundary is an error.")
        .one_of(boundary_type_names());
      entries
        .add("Boundaries/*/Type", "",
             "The condition on the boundary of this name or number. Left empty, Default applies.")
        .one_of(boundary_type_names());
      entries.add(
        "Boundaries/*/Value", "",
        "For velocity, u(x, y, z, t); where it meets a no-slip wall, the wall wins. For traction, "
        "-p n + nu (grad u) n. For weak no slip, the wall's velocity. Left empty, zero.");
      entries
        .add("Scheme/Formulation", "oseen",
             "oseen takes one linear solve a step. nonlinear is fully implicit. supg is oseen with "
             "the operator in place of its adjoint.")
        .one_of({"oseen", "nonlinear", "supg"});
      entries.add(
        "Scheme/Convection form", "0.5",
        "s in (a.grad)u + s (div a)u: 0, 0.5 or 1, or convective, skew-symmetric or divergence.");
      entries.add(
        "Scheme/Extrapolation order", "2",
        "Of the convecting velocity a: 1 or 2. Order 1 settles better on a steady state.");
      entries.add("Scheme/Degree", "1",
                  "Of the velocity and pressure elements. Above 2, the textbook assembly is used.");
      entries
        .add("Scheme/Grad-div metric", "trace",
             "gamma in tau_c = 1/(tau_m gamma): tr G, or the paper's g.g, which on skewed cells "
             "depends on the vertex numbering.")
        .one_of({"trace", "paper"});
      entries
        .add("Scheme/Fine scales", "quasi-static",
             "dynamic keeps the fine-scale velocity in time, and so takes the step out of tau.")
        .one_of({"quasi-static", "dynamic"});
      entries.add("Time/Step", "0.01", "The time step; the first one if Courant number is set.");
      entries.add("Time/End", "1", "With a fixed step, round(End/Step) steps are taken.");
      entries.add("Time/Steady tolerance", "0", "Stop when max |du/dt| falls below this.");
      entries.add("Time/Steady", "false", "Solve for the steady state directly.");
      entries.add("Time/Courant number", "0",
                  "Above 0, the step is adapted to this Courant number.");
      entries.add("Time/Largest step", "0", "Upper bound of an adapted step; 0 for End/20.");
      entries.add("Time/Step growth", "1.1",
                  "Largest ratio of an adapted step to the one before, up to 2.");
      entries.add("Time/Wall time limit", "0",
                  "Seconds after which the run ends with a checkpoint; 0 for no limit.");
      entries
        .add("Solver/Assembly", "fast",
             "fast works on SIMD batches of cells without a matrix. textbook builds a Trilinos "
             "matrix with FEValues. They give the same answer.")
        .one_of({"fast", "textbook"});
      entries.add("Solver/Krylov method", "gmres", "From Belos.").one_of({"gmres", "bicgstab"});
      entries
        .add("Solver/Preconditioner", "auto",
             "two-level is block ILU Schwarz with an ML pressure level, ilu is Ifpack's additive "
             "Schwarz, and direct is a kept LU factorisation. auto changes between two-level and "
             "direct.")
        .one_of({"auto", "two-level", "ilu", "direct"});
      entries.add("Solver/Tolerance", "1e-6",
                  "On the residual, scaled to a velocity, relative to the solution. It also bounds "
                  "Newton's iteration.");
      entries.add("Solver/Maximum iterations", "2000", "Of one linear solve.");
      entries.add("Solver/Maximum Newton iterations", "25",
                  "Of one time step. A steady solve may take 20 times as many.");
      entries.add("Solver/Overlap", "1", "Layers of nodes that the subdomains of ilu share.");
      entries.add("Refinement/Interval", "0", "Steps between adaptations of the mesh; 0 for none.");
      entries.add("Refinement/Cycles", "0",
                  "For a steady flow, how many times to adapt and solve again.");
      entries
        .add("Refinement/Indicator", "fine scales",
             "The L2 norm of the fine-scale velocity on a cell, or Kelly's jumps of the velocity "
             "gradient.")
        .one_of({"fine scales", "kelly"});
      entries.add("Refinement/Refine fraction", "0.2",
                  "Share of the cells refined in one adaptation.");
      entries.add("Refinement/Coarsen fraction", "0.05",
                  "Share of the cells coarsened in one adaptation.");
      entries.add("Refinement/Cell budget", "100000",
                  "Adaptation keeps the mesh below this many cells.");
      entries.add(
        "Refinement/Minimum level", "0",
        "Level 0 is the mesh after Mesh/Refinements. Adaptation coarsens no further than this.");
      entries.add("Refinement/Maximum level", "4", "Adaptation refines no further than this.");
      entries.add(
        "Refinement/Region", "",
        "The least level of a cell as a function of x, y and z, such as if(x < 1, 2, 0).");
      entries.add("Refinement/Boundaries", "",
                  "Cells at these boundaries are refined at the start.");
      entries.add("Refinement/Boundary level", "1", "The least level of those cells.");
      entries
        .add("Output/Directory", "output",
             "Earlier results there are moved to a subdirectory, never overwritten.")
        .file_name();
      entries.add("Output/Field interval", "0",
                  "In steps; 0 for the last step only; -1 for never.");
      entries.add(
        "Output/Field period", "0",
        "Above 0, fields are also written at multiples of this time. Adapted steps land on them.");
      entries.add("Output/Checkpoint interval", "0", "In steps; 0 for the end only; -1 for never.");
      entries.add("Output/Progress interval", "0",
                  "Steps between progress lines; 0 for about one line a second; -1 for none.");
      entries.add("Output/Fine scales", "false",
                  "Add tau_m, tau_c and the fine-scale velocity to the fields.");
      entries.add("Output/Energy budget", "false",
                  "Add the terms of the energy identity to history.csv.");
      entries.add("Output/Probes", "", "Points sampled every step, such as: 0.5, 0.5; 0.25, 0.75.");
      entries.add("Output/Lines", "",
                  "Lines sampled at the end, each as its two end points, such as: 0.5, 0, 0.5, 1; "
                  "0, 0.5, 1, 0.5.");
      entries.add("Output/Line points", "201", "Equally spaced samples on each line.");
      entries.add("Output/Forces", "", "Boundaries whose force and moment are written every step.");
      entries.add("Output/Surfaces", "",
                  "Boundaries along which Cp and the wall shear are written.");
      entries.add("Output/Reference velocity", "1",
                  "U in the coefficients 2F/(U^2 A) and in St = f L/U.");
      entries.add("Output/Reference length", "1", "L in St and in the moment coefficient.");
      entries.add("Output/Reference area", "",
                  "A. Left empty, L in 2D, and L times the extent in z in 3D.");
      entries.add("Output/Reference pressure", "0", "The pressure at which Cp = 0.");
      entries.add("Output/Moment centre", "0, 0[, 0]", "The point about which moments are taken.");
      entries.add("Output/Average from", "",
                  "If given, time averages are taken from this time on. Left empty, there are "
                  "none, and forces are summarised over the second half of the run.");
    }

    const DeclareEntries other_entries({"other", declare_other_entries, 10});

    std::vector<Name> read_names(const Entry &entry)
    {
      std::vector<Name> names;
      for (const auto &group : entry.list(';'))
        for (const auto &item : group.list(','))
          names.push_back({item.text, item.origin});
      return names;
    }

    FlowParameters read_flow(const Settings &settings)
    {
      const auto entry = [&](const std::string &name) { return settings["Flow/" + name]; };
      FlowParameters flow;
      flow.viscosity = entry("Viscosity").positive();
      flow.body_force = entry("Body force").function(settings.dim);
      flow.initial_velocity = entry("Initial velocity").function(settings.dim);
      flow.exact_velocity = entry("Exact velocity").function(settings.dim);
      flow.exact_pressure = entry("Exact pressure").function(1);
      flow.initial_noise = entry("Initial noise").at_least(0);
      flow.initial_solution = {entry("Initial solution").text, entry("Initial solution").origin};
      if (const Entry bulk = entry("Bulk velocity"); bulk.given())
        flow.bulk_velocity = {bulk.real(), bulk.origin};
      if (const Entry point = entry("Pressure reference point"); point.given())
        flow.pressure_point = {point.point(settings.dim), point.origin};
      return flow;
    }

    BoundaryParameters read_boundaries(const Settings &settings)
    {
      const auto type_in = [](const Entry &entry)
      { return entry.given() ? std::optional(entry.choice<BoundaryType>()) : std::nullopt; };

      BoundaryParameters boundaries;
      const Entry fallback = settings["Boundaries/Default"];
      boundaries.fallback = {type_in(fallback), fallback.origin};
      for (const auto &name : settings.boundaries())
      {
        const Entry value = settings["Boundaries/" + name.text + "/Value"];
        const auto type = type_in(settings["Boundaries/" + name.text + "/Type"]);
        const auto applied = type ? type : boundaries.fallback.value;
        const bool takes_value = applied == BoundaryType::velocity ||
                                 applied == BoundaryType::traction ||
                                 applied == BoundaryType::weak_no_slip;
        // With a Type, a left-over Value is harmless: a later file may have changed the Type.
        if (value.given() && !type && !takes_value)
          value.fail("this value would be ignored. Set Type = velocity or traction beside it.");
        const Function function = value.function(settings.dim);
        boundaries.conditions.push_back(
          {{name.text, name.origin}, type, takes_value ? function : Function()});
      }
      return boundaries;
    }

    double read_convection_form(Entry entry)
    {
      entry.choices = {"convective", "skew-symmetric", "divergence"};
      const bool is_word = entry.text.size() > 3 && std::isalpha(entry.text[0] & 0x7f) != 0;
      const double s = is_word ? entry.choice<int>() / 2. : entry.real();
      if (s != 0 && s != 0.5 && s != 1)
        entry.fail(in_quotes(entry.text) + " is not a choice. Use 0, 0.5 or 1.");
      return s;
    }

    SchemeParameters read_scheme(const Settings &settings)
    {
      const auto entry = [&](const std::string &name) { return settings["Scheme/" + name]; };
      SchemeParameters scheme;
      scheme.formulation = entry("Formulation").choice<Formulation>();
      scheme.s = read_convection_form(entry("Convection form"));
      scheme.extrapolation_order = entry("Extrapolation order").integer(1, 2);
      scheme.degree = entry("Degree").integer(1, 8);
      scheme.paper_gamma = entry("Grad-div metric").choice<bool>();
      scheme.dynamic_fine_scales = entry("Fine scales").choice<bool>();
      return scheme;
    }

    TimeParameters read_time(const Settings &settings)
    {
      const auto entry = [&](const std::string &name) { return settings["Time/" + name]; };
      TimeParameters time;
      time.step = entry("Step").positive();
      time.end = entry("End").at_least(0);
      time.steady_tolerance = entry("Steady tolerance").at_least(0);
      time.steady = entry("Steady").boolean();
      time.courant = entry("Courant number").at_least(0);
      time.largest_step = entry("Largest step").at_least(0);
      if (time.largest_step == 0)
        time.largest_step = time.end / 20;
      time.growth = entry("Step growth").at_least(1.001);
      if (time.growth > 2)
        entry("Step growth").fail("BDF2 is unstable at such growth. Give 2 or less.");
      time.wall_time_limit = entry("Wall time limit").at_least(0);
      if (!time.steady && time.courant == 0 && time.end / time.step > 2e9)
        entry("Step").fail("End/Step is more than 2e9 steps. Give a larger step.");
      if (!time.steady && time.end > 0 && time.courant == 0 && time.end / time.step < 0.5)
        entry("Step").fail("End/Step rounds to no steps. Give a smaller step or a later end.");
      return time;
    }

    SolverParameters read_solver(const Settings &settings)
    {
      const auto entry = [&](const std::string &name) { return settings["Solver/" + name]; };
      SolverParameters solver;
      solver.textbook = entry("Assembly").choice<bool>();
      solver.krylov = entry("Krylov method").choice<SolverParameters::Krylov>();
      solver.preconditioner = entry("Preconditioner").choice<SolverParameters::Preconditioner>();
      solver.tolerance = entry("Tolerance").positive();
      if (solver.tolerance >= 1)
        entry("Tolerance").fail("it is relative. Give a value below 1, such as 1e-6.");
      solver.max_iterations = entry("Maximum iterations").integer(1);
      solver.max_newton_iterations = entry("Maximum Newton iterations").integer(1, 100000);
      solver.overlap = entry("Overlap").integer(0, 10);
      return solver;
    }

    RefinementParameters read_refinement(const Settings &settings)
    {
      const auto entry = [&](const std::string &name) { return settings["Refinement/" + name]; };
      RefinementParameters refinement;
      refinement.interval = entry("Interval").integer(0);
      refinement.cycles = entry("Cycles").integer(0, 1000);
      refinement.kelly = entry("Indicator").choice<bool>();
      refinement.refine_fraction = entry("Refine fraction").at_least(0);
      refinement.coarsen_fraction = entry("Coarsen fraction").at_least(0);
      if (refinement.refine_fraction + refinement.coarsen_fraction > 1)
        entry("Refine fraction").fail("with Coarsen fraction it exceeds 1. Lower one of them.");
      refinement.cell_budget = entry("Cell budget").integer(1);
      refinement.max_level = entry("Maximum level").integer(0, 12);
      refinement.min_level = entry("Minimum level").integer(0, int(refinement.max_level));
      refinement.region = entry("Region").function(1);
      refinement.boundaries = read_names(entry("Boundaries"));
      refinement.boundary_level = entry("Boundary level").integer(0, 12);
      return refinement;
    }

    OutputParameters read_output(const Settings &settings)
    {
      const auto entry = [&](const std::string &name) { return settings["Output/" + name]; };
      const unsigned int dim = settings.dim;
      OutputParameters output;
      output.directory = {entry("Directory").text, entry("Directory").origin};
      if (!entry("Directory").given())
        entry("Directory").fail("is empty. Name a directory.");
      output.field_interval = entry("Field interval").integer(-1);
      output.field_period = entry("Field period").at_least(0);
      output.checkpoint_interval = entry("Checkpoint interval").integer(-1);
      output.progress_interval = entry("Progress interval").integer(-1);
      output.fine_scales = entry("Fine scales").boolean();
      output.energy_budget = entry("Energy budget").boolean();

      output.probes.origin = entry("Probes").origin;
      for (const auto &probe : entry("Probes").list(';'))
        output.probes.value.push_back(probe.point(dim));
      output.lines.origin = entry("Lines").origin;
      for (const auto &line : entry("Lines").list(';'))
      {
        auto &ends = output.lines.value.emplace_back();
        const auto numbers = line.list(',', 2 * dim);
        for (unsigned int i = 0; i < 2 * dim; ++i)
          ends[i / dim][i % dim] = numbers[i].real();
      }
      output.line_points = entry("Line points").integer(2, 1'000'000);

      output.forces = read_names(entry("Forces"));
      output.surfaces = read_names(entry("Surfaces"));
      output.reference_velocity = entry("Reference velocity").positive();
      output.reference_length = entry("Reference length").positive();
      output.reference_pressure = entry("Reference pressure").real();
      if (entry("Reference area").given())
        output.reference_area = entry("Reference area").positive();
      output.moment_centre = entry("Moment centre").point(dim);
      if (entry("Average from").given())
        output.average_from = entry("Average from").at_least(0);
      return output;
    }
  } // namespace

  Parameters::Parameters(const Settings &settings)
    : dim(settings.dim)
    , mesh(read_mesh_parameters(settings))
    , flow(read_flow(settings))
    , boundaries(read_boundaries(settings))
    , scheme(read_scheme(settings))
    , time(read_time(settings))
    , solver(read_solver(settings))
    , refinement(read_refinement(settings))
    , output(read_output(settings))
    , as_prm(settings.as_prm())
  {
    if (time.steady && flow.bulk_velocity)
      settings["Flow/Bulk velocity"].fail(
        "it is held by time stepping. Set Time/Steady = false and a Steady tolerance.");
    for (const Declaration &declaration : declarations())
      if (const std::string &path = declaration.path;
          path == "Dimension" || path == "Scheme/Degree" || path.rfind("Mesh/", 0) == 0)
        fixed_on_resume[path] = {settings.peek(path).text, settings.peek(path).origin};
    // A steady flow has no history to keep.
    scheme.dynamic_fine_scales &= !time.steady;
    solver.textbook |= scheme.degree > 2;
  }
} // namespace vms
