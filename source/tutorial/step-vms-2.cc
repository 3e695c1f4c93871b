// # step-vms-2: Stokes flow at equal order
//
// We solve $-\Delta u + \nabla p = 0$ and $\nabla\cdot u = 0$ with the same element for velocity
// and pressure. The fine-scale velocity $u' = -\tau R$ of step-vms-1 makes that possible. The
// program needs deal.II alone, and of it the vector-valued elements of step-20.

#include <deal.II/base/function.h>
#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>
#include <deal.II/numerics/vector_tools_mean_value.h>

#include <cstdio>
#include <fstream>
#include <iostream>

namespace StepVms2
{
  using namespace dealii;

  // ## The parameters
  //
  // We solve on a list of meshes, for each of a list of factors that multiply $\tau$. The factor
  // zero would be Galerkin's method, whose matrix is singular here. A tiny one shows what goes
  // wrong.

  struct Parameters
  {
    explicit Parameters(const std::string &file)
    {
      ParameterHandler prm;
      prm.add_parameter("Factors of tau", factors, "1 is the method.",
                        Patterns::List(Patterns::Double(1e-12), 1));
      prm.add_parameter("Cells", cells, "Along each side.",
                        Patterns::List(Patterns::Integer(2, 500), 1));
      prm.add_parameter("Degree", degree, "Of velocity and pressure.", Patterns::Integer(1, 2));
      prm.add_parameter("Laplacian in the residual", has_laplacian, "false spoils degree 2.");
      prm.parse_input(file);
    }

    std::vector<double> factors = {1};
    std::vector<unsigned int> cells = {16};
    unsigned int degree = 1;
    bool has_laplacian = true;
  };

  // ## The exact solution
  //
  // The stream function $\psi = y\,e^x\sin y$ is biharmonic, so its velocity solves Stokes'
  // equations with no force. On the domain $[-1,1]^2$, its pressure has zero mean, and by symmetry
  // even the interpolated boundary values have no net flux.

  class ExactSolution : public Function<2>
  {
  public:
    ExactSolution()
      : Function<2>(3)
    {
    }

    double value(const Point<2> &at, const unsigned int component) const override
    {
      const double x = at[0], y = at[1];
      if (component == 0)
        return std::exp(x) * (std::sin(y) + y * std::cos(y));
      if (component == 1)
        return -std::exp(x) * y * std::sin(y);
      return -2 * std::exp(x) * std::sin(y);
    }
  };

  // ## The solver

  class Stokes
  {
  public:
    Stokes(const Parameters &parameters, unsigned int cells, double factor);
    void solve();
    double error(const ComponentSelectFunction<2> &components) const;
    void write(const std::string &file_name) const;

  private:
    void assemble();

    const Parameters &parameters;
    const double h, factor;
    const FEValuesExtractors::Vector velocity{0};
    const FEValuesExtractors::Scalar pressure{2};

    Triangulation<2> triangulation;
    const FESystem<2> fe;
    DoFHandler<2> dof_handler;
    AffineConstraints<double> constraints;
    SparsityPattern pattern;
    SparseMatrix<double> matrix;
    Vector<double> right_hand_side, solution;
  };

  // All three components use one element. The velocity is given on the whole boundary, and so the
  // pressure has a free constant, which we remove by holding one of its values at zero.

