// # step-vms-1: advection, diffusion, and the fine scales
//
// We solve $a\cdot\nabla u - \nu\Delta u = f$ on the unit square three times: by Galerkin's method,
// and with the fine scale $u' = -\tau R$ for two choices of $\tau$. The program needs deal.II
// alone, and nothing of it beyond step-4.

#include <deal.II/base/function.h>
#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <cstdio>
#include <fstream>
#include <iostream>

namespace StepVms1
{
  using namespace dealii;

  // ## The parameters
  //
  // The velocity $a$ has length 1, and makes an angle with the $x$ axis.

  struct Parameters
  {
    explicit Parameters(const std::string &file)
    {
      double angle = 0;
      ParameterHandler prm;
      prm.add_parameter("Cells", cells, "Along each side.", Patterns::Integer(2, 1000));
      prm.add_parameter("Diffusivity", nu, "nu.", Patterns::Double(1e-12));
      prm.add_parameter("Angle", angle, "Of the velocity, in degrees.", Patterns::Double(0, 90));
      prm.parse_input(file);
      a[0] = std::cos(angle * numbers::PI / 180);
      a[1] = std::sin(angle * numbers::PI / 180);
    }

    unsigned int cells = 16;
    double nu = 0.01;
    Tensor<1, 2> a;
  };

  // ## The exact solution
  //
  // With $f = a_x + a_y$, the solution is a sum of one profile in each direction. A profile rises
  // with slope 1, and falls back to zero in a layer of width $\nu/a_i$ at the outflow. The
  // exponentials are arranged so that none overflows.

  class ExactSolution : public Function<2>
  {
  public:
    explicit ExactSolution(const Parameters &parameters)
      : peclet(parameters.a / parameters.nu)
    {
    }

    double value(const Point<2> &x, const unsigned int /*component*/) const override
    {
      double u = 0;
      for (unsigned int d = 0; d < 2; ++d)
        if (peclet[d] > 0)
          u += x[d] - std::exp(peclet[d] * (x[d] - 1)) * std::expm1(-peclet[d] * x[d]) /
                        std::expm1(-peclet[d]);
      return u;
    }

  private:
    Tensor<1, 2> peclet;
  };

  // ## The three methods
  //
  // They differ in $\tau$ alone.

  enum class Method
  {
    galerkin,
    green,
    metric
  };

  double tau_of(const Method method, const Parameters &parameters)
  {
    const double h = 1. / parameters.cells, speed = parameters.a.norm(), nu = parameters.nu;

    // Galerkin's method takes the fine scale to be zero.
    if (method == Method::galerkin)
      return 0;

    // In one dimension the fine scale can be solved for. Its mean over a cell is $-\tau R$, where
    // $\tau$ is the mean of the cell's Green's function.
    if (method == Method::green)
    {
      const double peclet = speed * h / (2 * nu);
      return h / (2 * speed) * (1 / std::tanh(peclet) - 1 / peclet);
    }

    // The formula that carries over to any cell and to Navier–Stokes adds the squares of the rates
    // of advection and diffusion: $\tau = (a\cdot Ga + C_I\nu^2\,G:G)^{-1/2}$. On a square, $G =
    // (2/h)^2 I$.
    const Tensor<2, 2> G = 4 / (h * h) * Tensor<2, 2>(unit_symmetric_tensor<2>());
    const double C_I = 36;
    return 1 / std::sqrt(parameters.a * G * parameters.a + C_I * nu * nu * scalar_product(G, G));
  }

  // ## The solver

  class AdvectionDiffusion
  {
  public:
    explicit AdvectionDiffusion(const Parameters &parameters);
    void run(Method method, const std::string &name);

  private:
    void assemble(double tau);
    void report(const std::string &name, double tau) const;

    const Parameters parameters;
    const ExactSolution exact;
    Triangulation<2> triangulation;
    const FE_Q<2> fe{1};
    DoFHandler<2> dof_handler;
    AffineConstraints<double> constraints;
    SparsityPattern pattern;
    SparseMatrix<double> matrix;
    Vector<double> right_hand_side, solution;
  };

  // The mesh and the boundary values are the same for all methods.

