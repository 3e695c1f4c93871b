#include <vms/linear_algebra/epetra.h>
#include <vms/linear_algebra/multigrid.h>

#include <ml_MultiLevelPreconditioner.h>

namespace vms
{
  struct Multigrid::Hierarchy
  {
    std::unique_ptr<TrilinosMatrix> matrix;
    std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> ml;
  };

  Multigrid::Multigrid(const Halo &halo, const Graph &graph, const std::vector<double> &values)
    : hierarchy(std::make_unique<Hierarchy>())
  {
    hierarchy->matrix = std::make_unique<TrilinosMatrix>(halo, graph, 1);
    hierarchy->matrix->add(graph, values);
    hierarchy->matrix->compress();

    Teuchos::ParameterList options;
    ML_Epetra::SetDefaults("SA", options);
    options.set("ML output", 0);
    options.set("max levels", 12);
    options.set("aggregation: type", "Uncoupled");
    // Weaker couplings are ignored, so that stretched cells are coarsened along their short side.
    options.set("aggregation: threshold", 0.05);
    // A polynomial smoother is the same on any number of ranks. It damps the eigenvalues down to a
    // tenth of the largest, and leaves the rest to the next level.
    options.set("smoother: type", "Chebyshev");
    options.set("smoother: sweeps", 2);
    options.set("smoother: Chebyshev alpha", 10.);
    // A direct solve of this size costs less than another level.
    options.set("coarse: max size", 200);
    options.set("initialize random seed", true);
    hierarchy->ml = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(
      hierarchy->matrix->storage->epetra(), options);
  }

  Multigrid::~Multigrid() = default;

  void Multigrid::vmult(double *x, const double *b) const
  {
    const Epetra_CrsMatrix &matrix = hierarchy->matrix->storage->epetra();
    EpetraView result(matrix, x);
    hierarchy->ml->ApplyInverse(EpetraView(matrix, b), result);
  }
} // namespace vms
