// # step-vms-3: the Oseen–VMS scheme, in parallel
//
// We solve the incompressible Navier–Stokes equations with one linear solve a step, for a vortex
// that decays in a closed box, and watch its energy. The program needs a deal.II with p4est and
// Trilinos, and of it the parallel classes of step-40.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/function.h>
#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <fstream>
#include <iomanip>
#include <iostream>

namespace StepVms3
{
  using namespace dealii;
  using DistributedVector = TrilinosWrappers::MPI::Vector;
  constexpr int dim = 2;

  // ## The parameters and the initial vortex

  struct Parameters
  {
    explicit Parameters(const std::string &file)
    {
      ParameterHandler prm;
      prm.add_parameter("Convection forms", forms, "The values of s.",
                        Patterns::List(Patterns::Double(0, 1), 1));
      prm.add_parameter("Refinements", refinements, "Of the unit square.",
                        Patterns::Integer(1, 10));
      prm.add_parameter("Viscosity", nu, "nu.", Patterns::Double(0));
      prm.add_parameter("Courant number", courant, "For the initial peak speed.",
                        Patterns::Double(1e-6));
      prm.add_parameter("End time", end_time, "Rounded to whole steps.", Patterns::Double(0, 1000));
      prm.add_parameter("Exact adjoint", exact_adjoint, "false gives SUPG.");
      prm.parse_input(file);
    }

    std::vector<double> forms = {0.5};
    unsigned int refinements = 5;
    double nu = 1e-3, courant = 5, end_time = 5;
    bool exact_adjoint = true;
  };

  // The vortex is free of divergence, vanishes on the walls, and has the peak speed $\pi$. The last
  // component is the pressure, which needs no initial value.

  class Vortex : public Function<dim>
  {
  public:
    Vortex()
      : Function<dim>(dim + 1)
    {
    }

    double value(const Point<dim> &at, const unsigned int component) const override
    {
      const double x = numbers::PI * at[0], y = numbers::PI * at[1];
      if (component == 0)
        return numbers::PI * std::pow(std::sin(x), 2) * std::sin(2 * y);
      return component == 1 ? -numbers::PI * std::sin(2 * x) * std::pow(std::sin(y), 2) : 0;
    }
  };

  // ## The mathematics at one point
  //
  // This is all that the scheme knows of the convecting velocity $a$.

  struct Advection
  {
    // $G$ is the metric of the reference cell $[-1,1]^d$. deal.II's is $[0,1]^d$, hence the
    // factor 2.
    Advection(const Tensor<1, dim> &a, const double div_a, const Tensor<2, dim> &inverse_jacobian,
              const double sigma, const double nu)
      : a(a)
      , div_a(div_a)
    {
      const Tensor<2, dim> G = transpose(2 * inverse_jacobian) * (2 * inverse_jacobian);
      const double C_I = 36;
      tau_m = 1 / std::sqrt(4 * sigma * sigma + a * G * a + C_I * nu * nu * scalar_product(G, G));
      tau_c = 1 / (tau_m * trace(G));
    }

    // The operator $M(a,s)\,w = (a\cdot\nabla)w + s\,(\nabla\cdot a)\,w$. Its adjoint is
    // $-M(a,1-s)$.
    Tensor<1, dim> M(const double s, const Tensor<1, dim> &w, const Tensor<2, dim> &grad_w) const
    {
      return grad_w * a + s * div_a * w;
    }

    Tensor<1, dim> a;
    double div_a, tau_m, tau_c;
  };

  // One shape function, with its velocity and pressure parts.

  struct Shape
  {
    Tensor<1, dim> u;
    Tensor<2, dim> grad_u;
    double p = 0;
    Tensor<1, dim> grad_p;
  };

  // ## The solver
  //
  // A rank owns some cells and some unknowns. `solution` and `previous` also hold the unknowns of
  // the neighbouring cells, so that a rank can read them in its own.

  class OseenVms
  {
  public:
    OseenVms(const Parameters &parameters, double s);
    void run();

  private:
    void assemble(double sigma, const DistributedVector &a, const DistributedVector &history);
    void step(bool is_first);
    double kinetic_energy() const;
    void write(const std::string &name) const;

    const Parameters &parameters;
    const double s, dt;
    MPI_Comm comm = MPI_COMM_WORLD;
    const FEValuesExtractors::Vector velocity{0};
    const FEValuesExtractors::Scalar pressure{dim};

    parallel::distributed::Triangulation<dim> triangulation;
    const FESystem<dim> fe{FE_Q<dim>(1), dim + 1};
    const QGauss<dim> quadrature{2};
    DoFHandler<dim> dof_handler;
    IndexSet owned, relevant;
    AffineConstraints<double> constraints;
    TrilinosWrappers::SparseMatrix matrix;
    DistributedVector right_hand_side, solution, previous;
  };

