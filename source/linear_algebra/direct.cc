#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/linear_algebra/epetra.h>

#include <Amesos.h>
#include <Epetra_LinearProblem.h>

namespace vms
{
  namespace
  {
    /// A sparse LU factorisation from Amesos. Kept over many steps, it is a preconditioner.
    class Direct : public Preconditioner
    {
    public:
      explicit Direct(const LinearSystem &system)
        : system(system)
      {
      }

      void renew() override
      {
        const auto current = system.matrix();
        const Epetra_CrsMatrix &values = current->storage->epetra();
        if (!solver)
          analyse(values);
        else
          *matrix = values;

        // Stiffening one pressure row picks one of the solutions, and changes nothing else.
        Epetra_Vector diagonal(matrix->RowMap());
        matrix->ExtractDiagonalCopy(diagonal);
        for (const std::size_t unknown : system.undetermined_unknowns())
        {
          const int row = matrix->RowMap().GID(int(unknown));
          matrix->SumIntoGlobalValues(row, 1, &diagonal[int(unknown)], &row);
        }
        if (mpi::any(solver->NumericFactorization() != 0, system.nodes().halo.comm))
          throw NoConvergence("the LU factorisation failed: the matrix is singular, or too large. "
                              "Set Solver/Preconditioner = two-level.");
      }

      void vmult(Vector &z, Vector &r) const override
      {
        EpetraView result(*matrix, z.data()), right_hand_side(*matrix, r.data());
        problem.SetLHS(&result);
        problem.SetRHS(&right_hand_side);
        solver->Solve();
      }

    private:
      void analyse(const Epetra_CrsMatrix &values)
      {
        matrix = std::make_unique<Epetra_CrsMatrix>(values);
        problem.SetOperator(matrix.get());
        Amesos factory;
        solver.reset(
          factory.Create(factory.Query("Amesos_Mumps") ? "Amesos_Mumps" : "Amesos_Klu", problem));
        Teuchos::ParameterList options;
        // With fewer rows each, the ranks would mostly wait for each other.
        constexpr int rows_per_rank = 30000;
        options.set("MaxProcs", std::min(1 + matrix->NumGlobalRows() / rows_per_rank,
                                         matrix->Comm().NumProc()));
        options.sublist("mumps").set("ICNTL(14)", 100); // Room for pivoting, in per cent.
        solver->SetParameters(options);
        solver->SymbolicFactorization();
      }

      const LinearSystem &system;
      std::unique_ptr<Epetra_CrsMatrix> matrix;
      mutable Epetra_LinearProblem problem;
      std::unique_ptr<Amesos_BaseSolver> solver;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_direct(const LinearSystem &system)
  {
    return std::make_unique<Direct>(system);
  }
} // namespace vms
