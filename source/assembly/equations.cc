#include <vms/assembly/equations.h>
#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/timer.h>
#include <vms/linear_algebra/trilinos_matrix.h>

namespace vms
{
  template <int dim>
  Equations<dim>::Equations(const Space<dim> &space, const Parameters &parameters)
    : space(space)
    , conditions(parameters.boundaries, space.mesh.patches)
    , faces(boundary_faces(space))
    , constraints(space, faces, conditions)
    , boundary_terms(space.nodes, faces, conditions)
    , body_force(parameters.flow.body_force)
  {
    step.scheme = {parameters.scheme, parameters.flow.viscosity};
    if (parameters.solver.textbook)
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
    step.uniform_force = extra_force;
    if (!body_force.depends_on_space())
      step.uniform_force += body_force(Point<dim>(), step.time);
    else if (step.force.empty() || body_force.depends_on_time())
    {
      step.force.clear();
      for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
        for (const auto &shapes : space.gauss_shapes)
          step.force.push_back(body_force(shapes.position(space.points_of(cell)), step.time));
    }
  }

  template <int dim>
  void Equations<dim>::begin_step()
  {
    const TimedSection timed("step coefficients");
    collectively(space.mesh.comm, [&] { evaluate_force(); });
    cell_terms->begin_step(step);
    boundary_terms.begin_step(step);
  }

  template <int dim>
  void Equations<dim>::residual(const Vector &x, Vector &r) const
  {
    const TimedSection timed("residual");
    r.assign(x.size(), 0);
    cell_terms->add_residual(x, r);
    boundary_terms.add_residual(x, r);
    nodes().halo.reduce(r.data(), dim + 1);
    constrain(r);

    if (is_singular())
    {
      double net_flux = 0;
      for (std::size_t node = 0; node < nodes().halo.n_owned; ++node)
        net_flux += r[node * (dim + 1) + dim];
      const double divergence = mpi::sum(net_flux, space.mesh.comm) / space.volume;
      for (std::size_t node = 0; node < nodes().halo.n_owned; ++node)
        r[node * (dim + 1) + dim] -= divergence * space.mass[node];
    }
  }

  template <int dim>
  void Equations<dim>::linearise(const Vector &x, const Linearisation how, const double rate)
  {
    cell_terms->linearise(x, how, rate);
    boundary_terms.linearise(x, how);
    linearised_at = &x;
    pseudo_rate = rate;
    assembled_is_current = false;
  }

  template <int dim>
  void Equations<dim>::vmult(Vector &dst, Vector &src) const
  {
    const TimedSection timed("operator");
    if (matrix_free == nullptr)
      matrix()->vmult(dst.data(), src.data());
    else
    {
      const Halo &halo = nodes().halo;
      halo.start_update(src.data(), dim + 1);
      std::fill(dst.begin(), dst.end(), 0);
      matrix_free->vmult_add(matrix_free->inner_first, dst, src);
      halo.finish_update();
      matrix_free->vmult_add(matrix_free->at_ghosts, dst, src);
      boundary_terms.vmult_add(dst, src);
      halo.start_reduce(dst.data(), dim + 1);
      matrix_free->vmult_add(matrix_free->inner_second, dst, src);
      halo.finish_reduce(dst.data(), dim + 1);
    }
    constrain(dst);
  }

  template <int dim>
  void
  Equations<dim>::for_each_cell_matrix(const std::function<void(const CellMatrix &)> &visit) const
  {
    const TimedSection timed("matrix assembly");
    CellMatrix condensed;
    cell_terms->for_each_matrix(
      [&](const unsigned int cell, std::vector<double> &values)
      {
        boundary_terms.add_matrix(cell, values);
        constraints.condense(cell, values, condensed);
        visit(condensed);
      });
  }

  template <int dim>
  std::shared_ptr<const TrilinosMatrix> Equations<dim>::matrix() const
  {
    if (!assembled)
      assembled = std::make_shared<TrilinosMatrix>(nodes().halo, node_graph(nodes()), dim + 1);
    if (!assembled_is_current)
    {
      assembled->clear();
      for_each_cell_matrix([&](const CellMatrix &cell) { assembled->add(cell); });
      assembled->compress();
      assembled_is_current = true;
    }
    return assembled;
  }

  template class Equations<2>;
  template class Equations<3>;
} // namespace vms