  // We leave the pressure's free constant alone: the system is singular but has solutions, and
  // GMRES finds one of them sooner than it would with one value held.

  OseenVms::OseenVms(const Parameters &parameters, const double s)
    : parameters(parameters)
    , s(s)
    , dt(parameters.courant / (numbers::PI * (1 << parameters.refinements)))
    , triangulation(comm)
    , dof_handler(triangulation)
  {
    GridGenerator::hyper_cube(triangulation);
    triangulation.refine_global(parameters.refinements);
    dof_handler.distribute_dofs(fe);
    owned = dof_handler.locally_owned_dofs();
    DoFTools::extract_locally_relevant_dofs(dof_handler, relevant);

    constraints.reinit(relevant);
    VectorTools::interpolate_boundary_values(dof_handler, 0, Functions::ZeroFunction<dim>(dim + 1),
                                             constraints, fe.component_mask(velocity));
    constraints.close();

    DynamicSparsityPattern couplings(relevant);
    DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
    SparsityTools::distribute_sparsity_pattern(couplings, owned, comm, relevant);
    matrix.reinit(owned, owned, couplings, comm);
    right_hand_side.reinit(owned, comm);

    DistributedVector initial(owned, comm);
    VectorTools::interpolate(dof_handler, Vortex(), initial);
    solution.reinit(owned, relevant, comm);
    solution = initial;
    previous = solution;
  }

  // ### Assembly
  //
  // With $\partial_t u \approx \sigma u - g$, the weak form is
  // $$(v, \sigma u + M(a,s)u - g) + \nu(\nabla v,\nabla u) - (\nabla\cdot v, p + p') + (q,
  // \nabla\cdot u) - (M(a,1-s)v + \nabla q, u') = 0,$$ with $u' = -\tau_m(\sigma u + M(a,s)u +
  // \nabla p - g)$ and $p' = -\tau_c\nabla\cdot u$. On squares, bilinear functions have no
  // Laplacian.

