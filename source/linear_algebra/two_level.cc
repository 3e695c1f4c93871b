#include <vms/base/flush_to_zero.h>
#include <vms/base/timer.h>
#include <vms/linear_algebra/block_levels.h>

namespace vms
{
  namespace
  {
    /// The default preconditioner of any system but a flow alone: a coarse level if there is one,
    /// and then Schwarz with block ILU on the residual that is left.
    template <std::size_t size>
    class TwoLevel : public Preconditioner
    {
    public:
      TwoLevel(const LinearSystem &system, const bool is_coarsened)
        : system(system)
        , levels(system, node_graph(system.nodes()), is_coarsened)
      {
      }

      void renew() override
      {
        levels.renew([&](const auto &add) { system.for_each_cell_matrix(add); });
      }

      void vmult(Vector &z, Vector &r) const override
      {
        [[maybe_unused]] const FlushToZero flush;
        const std::size_t n = system.nodes().n_owned_unknowns();
        auto *const rough = reinterpret_cast<float *>(levels.schwarz.values());
        std::copy_n(r.begin(), n, rough);
        std::fill(z.begin(), z.end(), 0);
        if (levels.coarse_level)
        {
          const TimedSection timed("preconditioner: coarse levels");
          first.assign(n / size, {});
          levels.coarse_level->correct(first.data(), levels.schwarz.values());
          std::copy_n(floats(first), n, z.begin());
          system.constrain(z);
          product.resize(z.size());
          system.vmult(product, z);
          for (std::size_t k = 0; k < n; ++k)
            rough[k] = float(r[k] - product[k]);
        }
        const TimedSection timed("scalars: ILU");
        levels.schwarz.solve();
        for (std::size_t k = 0; k < n; ++k)
          z[k] += rough[k];
      }

    private:
      const LinearSystem &system;
      BlockLevels<size> levels;
      mutable Aligned<NodeValues<size>> first;
      mutable Vector product;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_two_level(const LinearSystem &system,
                                                 const bool is_all_coarsened)
  {
    if (const auto *flow = dynamic_cast<const FlowSystem *>(&system))
      return make_flow_two_level(*flow, is_all_coarsened);
    switch (system.nodes().n_components)
    {
      case 1:
        return std::make_unique<TwoLevel<1>>(system, is_all_coarsened);
      case 4:
        return std::make_unique<TwoLevel<4>>(system, is_all_coarsened);
      case 5:
        return std::make_unique<TwoLevel<5>>(system, is_all_coarsened);
      default:
        return std::make_unique<TwoLevel<most_components>>(system, is_all_coarsened);
    }
  }
} // namespace vms
