#include <vms/linear_algebra/epetra.h>

#include <Ifpack_AdditiveSchwarz.h>
#include <Ifpack_ILU.h>

namespace vms
{
  namespace
  {
    /// Ifpack's additive Schwarz with ILU(0) on each subdomain: the paper's preconditioner.
    class Ilu : public Preconditioner
    {
    public:
      Ilu(const LinearSystem &system, const unsigned int overlap)
        : system(system)
        , overlap(static_cast<int>(overlap))
      {
      }

      void renew() override
      {
        schwarz.reset();
        matrix = system.matrix();
        schwarz = std::make_unique<Ifpack_AdditiveSchwarz<Ifpack_ILU>>(
          const_cast<Epetra_CrsMatrix *>(&matrix->storage->epetra()), overlap);
        Teuchos::ParameterList options;
        // Restricted Schwarz, as in PETSc: a shared node takes its owner's value alone.
        options.set("schwarz: combine mode", "Zero");
        options.set("schwarz: compute condest", false);
        // On a tiny closed mesh ILU is exact, and would meet the pressure's zero pivot.
        options.set("fact: relative threshold", 1 + 1e-8);
        schwarz->SetParameters(options);
        schwarz->Initialize();
        schwarz->Compute();
      }

      void vmult(Vector &z, Vector &r) const override
      {
        EpetraView result(matrix->storage->epetra(), z.data());
        schwarz->ApplyInverse(EpetraView(matrix->storage->epetra(), r.data()), result);
      }

    private:
      const LinearSystem &system;
      int overlap;
      std::shared_ptr<const TrilinosMatrix> matrix;
      std::unique_ptr<Ifpack_Preconditioner> schwarz;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_ilu(const LinearSystem &system, const unsigned int overlap)
  {
    return std::make_unique<Ilu>(system, overlap);
  }
} // namespace vms
