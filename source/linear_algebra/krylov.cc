#include <vms/base/timer.h>
#include <vms/linear_algebra/belos_vectors.h>
#include <vms/linear_algebra/krylov.h>

#include <BelosBiCGStabSolMgr.hpp>
#include <BelosBlockGmresSolMgr.hpp>
#include <BelosOperator.hpp>

namespace vms
{
  namespace
  {
    using Vectors = Belos::MultiVec<double>;
    using Operator = Belos::Operator<double>;
    using Problem = Belos::LinearProblem<double, Vectors, Operator>;

    class Map : public Operator
    {
    public:
      explicit Map(std::function<void(Vector &, Vector &)> vmult)
        : vmult(std::move(vmult))
      {
      }

      void Apply(const Vectors &x, Vectors &y, Belos::ETrans /*transpose*/) const override
      {
        auto &in = BelosVectors::column(x), &out = BelosVectors::column(y);
        if (in.is_zero)
          out.is_zero = true;
        else
          vmult(out.write(), in.values);
      }

    private:
      std::function<void(Vector &, Vector &)> vmult;
    };

    /// How many vectors GMRES keeps. More of them converge better, but on a large 3D mesh they
    /// would take more memory than all else, and time steps need few iterations.
    int restart_length(const LinearSystem &system)
    {
      constexpr int in_2d = 100, in_3d = 50, in_large_3d_steps = 15;
      constexpr unsigned int large_mesh = 200'000; // Nodes.
      if (system.nodes().dim == 2)
        return in_2d;
      return system.nodes().halo.n_global > large_mesh && system.sigma() > 0 ? in_large_3d_steps :
                                                                               in_3d;
    }

    std::unique_ptr<Belos::SolverManager<double, Vectors, Operator>>
    make_solver(const KrylovMethod method, Problem &problem, const double reduction,
                const int max_iterations, const int restart)
    {
      const auto options = Teuchos::parameterList();
      options->set("Convergence Tolerance", reduction);
      options->set("Maximum Iterations", max_iterations);
      options->set("Output Stream", Teuchos::RCP<std::ostream>(new Teuchos::oblackholestream));
      if (method == KrylovMethod::bicgstab)
        return std::make_unique<Belos::BiCGStabSolMgr<double, Vectors, Operator>>(
          Teuchos::rcpFromRef(problem), options);

      // A single-precision preconditioner is not quite linear, which the flexible variant forgives.
      options->set("Flexible Gmres", true);
      options->set("Num Blocks", restart);
      options->set("Maximum Restarts", max_iterations);
      options->set("Orthogonalization", "DGKS");
      auto gmres = std::make_unique<Belos::BlockGmresSolMgr<double, Vectors, Operator>>(
        Teuchos::rcpFromRef(problem), options);
      // One pass of Gram-Schmidt keeps enough orthogonality for a few digits. Belos 13.2 crashes if
      // its constructor is given this entry.
      if (reduction > 1e-5)
        gmres->setParameters(Teuchos::rcpFromRef(options->set("Orthogonalization Constant", 1e-3)));
      return gmres;
    }
  } // namespace

  void Krylov::multiply(Vector &product, Vector &z, const Preconditioner &preconditioner,
                        const double reduction)
  {
    // The true residual then differs from the one that GMRES knows by a small share of the
    // tolerance.
    constexpr double allowed_share = 0.05;
    const bool is_measuring = n_solves % measuring_interval == 0;
    if (!is_measuring && rounding_error < allowed_share * reduction &&
        preconditioner.multiply_last_result(product))
      return;

    system.vmult(product, z);
    if (!is_measuring)
      return;
    rough_product.resize(product.size());
    if (!preconditioner.multiply_last_result(rough_product))
    {
      rounding_error = HUGE_VAL;
      return;
    }
    combine(rough_product.data(), 1, {-1}, {product.data()}, system.nodes().n_owned_unknowns());
    rounding_error = std::max(rounding_error, norm(rough_product));
  }

  Krylov::Result Krylov::solve(Vector &x, Vector &b, const Preconditioner &preconditioner,
                               const double reduction, const unsigned int max_iterations)
  {
    const TimedSection timed("Krylov vectors");
    const BelosVectors::Context context{system.nodes(), norm, spare};
    BelosVectors solution(context, 1), right_hand_side(context, 1);
    std::swap(BelosVectors::column(right_hand_side).write(), b);

    if (n_solves % measuring_interval == 0)
      rounding_error = 0;
    const Vector *preconditioned = nullptr;
    const Map matrix(
      [&](Vector &dst, Vector &src)
      {
        if (std::exchange(preconditioned, nullptr) == &src && method == KrylovMethod::gmres)
          multiply(dst, src, preconditioner, reduction);
        else
          system.vmult(dst, src);
      });
    const Map inverse(
      [&](Vector &z, Vector &r)
      {
        const TimedSection timed_inverse("preconditioner: other");
        // GMRES hands over vectors of norm 1. BiCGStab's shrink with the residual, and in small
        // units would underflow in single precision. A power of two scales them without rounding.
        const std::size_t n = system.nodes().n_owned_unknowns();
        const double size = method == KrylovMethod::gmres ? 0 : norm(r);
        const double scale = std::isnormal(size) ? std::ldexp(1., std::ilogb(size)) : 1;
        if (scale != 1)
          combine(r.data(), 1 / scale, {}, {}, n);
        preconditioner.vmult(z, r);
        if (scale != 1)
          for (Vector *scaled : {&r, &z})
            combine(scaled->data(), scale, {}, {}, n);
        system.constrain(z);
        preconditioned = &z;
      });
    Problem problem(Teuchos::rcpFromRef(matrix), Teuchos::rcpFromRef(solution),
                    Teuchos::rcpFromRef(right_hand_side));
    problem.setRightPrec(Teuchos::rcpFromRef(inverse));
    problem.setProblem();

    const auto solver =
      make_solver(method, problem, reduction, static_cast<int>(max_iterations),
                  int(std::min<ptrdiff_t>(restart_length(system), solution.GetGlobalLength())));
    Result result{0, NAN};
    try
    {
      solver->solve();
      result = {static_cast<unsigned int>(solver->getNumIters()), solver->achievedTol()};
    }
    catch (const std::logic_error &) // A breakdown or a NaN, which all ranks see together.
    {
    }
    ++n_solves;
    std::swap(BelosVectors::column(right_hand_side).values, b);
    std::swap(BelosVectors::column(solution).read(), x);
    return result;
  }
} // namespace vms