  void OseenVms::assemble(const double sigma, const DistributedVector &a,
                          const DistributedVector &history)
  {
    const double nu = parameters.nu, s_test = parameters.exact_adjoint ? 1 - s : s;

    FEValues<dim> fe_values(fe, quadrature,
                            update_values | update_gradients | update_inverse_jacobians |
                              update_JxW_values);
    const unsigned int n = fe.n_dofs_per_cell();
    FullMatrix<double> cell_matrix(n, n);
    Vector<double> cell_vector(n);
    std::vector<types::global_dof_index> dofs(n);
    std::vector<Shape> phi(n);
    std::vector<Tensor<1, dim>> a_at(quadrature.size()), g_at(quadrature.size());
    std::vector<double> div_a_at(quadrature.size());

    matrix = 0;
    right_hand_side = 0;
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      if (!cell->is_locally_owned())
        continue;
      fe_values.reinit(cell);
      fe_values[velocity].get_function_values(a, a_at);
      fe_values[velocity].get_function_divergences(a, div_a_at);
      fe_values[velocity].get_function_values(history, g_at);
      cell_matrix = 0;
      cell_vector = 0;

      for (const unsigned int k : fe_values.quadrature_point_indices())
      {
        const Advection by(a_at[k], div_a_at[k], fe_values.inverse_jacobian(k), sigma, nu);
        for (unsigned int i = 0; i < n; ++i)
          phi[i] = {fe_values[velocity].value(i, k), fe_values[velocity].gradient(i, k),
                    fe_values[pressure].value(i, k), fe_values[pressure].gradient(i, k)};

        for (unsigned int i = 0; i < n; ++i)
        {
          // The test function meets the fine scales through the adjoint operator.
          const auto &[v, grad_v, q, grad_q] = phi[i];
          const Tensor<1, dim> adjoint = by.M(s_test, v, grad_v) + grad_q;

          for (unsigned int j = 0; j < n; ++j)
          {
            const auto &[u, grad_u, p, grad_p] = phi[j];
            const Tensor<1, dim> inertia = sigma * u + by.M(s, u, grad_u);
            const Tensor<1, dim> u_fine = -by.tau_m * (inertia + grad_p);
            const double p_fine = -by.tau_c * trace(grad_u);

            cell_matrix(i, j) += (v * inertia                           // inertia
                                  + nu * scalar_product(grad_v, grad_u) // viscosity
                                  - trace(grad_v) * (p + p_fine)        // pressure
                                  + q * trace(grad_u)                   // continuity
                                  - adjoint * u_fine)                   // fine scales
                                 * fe_values.JxW(k);
          }
          cell_vector(i) += (v + by.tau_m * adjoint) * g_at[k] * fe_values.JxW(k);
        }
      }
      cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(cell_matrix, cell_vector, dofs, matrix,
                                             right_hand_side);
    }
    matrix.compress(VectorOperation::add);
    right_hand_side.compress(VectorOperation::add);
  }

  // ### One time step
  //
  // BDF2 has $\sigma = 3/(2\Delta t)$ and $g = (2u^{n-1} - \tfrac12 u^{n-2})/\Delta t$, and
  // convects with $a = 2u^{n-1} - u^{n-2}$. The first step has one level only, and is backward
  // Euler with $a = u^0$.

  void OseenVms::step(const bool is_first)
  {
    // Trilinos does arithmetic only on vectors without the neighbours' entries.
    const auto combination = [&](const double of_solution, const double of_previous)
    {
      DistributedVector sum(owned, comm), term(owned, comm), readable(owned, relevant, comm);
      sum = solution;
      term = previous;
      sum.sadd(of_solution, of_previous, term);
      readable = sum;
      return readable;
    };
    if (is_first)
      assemble(1 / dt, solution, combination(1 / dt, 0));
    else
      assemble(1.5 / dt, combination(2, -1), combination(2 / dt, -0.5 / dt));

    // The preconditioner is additive Schwarz: an incomplete factorisation on each rank.
    TrilinosWrappers::PreconditionILU schwarz;
    schwarz.initialize(matrix, TrilinosWrappers::PreconditionILU::AdditionalData(1));
    SolverControl control(5000, 1e-11 * right_hand_side.l2_norm());
    TrilinosWrappers::SolverGMRES gmres(control,
                                        TrilinosWrappers::SolverGMRES::AdditionalData(false, 200));

    DistributedVector next(owned, comm);
    next = solution;
    gmres.solve(matrix, next, right_hand_side, schwarz);
    constraints.distribute(next);
    previous = solution;
    solution = next;
  }

  // ### Output

  double OseenVms::kinetic_energy() const
  {
    FEValues<dim> fe_values(fe, quadrature, update_values | update_JxW_values);
    std::vector<Tensor<1, dim>> u(quadrature.size());
    double energy = 0;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        fe_values.reinit(cell);
        fe_values[velocity].get_function_values(solution, u);
        for (const unsigned int k : fe_values.quadrature_point_indices())
          energy += u[k] * u[k] / 2 * fe_values.JxW(k);
      }
    return Utilities::MPI::sum(energy, comm);
  }

  void OseenVms::write(const std::string &name) const
  {
    DataOut<dim> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(solution, std::vector<std::string>{"u", "v", "pressure"});
    data_out.build_patches();
    data_out.write_vtu_in_parallel(name + ".vtu", comm);
  }

  // ### The time loop
  //
  // Nothing feeds this flow, so any step in which its energy rises is the scheme's doing.

  void OseenVms::run()
  {
    const bool is_root = Utilities::MPI::this_mpi_process(comm) == 0;
    std::ostringstream name;
    name << "decay-" << s;
    std::ofstream file;
    if (is_root)
      file.open(name.str() + ".csv");
    const ConditionalOStream log(std::cout, is_root), table(file, is_root);
    log << std::setprecision(11) << "s = " << s << '\n';
    table << std::setprecision(12) << "time,kinetic_energy\n";

    const long n_steps = std::lround(parameters.end_time / dt);
    unsigned int n_rises = 0;
    double energy = kinetic_energy(), highest = energy;
    for (long n = 1; n <= n_steps; ++n)
    {
      step(n == 1);
      const double before = std::exchange(energy, kinetic_energy());
      n_rises += energy > before ? 1 : 0;
      highest = std::max(highest, energy);
      table << double(n) * dt << ',' << energy << '\n';
      if (n == 1 || n == 2 || n == 20)
        log << "  energy after step " << n << ": " << energy << std::endl;
    }
    log << std::setprecision(3) << "  it rose in " << n_rises << " of " << n_steps
        << " steps, and was at most " << highest << std::endl;
    write(name.str());
  }
} // namespace StepVms3

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try
  {
    const StepVms3::Parameters parameters(argc > 1 ? argv[1] : "step-vms-3.prm");
    for (const double s : parameters.forms)
      StepVms3::OseenVms(parameters, s).run();
  }
  catch (const std::exception &error)
  {
    // All ranks read the same file and solve the same system, so they fail together.
    if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cerr << error.what() << std::endl;
    return 1;
  }
}
