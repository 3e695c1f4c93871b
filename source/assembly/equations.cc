#include <vms/assembly/equations.h>
#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/timer.h>
#include <vms/linear_algebra/trilinos_matrix.h>

namespace vms
{
  namespace
  {
    void declare_equation_entries(Declarations &entries)
    {
      entries.add("Flow/Viscosity", "0.01",
                  "Kinematic viscosity. It may use x, y, z, t and shear_rate = sqrt(2 eps:eps).");
      entries.add(
        "Flow/Density", "1",
        "Pressures, tractions, forces and resistances, in and out, are those of this density.");
      entries.add(
        "Flow/Rotation", "",
        "The angular velocity of the frame, in radians: one number in 2D, a vector in 3D.");
      entries.add("Flow/Rotation centre", "0, 0[, 0]", "A point on its axis.")
        .only_if("Flow/Rotation is given");
      entries.add("Flow/Body force", "0; 0[; 0]", "f(x, y, z, t), for each unit of mass.");
      entries.add("Flow/Pressure reference point", "",
                  "In a closed domain, where p = 0. Left empty, p has zero mean.");
      entries
        .add("Solver/Assembly", "fast",
             "fast works on SIMD batches of cells without a matrix. textbook builds a Trilinos "
             "matrix with FEValues. They give the same answer.")
        .one_of({"fast", "textbook"});
    }

    const DeclareEntries equation_entries({"equations", declare_equation_entries, 10});

    Function read_viscosity(Entry entry)
    {
      Symbols symbols = *entry.symbols;
      symbols.has_shear_rate = true;
      entry.symbols = &symbols;
      Function nu = entry.function(1);
      if (!nu.depends_on_time() && !nu.depends_on_space() && !nu.depends_on_shear_rate())
        entry.positive();
      return nu;
    }

    template <int dim>
    std::vector<bool> wet_patches(const Space<dim> &space,
                                  const std::vector<BoundaryFace<dim>> &faces)
    {
      std::vector<double> has_face(space.mesh.patches.size(), space.mesh.bodies.empty() ? 1 : 0);
      for (const auto &face : faces)
        has_face[face.patch] = 1;
      mpi::reduce_each(has_face, MPI_MAX, space.mesh.comm);
      return {has_face.begin(), has_face.end()};
    }
  } // namespace

  EquationParameters::EquationParameters(const Settings &settings, const bool is_steady)
    : viscosity(read_viscosity(settings["Flow/Viscosity"]))
    , density(settings["Flow/Density"].positive())
    , body_force(settings["Flow/Body force"].function(settings.dim))
    , boundaries(settings)
    , scheme(read_scheme_parameters(settings, is_steady))
    , is_textbook(settings["Solver/Assembly"].choice<bool>() || scheme.degree > highest_fast_degree)
  {
    if (const Entry point = settings["Flow/Pressure reference point"]; point.given())
      pressure_point = {point.point(settings.dim), point.origin};
    if (Entry omega = settings["Flow/Rotation"]; omega.given())
    {
      // Constant vectors have commas and functions semicolons, and this may pass for either.
      if (settings.dim == 3)
        std::replace(omega.text.begin(), omega.text.end(), ';', ',');
      rotation = settings.dim == 2 ? Coordinates{{0, 0, omega.real()}} : omega.point(3);
      rotation_centre = settings["Flow/Rotation centre"].point(settings.dim);
    }
  }

  template <int dim>
  Equations<dim>::Equations(const Space<dim> &space, const EquationParameters &parameters)
    : space(space)
    , body_force(parameters.body_force)
    , faces(boundary_faces(space))
    , conditions(parameters.boundaries, space.mesh.patches, wet_patches(space, faces))
    , constraints(space, faces, conditions, parameters.viscosity)
    , windkessels(space, faces, conditions, constraints)
    , viscosity(parameters.viscosity, space, faces)
    , pressure_level(space, faces, conditions, constraints, parameters.pressure_point)
    , boundary_terms(space, faces, conditions, windkessels, pressure_level.reference)
  {
    step.density = parameters.density;
    step.scheme = {parameters.scheme};
    step.scheme.nu_varies =
      parameters.viscosity.depends_on_space() || parameters.viscosity.depends_on_shear_rate();
    step.scheme.omega = parameters.rotation;
    step.scheme.coriolis_rate = 2 * to_point<3>(parameters.rotation).norm();
    if (step.scheme.coriolis_rate > 0)
      pressure_level.set_rotation(step.scheme, to_point<dim>(parameters.rotation_centre));

    if (parameters.is_textbook)
      cell_terms = make_textbook_terms(space);
    else
    {
      auto fast = make_fast_terms(space.nodes, space.cell_points.data());
      matrix_free = fast.get();
      cell_terms = std::move(fast);
    }
  }

  template <int dim>
  void Equations<dim>::evaluate_force()
  {
    MPI_Comm comm = space.mesh.comm;
    if (!body_force.depends_on_space())
      return collectively(comm, [&] { mean_force = body_force(Point<dim>(), step.time); });
    if (has_force && !body_force.depends_on_time())
      return;

    step.force.clear();
    collectively(comm,
                 [&]
                 {
                   for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
                     for (const auto &shapes : space.gauss_shapes)
                       step.force.push_back(
                         body_force(shapes.position(space.points_of(cell)), step.time));
                 });
    has_force = true;

    // Any mean serves that shifts along with a uniform force, so the points need no weights.
    const Tensor<1, dim> sum =
      std::accumulate(step.force.begin(), step.force.end(), Tensor<1, dim>());
    const double n_points = mpi::sum(double(step.force.size()), comm);
    for (unsigned int d = 0; d < dim; ++d)
      mean_force[d] = mpi::sum(sum[d], comm) / n_points;
    for (Tensor<1, dim> &force : step.force)
      force -= mean_force;
  }