  AdvectionDiffusion::AdvectionDiffusion(const Parameters &parameters)
    : parameters(parameters)
    , exact(parameters)
    , dof_handler(triangulation)
  {
    GridGenerator::subdivided_hyper_cube(triangulation, parameters.cells);
    dof_handler.distribute_dofs(fe);
    VectorTools::interpolate_boundary_values(dof_handler, 0, exact, constraints);
    constraints.close();

    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints);
    pattern.copy_from(couplings);
  }

  // ### Assembly
  //
  // The weak form is $(v, a\cdot\nabla u - f) + \nu(\nabla v, \nabla u) - (a\cdot\nabla v, u') =
  // 0$, with $u' = -\tau\,(a\cdot\nabla u - \nu\Delta u - f)$. On squares, bilinear functions have
  // no Laplacian. What holds $u$ goes into the matrix, and what holds $f$ goes to the right.

  void AdvectionDiffusion::assemble(const double tau)
  {
    const Tensor<1, 2> a = parameters.a;
    const double nu = parameters.nu, f = a[0] + a[1];

    FEValues<2> fe_values(fe, QGauss<2>(2), update_values | update_gradients | update_JxW_values);
    const unsigned int n = fe.n_dofs_per_cell();
    FullMatrix<double> cell_matrix(n, n);
    Vector<double> cell_vector(n);
    std::vector<types::global_dof_index> dofs(n);

    matrix.reinit(pattern);
    right_hand_side.reinit(dof_handler.n_dofs());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      fe_values.reinit(cell);
      cell_matrix = 0;
      cell_vector = 0;
      for (const unsigned int k : fe_values.quadrature_point_indices())
        for (unsigned int i = 0; i < n; ++i)
        {
          const double v = fe_values.shape_value(i, k);
          const Tensor<1, 2> grad_v = fe_values.shape_grad(i, k);
          for (unsigned int j = 0; j < n; ++j)
          {
            const Tensor<1, 2> grad_u = fe_values.shape_grad(j, k);
            const double u_fine = -tau * (a * grad_u);
            cell_matrix(i, j) += (v * (a * grad_u)         // advection
                                  + nu * (grad_v * grad_u) // diffusion
                                  - (a * grad_v) * u_fine) // the fine scale
                                 * fe_values.JxW(k);
          }
          cell_vector(i) += (v * f + (a * grad_v) * tau * f) * fe_values.JxW(k);
        }
      cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(cell_matrix, cell_vector, dofs, matrix,
                                             right_hand_side);
    }
  }

  // ### Output
  //
  // No mesh this coarse can hold the layer, so we judge a method by its values at the nodes: by
  // their largest error, and by how far they rise above the exact ones.

  void AdvectionDiffusion::report(const std::string &name, const double tau) const
  {
    Vector<double> nodal_exact(solution.size());
    VectorTools::interpolate(dof_handler, exact, nodal_exact);
    Vector<double> error = solution;
    error -= nodal_exact;
    std::printf("%-10s %10.6f %14.6f %12.6f\n", name.c_str(), tau, error.linfty_norm(),
                std::abs(*std::max_element(error.begin(), error.end())));

    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(solution, "u");
    data_out.add_data_vector(nodal_exact, "exact");
    data_out.build_patches();
    std::ofstream file(name + ".vtu");
    data_out.write_vtu(file);
  }

  void AdvectionDiffusion::run(const Method method, const std::string &name)
  {
    const double tau = tau_of(method, parameters);
    assemble(tau);

    solution = right_hand_side;
    SparseDirectUMFPACK().solve(matrix, solution);
    constraints.distribute(solution);
    report(name, tau);
  }
} // namespace StepVms1

// ## The main function

int main(int argc, char **argv)
{
  using namespace StepVms1;
  try
  {
    const Parameters parameters(argc > 1 ? argv[1] : "step-vms-1.prm");
    std::printf("Cell Peclet number %g\n", 1 / (2 * parameters.nu * parameters.cells));
    std::printf("%-10s %10s %14s %12s\n", "method", "tau", "nodal error", "overshoot");

    AdvectionDiffusion problem(parameters);
    problem.run(Method::galerkin, "galerkin");
    problem.run(Method::green, "green");
    problem.run(Method::metric, "metric");
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << std::endl;
    return 1;
  }
}
