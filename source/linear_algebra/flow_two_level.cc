#include <vms/base/flush_to_zero.h>
#include <vms/base/timer.h>
#include <vms/linear_algebra/block_levels.h>
#include <vms/linear_algebra/projection.h>
#include <vms/linear_algebra/sub_cell_transfer.h>

#include <optional>

namespace vms
{
  namespace
  {
    /// The default preconditioner of a flow. ILU damps errors of a cell's size, but one that spans
    /// the domain would take it many iterations. So a coarse level goes first, and Schwarz with
    /// block ILU then works on the residual that is left.
    ///
    /// In a short time step only the pressure reaches far, and a Projection is coarse level enough.
    /// In a long one, or a steady solve, the velocity does too, and needs a CoarseLevel.
    class FlowTwoLevel : public Preconditioner
    {
    public:
      FlowTwoLevel(const FlowSystem &system, const bool is_all_coarsened)
        : system(system)
        , nodes(system.nodes())
        , levels(system,
                 SubCellTransfer::serves(nodes) ? node_graph(sub_cells(nodes)) : node_graph(nodes),
                 is_all_coarsened)
        , residual(nodes.halo.n_local())
        , first(residual)
        , second(residual)
        , product(residual)
      {
        if (SubCellTransfer::serves(nodes))
          transfer.emplace(nodes);
      }

      void renew() override
      {
        // At a fixed step, the pressure's model changes far more slowly than the matrix.
        constexpr unsigned int renewals_per_projection = 4;
        if (system.sigma() != projection_sigma || ++n_kept == renewals_per_projection)
          projection.reset();

        levels.renew(
          [&](const auto &add)
          { transfer ? system.for_each_sub_cell_matrix(add) : system.for_each_cell_matrix(add); });
        if (levels.coarse_level || projection)
          return;
        const TimedSection timed("renewal: pressure level");
        projection.emplace(nodes.halo, system.pressure_model());
        projection_sigma = system.sigma();
        n_kept = 0;
      }

      void vmult(Vector &z, Vector &r) const override
      {
        [[maybe_unused]] const FlushToZero flush;
        const std::size_t n = nodes.halo.n_owned;
        to_quads(r.data(), nodes.n_components, n, residual.data());
        if (projection)
          projection->vmult(first, residual);
        else
        {
          const TimedSection timed("preconditioner: coarse levels");
          std::fill(first.begin(), first.end(), Quad{});
          levels.coarse_level->correct(first.data(), residual.data());
        }
        system.rough_constrain(first);
        system.rough_vmult(product, first);
        combine(transfer ? second.data() : levels.schwarz.values(), residual.data(), -1,
                product.data(), n);
        sum_of_quads(first.data(), smooth(), nodes.n_components, n, z.data());
      }

      /// The product with the first part of z is known.
      bool multiply_last_result(Vector &result) const override
      {
        [[maybe_unused]] const FlushToZero flush;
        if (!system.is_picard())
          return false;
        if (!transfer)
          std::copy_n(levels.schwarz.values(), nodes.halo.n_owned, second.begin());
        system.rough_constrain(second);
        system.rough_vmult(residual, second);
        sum_of_quads(product.data(), residual.data(), nodes.n_components, nodes.halo.n_owned,
                     result.data());
        return true;
      }

    private:
      /// The correction for the residual that is left.
      const Quad *smooth() const
      {
        if (transfer)
        {
          transfer->transpose_vmult(residual, second);
          system.rough_constrain(residual);
          std::copy_n(residual.begin(), nodes.halo.n_owned, levels.schwarz.values());
        }
        {
          const TimedSection timed("preconditioner: block ILU");
          levels.schwarz.solve();
        }
        if (!transfer)
          return levels.schwarz.values();
        std::copy_n(levels.schwarz.values(), nodes.halo.n_owned, residual.begin());
        transfer->vmult(second, residual);
        return second.data();
      }

      const FlowSystem &system;
      const NodeMap &nodes;
      BlockLevels<4> levels;
      std::optional<SubCellTransfer> transfer;
      std::optional<Projection> projection;

      double projection_sigma = 0;
      unsigned int n_kept = 0;
      mutable RoughVector residual, first, second, product;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_flow_two_level(const FlowSystem &system,
                                                      const bool is_all_coarsened)
  {
    return std::make_unique<FlowTwoLevel>(system, is_all_coarsened);
  }
} // namespace vms
