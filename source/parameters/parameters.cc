#include <vms/base/text.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/parameters.h>
#include <vms/parameters/settings.h>

#include <cmath>

namespace vms
{
  namespace
  {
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
    for (const auto &[path, value, help, choices, is_file_name] : declarations())
      if (path == "Dimension" || path == "Scheme/Degree" || path.rfind("Mesh/", 0) == 0)
        fixed_on_resume[path] = {settings[path].text, settings[path].origin};
    // A steady flow has no history to keep.
    scheme.dynamic_fine_scales &= !time.steady;
    solver.textbook |= scheme.degree > 2;
  }
} // namespace vms