  template <int dim>
  void Equations<dim>::evaluate_data(Vector &x)
  {
    if (constraints.impose(x, step.time))
      pressure_level.check_net_flux(x, step.time);
    evaluate_force();
    viscosity.evaluate(*cell_terms, step.convecting(x), false, step);
    windkessels.begin_step(step, x);
    boundary_terms.begin_step(step);
    pressure_level.choose_reference(step.scheme, mean_force + mean_buoyancy);
    step.uniform_force =
      driving_force + (mean_force + mean_buoyancy - pressure_level.reference.gradient);
  }

  template <int dim>
  void Equations<dim>::begin_step(Vector &x)
  {
    const TimedSection timed("step coefficients");
    evaluate_data(x);
    cell_terms->begin_step(step);
  }

  template <int dim>
  void Equations<dim>::follow_viscosity(const Vector &x, const bool with_slopes) const
  {
    if (step.advection != nullptr || !viscosity.function.depends_on_shear_rate())
      return;
    viscosity.evaluate(*cell_terms, x, with_slopes, step);
    cell_terms->take_viscosity();
  }

  template <int dim>
  void Equations<dim>::take_viscosity_from(const Vector &x)
  {
    viscosity.evaluate(*cell_terms, x, false, step);
    cell_terms->begin_step(step);
  }

  template <int dim>
  void Equations<dim>::residual(const Vector &x, Vector &r) const
  {
    follow_viscosity(x, false);
    const TimedSection timed("residual");
    r.assign(x.size(), 0);
    cell_terms->add_residual(x, r);
    boundary_terms.add_left_by_cells(x, r);
    boundary_terms.add_residual(x, r);
    nodes().halo.reduce(r.data(), Layout<dim>::n_components);
    constrain(r);
    pressure_level.spread_net_flux(r);
  }

  template <int dim>
  void Equations<dim>::linearise(const Vector &x, const Linearisation how, const double rate)
  {
    follow_viscosity(x, how == Linearisation::newton);
    cell_terms->linearise(x, how, rate);
    boundary_terms.linearise(x, how);
    linearised_at = &x;
    pseudo_rate = rate;
    assembled_is_current = false;
  }

  template <int dim>
  template <typename Real, typename Values>
  void Equations<dim>::apply(Values &dst, Values &src, const unsigned int width) const
  {
    const Halo &halo = nodes().halo;
    auto *const result = reinterpret_cast<Real *>(dst.data());
    halo.start_update(reinterpret_cast<Real *>(src.data()), width);
    std::fill_n(result, std::size_t(halo.n_local()) * width, 0);
    matrix_free->vmult_add(matrix_free->inner_first, dst, src);
    halo.finish_update();
    matrix_free->vmult_add(matrix_free->at_ghosts, dst, src);
    boundary_terms.vmult_add(result, reinterpret_cast<const Real *>(src.data()), width);
    halo.start_reduce(result, width);
    matrix_free->vmult_add(matrix_free->inner_second, dst, src);
    halo.finish_reduce(result, width);
  }

  template <int dim>
  void Equations<dim>::vmult(Vector &dst, Vector &src) const
  {
    const TimedSection timed("operator");
    if (matrix_free == nullptr)
      matrix()->vmult(dst.data(), src.data());
    else
      apply<double>(dst, src, Layout<dim>::n_components);
    constrain(dst);
    for (const RankOneTerm &term : windkessels.matrix_terms)
      term.add(term.factor * mpi::sum(term.dot(src), space.mesh.comm), dst);
  }

  template <int dim>
  void Equations<dim>::rough_vmult(RoughVector &dst, RoughVector &src) const
  {
    const TimedSection timed("preconditioner: operator");
    if (matrix_free != nullptr)
    {
      apply<float>(dst, src, 4);
      return rough_constrain(dst);
    }
    Vector in = nodes().zero_vector(), out = in;
    for (std::size_t k = 0; k < nodes().n_owned_unknowns(); ++k)
      in[k] = src[Layout<dim>::node_of(k)][Layout<dim>::component_of(k)];
    matrix()->vmult(out.data(), in.data());
    constrain(out);
    to_quads(out.data(), Layout<dim>::n_components, nodes().halo.n_owned, dst.data());
  }

  template <int dim>
  void
  Equations<dim>::for_each_cell_matrix(const std::function<void(const CellMatrix &)> &visit) const
  {
    for_each_condensed_matrix(true, visit);
  }

  template <int dim>
  void Equations<dim>::for_each_condensed_matrix(
    const bool may_be_rough, const std::function<void(const CellMatrix &)> &visit) const
  {
    const TimedSection timed("matrix assembly");
    CellMatrix condensed;
    cell_terms->for_each_matrix(may_be_rough,
                                [&](const unsigned int cell, std::vector<double> &values)
                                {
                                  boundary_terms.add_matrix(cell, values);
                                  constraints.condense(space.nodes, cell, values, condensed);
                                  visit(condensed);
                                });
  }

  template <int dim>
  std::shared_ptr<const TrilinosMatrix> Equations<dim>::matrix() const
  {
    if (!assembled)
      assembled = std::make_shared<TrilinosMatrix>(nodes().halo, node_graph(nodes()),
                                                   Layout<dim>::n_components);
    if (!assembled_is_current)
    {
      assembled->clear();
      for_each_condensed_matrix(false, [&](const CellMatrix &cell) { assembled->add(cell); });
      assembled->compress();
      assembled_is_current = true;
    }
    return assembled;
  }

  template class Equations<2>;
  template class Equations<3>;
} // namespace vms
