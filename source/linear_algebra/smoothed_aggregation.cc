#include <vms/linear_algebra/smoothed_aggregation.h>

#include <Epetra_FECrsMatrix.h>
#include <Epetra_MpiComm.h>
#include <ml_MultiLevelPreconditioner.h>
#include <ml_rap.h>

namespace vms
{
  namespace
  {
    SparseRows<double> rows_of(ML_Operator &matrix, MPI_Comm comm)
    {
      // ML numbers other ranks' columns after its own, and can fetch their values.
      ML_CommInfoOP *pattern = matrix.getrow->pre_comm;
      std::vector<double> global(
        matrix.invec_leng + 1 +
        (pattern != nullptr ? ML_CommInfoOP_Compute_TotalRcvLength(pattern) : 0));
      std::iota(global.begin(), global.end(), double(mpi::offset(matrix.invec_leng, comm)));
      if (pattern != nullptr)
        ML_exchange_bdry(global.data(), pattern, matrix.invec_leng, matrix.comm, ML_OVERWRITE,
                         nullptr);

      SparseRows<double> rows;
      std::vector<int> columns(global.size());
      std::vector<double> values(global.size());
      for (int row = 0, length = 0; row < matrix.outvec_leng; ++row)
      {
        while (ML_Operator_Getrow(&matrix, 1, &row, int(columns.size()), columns.data(),
                                  values.data(), &length) == 0)
        {
          columns.resize(2 * columns.size());
          values.resize(columns.size());
        }
        for (int k = 0; k < length; ++k)
          rows.add(std::lround(global[columns[k]]), values[k]);
        rows.end_row();
      }
      return rows;
    }

    void add_share(const Halo &halo, const SparseRows<double> &share, Epetra_FECrsMatrix &matrix)
    {
      std::vector<int> columns;
      for (unsigned int row = 0; row < share.n_rows(); ++row)
      {
        columns.clear();
        share.for_each_in_row(row, [&](const unsigned int column, double)
                              { columns.push_back(halo.global(column)); });
        if (!columns.empty())
          matrix.InsertGlobalValues(int(halo.global(row)), int(columns.size()),
                                    &share.values[share.start[row]], columns.data());
      }
      matrix.GlobalAssemble();
    }
  } // namespace

  std::vector<AggregationLevel> smoothed_aggregation(const Halo &halo,
                                                     const SparseRows<double> &share,
                                                     const unsigned int coarsest_size)
  {
    const Epetra_MpiComm comm(halo.comm);
    Epetra_FECrsMatrix matrix(Copy, Epetra_Map(int(halo.n_global), int(halo.n_owned), 0, comm), 0);
    add_share(halo, share, matrix);

    Teuchos::ParameterList options;
    ML_Epetra::SetDefaults("SA", options);
    options.set("ML output", 0);
    options.set("max levels", halo.n_global > coarsest_size ? 12 : 1);
    options.set("aggregation: type", "Uncoupled");

    // Weaker couplings are ignored, so that stretched cells are coarsened along their short side.
    options.set("aggregation: threshold", 0.05);
    options.set("coarse: max size", int(coarsest_size));
    options.set("initialize random seed", true);

    // Its smoothers are never run, but these make it estimate the eigenvalues and factorise
    // nothing.
    options.set("smoother: type", "Chebyshev");
    options.set("coarse: type", "Jacobi");
    const ML_Epetra::MultiLevelPreconditioner hierarchy(matrix, options);

    const ML &ml = *hierarchy.GetML();
    std::vector<AggregationLevel> levels(ml.ML_num_actual_levels);
    for (std::size_t k = 0; k < levels.size(); ++k)
    {
      levels[k].matrix = rows_of(ml.Amat[k], halo.comm);
      levels[k].largest_eigenvalue = ml.Amat[k].lambda_max;
      if (k + 1 < levels.size())
        levels[k].prolongation = rows_of(ml.Pmat[k + 1], halo.comm);
    }
    return levels;
  }
} // namespace vms
