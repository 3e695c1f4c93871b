#include <vms/base/mpi.h>
#include <vms/base/timer.h>
#include <vms/linear_algebra/multigrid.h>
#include <vms/linear_algebra/schwarz.h>
#include <vms/linear_algebra/sub_cell_transfer.h>
#include <vms/weak_form/layout.h>

#include <numeric>
#include <optional>

namespace vms
{
  namespace
  {
    /// The default preconditioner. ILU damps errors of a cell's size, but a pressure error that
    /// spans the domain would take it many iterations. So this first makes a projection step, as a
    /// fractional-step method would, with one multigrid cycle for the pressure's Poisson equation.
    /// Schwarz with block ILU then works on the residual that is left.
    class TwoLevel : public Preconditioner
    {
    public:
      TwoLevel(const LinearSystem &system, const bool on_sub_cells)
        : system(system)
        , halo(system.nodes().halo)
        , schwarz(system, on_sub_cells)
        , source(halo.n_local())
        , pressure(halo.n_local())
        , remainder(system.nodes().zero_vector())
      {
        if (on_sub_cells)
          transfer.emplace(system.nodes());
      }

      void renew() override
      {
        // At a fixed step, the pressure level changes far more slowly than the matrix.
        constexpr unsigned int renewals_per_pressure_level = 4;
        const bool is_kept = system.sigma() > 0 && system.sigma() == model_sigma &&
                             ++n_kept < renewals_per_pressure_level;
        if (!is_kept)
        {
          multigrid.reset();
          model = {};
        }
        schwarz.renew();
        if (is_kept)
          return;

        const TimedSection timed("renewal: pressure level");
        model = system.pressure_model();
        multigrid = std::make_unique<Multigrid>(halo, model.graph, model.laplacian);
        model.laplacian = std::vector<double>();
        model_sigma = system.sigma();
        n_kept = 0;
      }

      void vmult(Vector &z, Vector &r) const override
      {
        if (system.nodes().dim == 2)
          project<2>(z, r);
        else
          project<3>(z, r);
        system.vmult(remainder, z);
        combine(remainder.data(), -1, {1}, {r.data()}, system.nodes().n_owned_unknowns());
        if (!transfer)
          return schwarz.vmult_add(z, remainder);

        transfer->transpose_vmult(sub_cell_residual, remainder);
        system.constrain(sub_cell_residual);
        std::fill(remainder.begin(), remainder.end(), 0);
        schwarz.vmult_add(remainder, sub_cell_residual);
        transfer->vmult_add(z, remainder);
      }

    private:
      template <int dim>
      void project(Vector &z, Vector &r) const
      {
        const TimedSection timed("preconditioner: projection");
        constexpr std::size_t width = Layout<dim>::n_components;
        const Graph &graph = model.graph;

        halo.update(r.data(), width);
        for (unsigned int i = 0; i < graph.n_rows(); ++i)
        {
          std::array<double, dim> sums{};
          for (std::size_t k = graph.start[i]; k < graph.start[i + 1]; ++k)
            for (unsigned int d = 0; d < dim; ++d)
              sums[d] += model.divergence[k][d] * r[graph.columns[k] * width + d];
          source[i] = std::accumulate(sums.begin(), sums.end(),
                                      i < halo.n_owned ? Layout<dim>::pressure(r, i) : 0.);
        }
        halo.reduce(source.data(), 1);
        {
          const TimedSection timed_cycle("preconditioner: multigrid");
          multigrid->vmult(pressure.data(), source.data());
        }
        halo.update(pressure.data(), 1);

        for (unsigned int i = 0; i < graph.n_rows(); ++i)
        {
          std::array<double, dim> sums{};
          for (std::size_t k = graph.start[i]; k < graph.start[i + 1]; ++k)
            for (unsigned int d = 0; d < dim; ++d)
              sums[d] += model.gradient[k][d] * (pressure[graph.columns[k]] - pressure[i]);
          std::copy(sums.begin(), sums.end(), &z[i * width]);
          Layout<dim>::pressure(z, i) = i < halo.n_owned ? pressure[i] : 0;
        }
        halo.reduce(z.data(), width);
      }

      const LinearSystem &system;
      const Halo &halo;
      Schwarz schwarz;
      std::optional<SubCellTransfer> transfer;
      PressureModel model;
      double model_sigma = 0;
      unsigned int n_kept = 0;
      std::unique_ptr<Multigrid> multigrid;
      mutable Vector source, pressure, remainder, sub_cell_residual;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_two_level(const LinearSystem &system,
                                                 const bool on_sub_cells)
  {
    return std::make_unique<TwoLevel>(system, on_sub_cells);
  }
} // namespace vms