  Stokes::Stokes(const Parameters &parameters, const unsigned int cells, const double factor)
    : parameters(parameters)
    , h(2. / cells)
    , factor(factor)
    , fe(FE_Q<2>(parameters.degree), 3)
    , dof_handler(triangulation)
  {
    GridGenerator::subdivided_hyper_cube(triangulation, cells, -1, 1);
    dof_handler.distribute_dofs(fe);
    VectorTools::interpolate_boundary_values(dof_handler, 0, ExactSolution(), constraints,
                                             fe.component_mask(velocity));
    constraints.add_line(*DoFTools::extract_dofs(dof_handler, fe.component_mask(pressure)).begin());
    constraints.close();

    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints);
    pattern.copy_from(couplings);
    matrix.reinit(pattern);
    right_hand_side.reinit(dof_handler.n_dofs());
  }

  // ### Assembly
  //
  // The weak form is $(\nabla v, \nabla u) - (\nabla\cdot v, p) + (q, \nabla\cdot u) - (\nabla q,
  // u') = 0$ with $u' = -\tau\,(-\Delta u + \nabla p)$. This $\tau$ is that of step-vms-1 with $a =
  // 0$ and $\nu = 1$:
  // $(C_I\,G:G)^{-1/2}$, where $G:G = 2\,(2/h)^4$.

  void Stokes::assemble()
  {
    const double C_I = parameters.degree == 1 ? 36 : 60;
    const double tau = factor / std::sqrt(C_I * 2 * std::pow(2 / h, 4));

    FEValues<2> fe_values(fe, QGauss<2>(parameters.degree + 1),
                          update_values | update_gradients | update_hessians | update_JxW_values);
    const unsigned int n = fe.n_dofs_per_cell();
    FullMatrix<double> cell_matrix(n, n);
    const Vector<double> no_force(n);
    std::vector<types::global_dof_index> dofs(n);

    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      fe_values.reinit(cell);
      cell_matrix = 0;
      for (const unsigned int k : fe_values.quadrature_point_indices())
        for (unsigned int j = 0; j < n; ++j)
        {
          // Column $j$ is a trial function $(u, p)$. It leaves a residual, and so has a fine scale.
          const Tensor<2, 2> grad_u = fe_values[velocity].gradient(j, k);
          const double p = fe_values[pressure].value(j, k);
          Tensor<1, 2> residual = fe_values[pressure].gradient(j, k);
          for (unsigned int d = 0; d < 2 && parameters.has_laplacian; ++d)
            residual[d] -= trace(fe_values[velocity].hessian(j, k)[d]);
          const Tensor<1, 2> u_fine = -tau * residual;

          // Row $i$ is a test function $(v, q)$.
          for (unsigned int i = 0; i < n; ++i)
          {
            const Tensor<2, 2> grad_v = fe_values[velocity].gradient(i, k);
            const double q = fe_values[pressure].value(i, k);
            const Tensor<1, 2> grad_q = fe_values[pressure].gradient(i, k);
            cell_matrix(i, j) += (scalar_product(grad_v, grad_u) // viscosity
                                  - trace(grad_v) * p            // pressure
                                  + q * trace(grad_u)            // continuity
                                  - grad_q * u_fine)             // continuity of the fine scale
                                 * fe_values.JxW(k);
          }
        }
      cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(cell_matrix, no_force, dofs, matrix, right_hand_side);
    }
  }

  // ### Solution and output
  //
  // After the solve we shift the pressure to zero mean, to compare it with the exact one.

  void Stokes::solve()
  {
    assemble();
    solution = right_hand_side;
    SparseDirectUMFPACK().solve(matrix, solution);
    constraints.distribute(solution);

    const double mean = VectorTools::compute_mean_value(dof_handler, QGauss<2>(3), solution, 2);
    for (const auto dof : DoFTools::extract_dofs(dof_handler, fe.component_mask(pressure)))
      solution(dof) -= mean;
  }

  double Stokes::error(const ComponentSelectFunction<2> &components) const
  {
    Vector<double> by_cell(triangulation.n_active_cells());
    VectorTools::integrate_difference(dof_handler, solution, ExactSolution(), by_cell,
                                      QGauss<2>(parameters.degree + 3), VectorTools::L2_norm,
                                      &components);
    return by_cell.l2_norm();
  }

  void Stokes::write(const std::string &file_name) const
  {
    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(solution, std::vector<std::string>{"u", "v", "pressure"});
    data_out.build_patches(parameters.degree);
    std::ofstream file(file_name);
    data_out.write_vtu(file);
  }

  // ## The study
  //
  // For one factor, this prints the $L^2$ errors on each mesh, and their orders of convergence.

  void study(const Parameters &parameters, const double factor)
  {
    std::printf("tau times %g\n%6s %12s %6s %12s %6s\n", factor, "cells", "velocity", "order",
                "pressure", "order");
    std::array<double, 2> errors_before{};
    double cells_before = 0;
    for (const unsigned int cells : parameters.cells)
    {
      Stokes problem(parameters, cells, factor);
      problem.solve();
      std::ostringstream name;
      name << "stokes-" << factor << '-' << cells << ".vtu";
      problem.write(name.str());

      const std::array<double, 2> errors = {
        {problem.error({std::pair<unsigned int, unsigned int>(0, 2), 3}), problem.error({2, 3})}};
      std::printf("%6u", cells);
      for (unsigned int k = 0; k < 2; ++k)
        if (cells_before == 0)
          std::printf(" %12.3e %6s", errors[k], "-");
        else
          std::printf(" %12.3e %6.2f", errors[k],
                      std::log(errors_before[k] / errors[k]) / std::log(cells / cells_before));
      std::printf("\n");
      errors_before = errors;
      cells_before = cells;
    }
  }
} // namespace StepVms2

int main(int argc, char **argv)
{
  try
  {
    const StepVms2::Parameters parameters(argc > 1 ? argv[1] : "step-vms-2.prm");
    for (const double factor : parameters.factors)
      StepVms2::study(parameters, factor);
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << std::endl;
    return 1;
  }
}
