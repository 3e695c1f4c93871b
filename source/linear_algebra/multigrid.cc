#include <vms/linear_algebra/multigrid.h>
#include <vms/linear_algebra/smoothed_aggregation.h>

namespace vms
{
  namespace
  {
    /// The finest level costs most, and ILU smooths after it anyway.
    unsigned int smoother_degree(const std::size_t level)
    {
      return level == 0 ? 1 : 2;
    }

    SparseRows<double> transposed(const SparseRows<double> &rows, const unsigned int n_columns)
    {
      SparseRows<double> result{std::vector<std::size_t>(n_columns + 1), rows.columns, rows.values};
      for (const unsigned int column : rows.columns)
        ++result.start[column];
      std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
      for (unsigned int row = rows.n_rows(); row-- > 0;)
        rows.for_each_in_row(row,
                             [&](const unsigned int column, const double value)
                             {
                               const std::size_t k = --result.start[column];
                               result.columns[k] = row;
                               result.values[k] = value;
                             });
      return result;
    }
  } // namespace

  Multigrid::Multigrid(const Halo &halo, const SparseRows<double> &share)
  {
    auto made = smoothed_aggregation(halo, share, Replica::threshold(halo.comm));
    prepare_last_level(made.back().matrix, halo.comm);
    levels.resize(made.size());
    for (std::size_t k = 0; k < levels.size(); ++k)
    {
      Level &level = levels[k];
      SparseRows<double> &matrix = made[k].matrix;
      std::vector<unsigned int> needed = matrix.columns;
      if (k > 0)
        needed.insert(needed.end(), made[k - 1].prolongation.columns.begin(),
                      made[k - 1].prolongation.columns.end());
      level.halo = Halo(matrix.n_rows(), std::move(needed), halo.comm);
      for (auto *values :
           {&level.x, &level.b, &level.residual, &level.step, &level.inverse_diagonal})
        values->resize(SlicedMatrix::padded(level.halo.n_local() + 1));

      matrix.localise(level.halo);
      level.matrix = SlicedMatrix(matrix);
      level.largest_eigenvalue = made[k].largest_eigenvalue;
      for (unsigned int row = 0; row < matrix.n_rows(); ++row)
        matrix.for_each_in_row(row,
                               [&](const unsigned int column, const double value)
                               {
                                 if (column == row && value != 0)
                                   level.inverse_diagonal[row] = float(1 / value);
                               });
      if (k == 0)
        continue;

      SparseRows<double> &prolongation = made[k - 1].prolongation;
      prolongation.localise(level.halo);
      levels[k - 1].prolongation = SlicedMatrix(prolongation);
      levels[k - 1].restriction = SlicedMatrix(transposed(prolongation, level.halo.n_local()));
      made[k - 1] = {};
    }
    if (!replica)
      levels.back().largest_eigenvalue = 2; // Gershgorin's bound for a Laplacian.
  }

  void Multigrid::prepare_last_level(const SparseRows<double> &matrix, MPI_Comm comm)
  {
    // ML stops early where no coupling is strong. Smoothing is then enough.
    constexpr unsigned int most_thresholds = 4;
    const unsigned int n = std::lround(mpi::sum(matrix.n_rows(), comm));
    if (n > most_thresholds * Replica::threshold(comm))
      return;

    replica.emplace(matrix.n_rows(), comm);
    whole.resize(n);
    const SparseRows<double> all = matrix.replicated(comm);
    if (mpi::size(comm) > 1 && n > Replica::threshold(MPI_COMM_SELF))
    {
      serial = std::make_unique<Multigrid>(Halo(n, {}, MPI_COMM_SELF), all);
      return;
    }
    std::vector<double> dense(std::size_t(n) * n);
    for (std::size_t row = 0; row < n; ++row)
      all.for_each_in_row(row, [&](const unsigned int column, const double value)
                          { dense[row * n + column] += value; });
    inverse.emplace(std::move(dense), n);
  }

  void Multigrid::Level::find_residual() const
  {
    halo.update(x.data(), 1);
    matrix.vmult(residual.data(), b.data(), -1, x.data());
  }

  void Multigrid::Level::smooth(const bool from_zero, const unsigned int degree) const
  {
    // It damps the eigenvalues from a little above the estimate of the largest down to a fifth of
    // that, and leaves the rest to the next level.
    const double upper = 1.1 * largest_eigenvalue, lower = largest_eigenvalue / 5;
    const double centre = (upper + lower) / 2, half_width = (upper - lower) / 2;
    double rho = half_width / centre;
    if (from_zero)
      std::fill(x.begin(), x.end(), 0);
    for (unsigned int k = 0; k < degree; ++k)
    {
      const bool is_zero = from_zero && k == 0;
      if (!is_zero)
        find_residual();
      const double before = std::exchange(rho, k == 0 ? rho : 1 / (2 * centre / half_width - rho));
      smoothing_step(x.data(), step.data(), float(k == 0 ? 0 : rho * before),
                     float(k == 0 ? 1 / centre : 2 * rho / half_width), inverse_diagonal.data(),
                     (is_zero ? b : residual).data(), halo.n_owned);
    }
  }

  void Multigrid::solve_last_level() const
  {
    const Level &level = levels.back();
    if (!replica)
      return level.smooth(true, 2);
    replica->gather(level.b.data(), whole.data());
    inverse ? inverse->vmult(whole.data(), whole.data()) :
              serial->vmult(whole.data(), whole.data());
    replica->take_owned(whole.data(), level.x.data());
  }

  void Multigrid::vmult(float *x, const float *b) const
  {
    std::copy_n(b, levels[0].halo.n_owned, levels[0].b.begin());
    for (std::size_t k = 0; k + 1 < levels.size(); ++k)
    {
      const Level &fine = levels[k], &coarse = levels[k + 1];
      fine.smooth(true, smoother_degree(k));
      fine.find_residual();
      fine.restriction.vmult(coarse.b.data(), nullptr, 1, fine.residual.data());
      coarse.halo.reduce(coarse.b.data(), 1);
    }
    solve_last_level();
    for (std::size_t k = levels.size() - 1; k-- > 0;)
    {
      const Level &fine = levels[k], &coarse = levels[k + 1];
      coarse.halo.update(coarse.x.data(), 1);
      fine.prolongation.vmult(fine.x.data(), fine.x.data(), 1, coarse.x.data());
      fine.smooth(false, smoother_degree(k));
    }
    std::copy_n(levels[0].x.begin(), levels[0].halo.n_owned, x);
  }
} // namespace vms
