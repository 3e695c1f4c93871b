#include <vms/base/flush_to_zero.h>
#include <vms/base/timer.h>
#include <vms/linear_algebra/coarse_level.h>
#include <vms/linear_algebra/projection.h>
#include <vms/linear_algebra/schwarz.h>
#include <vms/linear_algebra/sub_cell_transfer.h>

#include <optional>

namespace vms
{
  namespace
  {
    /// The default preconditioner. ILU damps errors of a cell's size, but one that spans the domain
    /// would take it many iterations. So a coarse level goes first, and Schwarz with block ILU then
    /// works on the residual that is left.
    ///
    /// In a short time step only the pressure reaches far, and a Projection is coarse level enough.
    /// In a long one, or a steady solve, the velocity does too, and needs a CoarseLevel.
    class TwoLevel : public Preconditioner
    {
    public:
      TwoLevel(const LinearSystem &system, const bool for_velocity_too)
        : system(system)
        , nodes(system.nodes())
        , for_velocity_too(for_velocity_too)
        , schwarz(nodes.halo,
                  SubCellTransfer::serves(nodes) ? node_graph(sub_cells(nodes)) : node_graph(nodes),
                  nodes.n_components)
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
        coarse_level.reset();

        schwarz.clear();
        const auto add = [&](const CellMatrix &cell) { schwarz.add(cell); };
        transfer ? system.for_each_sub_cell_matrix(add) : system.for_each_cell_matrix(add);
        schwarz.compress();
        if (for_velocity_too)
          make_coarse_level();
        {
          const TimedSection timed("renewal: block ILU");
          schwarz.factorise(for_velocity_too);
        }
        if (for_velocity_too || projection)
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
          coarse_level->correct(first.data(), residual.data());
        }
        system.constrain(first);
        system.vmult(product, first);
        combine(transfer ? second.data() : schwarz.values(), residual.data(), -1, product.data(),
                n);
        sum_of_quads(first.data(), smooth(), nodes.n_components, n, z.data());
      }

      /// The product with the first part of z is known.
      bool multiply_last_result(Vector &result) const override
      {
        [[maybe_unused]] const FlushToZero flush;
        if (!system.is_picard())
          return false;
        if (!transfer)
          std::copy_n(schwarz.values(), nodes.halo.n_owned, second.begin());
        system.constrain(second);
        system.vmult(residual, second);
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
          system.constrain(residual);
          std::copy_n(residual.begin(), nodes.halo.n_owned, schwarz.values());
        }
        {
          const TimedSection timed("preconditioner: block ILU");
          schwarz.solve();
        }
        if (!transfer)
          return schwarz.values();
        std::copy_n(schwarz.values(), nodes.halo.n_owned, residual.begin());
        transfer->vmult(second, residual);
        return second.data();
      }

      void make_coarse_level()
      {
        const TimedSection timed("renewal: coarse levels");
        if (!edges)
        {
          const Graph graph = edge_graph(nodes);
          edges = {graph.start, graph.columns, Aligned<double>(graph.columns.size(), 1)};
          for (unsigned int &column : edges->columns)
            column = schwarz.overlap.local(nodes.halo.global(column));
        }

        // A prescribed velocity has a diagonal entry only so that ILU can run. It must not stiffen
        // its free neighbours in a sum, but one of prescribed nodes alone must stay regular.
        constexpr float kept_share = 1e-3;
        std::array<RoughVector, 3> projector;
        for (unsigned int d = 0; d < nodes.dim; ++d)
        {
          Quad unit{};
          unit[d] = 1;
          projector[d].assign(residual.size(), unit);
          system.constrain(projector[d]);
        }
        const auto for_each_in_row =
          [&](const unsigned int row, const CoarseLevel::Finer::Visitor &visit)
        {
          schwarz.for_each_in_row(row,
                                  [&](const unsigned int column, const Block &block)
                                  {
                                    if (column != row)
                                      return visit(column, block);
                                    Block diagonal = block;
                                    for (unsigned int i = 0; i < nodes.dim; ++i)
                                      for (unsigned int j = 0; j < nodes.dim; ++j)
                                        for (unsigned int k = 0; k < nodes.dim; ++k)
                                          diagonal[4 * i + j] -=
                                            (1 - kept_share) *
                                            ((i == k ? 1.F : 0.F) - projector[k][row][i]) *
                                            block[4 * k + j];
                                    visit(column, diagonal);
                                  });
        };

        std::vector<unsigned int> undetermined;
        for (const std::size_t unknown : system.undetermined_unknowns())
          undetermined.push_back(unknown / nodes.n_components);
        coarse_level.emplace(
          CoarseLevel::Finer{schwarz.overlap, for_each_in_row, *edges, undetermined}, nodes.dim);
      }

      const LinearSystem &system;
      const NodeMap &nodes;
      const bool for_velocity_too;
      Schwarz schwarz;
      std::optional<SubCellTransfer> transfer;
      std::optional<Projection> projection;
      std::optional<CoarseLevel> coarse_level;
      std::optional<SparseRows<double>> edges;
      double projection_sigma = 0;
      unsigned int n_kept = 0;
      mutable RoughVector residual, first, second, product;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_two_level(const LinearSystem &system,
                                                 const bool for_velocity_too)
  {
    return std::make_unique<TwoLevel>(system, for_velocity_too);
  }
} // namespace vms
