#pragma once

#include <vms/linear_algebra/linear_system.h>
#include <vms/linear_algebra/norm.h>
#include <vms/linear_algebra/solver_parameters.h>

namespace vms
{
  /// Belos's flexible GMRES or BiCGStab, preconditioned from the right.
  class Krylov
  {
  public:
    struct Result
    {
      unsigned int iterations;
      double reduction; ///< Of the residual's norm; not finite after a breakdown.
    };

    Krylov(const LinearSystem &system, const Norm &norm, KrylovMethod method)
      : system(system)
      , norm(norm)
      , method(method)
    {
    }

    /// Starts from zero, and sets the owned part of @p x.
    Result solve(Vector &x, Vector &b, const Preconditioner &preconditioner, double reduction,
                 unsigned int max_iterations);

    /// Makes room for a renewal.
    void free_basis()
    {
      spare.clear();
      n_solves = 0;
    }

  private:
    /// The product of the matrix with what the preconditioner has just given.
    void multiply(Vector &product, Vector &z, const Preconditioner &preconditioner,
                  double reduction);

    const LinearSystem &system;
    const Norm &norm;
    KrylovMethod method;

    /// The error of products in single precision, for a residual of norm 1. It is measured anew in
    /// every so many solves, which take both kinds of product.
    static constexpr unsigned int measuring_interval = 25;
    double rounding_error = 0;
    unsigned int n_solves = 0;
    Vector rough_product;
    std::vector<Vector> spare; ///< Storage that the next solve uses again.
  };
} // namespace vms
