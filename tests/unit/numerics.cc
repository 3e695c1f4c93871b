#include <vms/linear_algebra/block_ilu.h>
#include <vms/output/signal.h>
#include <vms/time/bdf.h>

#include <gtest/gtest.h>

#include <cmath>

namespace vms
{
  namespace
  {
    TEST(Numerics, UnequalStepsDifferentiateAndExtrapolateAParabolaExactly)
    {
      const auto u = [](const double t) { return 1 + t + 3 * t * t; };
      const Bdf bdf({0.3}, 0.5);
      EXPECT_NEAR(bdf.sigma * u(0.5) - bdf.history[0] * u(0) - bdf.history[1] * u(-0.3), 4, 1e-14);
      const auto w = extrapolation({0.3, 0.1}, 0.5, 3);
      EXPECT_NEAR(w[0] * u(0) + w[1] * u(-0.3) + w[2] * u(-0.4), u(0.5), 1e-13);
    }

    TEST(Numerics, BlockIluSolvesATridiagonalMatrixToItsThreeDigits)
    {
      constexpr unsigned int n = 9;
      Graph graph;
      for (unsigned int i = 0; i < n; ++i)
      {
        graph.columns.insert(graph.columns.end(), {std::max(i, 1U) - 1, i, std::min(i + 1, n - 1)});
        graph.end_row();
      }
      BlockIlu<4> ilu(graph);
      ilu.clear();
      Aligned<Quad> x(n);
      for (unsigned int i = 0; i < n; ++i)
        ilu.for_each_in_row(i,
                            [&](const unsigned int j, BlockOf<4> &block)
                            {
                              for (unsigned int k = 0; k < 16; ++k)
                              {
                                block[k] = float(std::sin(k + 3 * i + 7 * j) +
                                                 (i == j && k % 5 == 0 ? 8 : 0));
                                x[i][k / 4] += block[k] * float(std::cos(4 * j + k % 4));
                              }
                            });
      ilu.factorise(4, 1.0001F);
      ilu.solve(x.data());
      for (unsigned int k = 0; k < 4 * n; ++k)
        EXPECT_NEAR(x[k / 4][k % 4], std::cos(k), 4e-3);
    }

    TEST(Numerics, ASignalGivesItsPeriodAndMean)
    {
      Signal signal;
      for (int k = 0; k < 400; ++k)
      {
        signal.times.push_back(0.031 * k);
        signal.values.push_back(2 + std::sin(2 * M_PI * 0.031 * k / 1.7));
      }
      const auto crossings = signal.upward_crossings();
      EXPECT_NEAR((crossings.back() - crossings.front()) / double(crossings.size() - 1), 1.7, 1e-4);
      EXPECT_NEAR(signal.mean(crossings.front(), crossings.back()), 2, 1e-4);
      EXPECT_NEAR(signal.highest(), 3, 1e-3);
    }
  } // namespace
} // namespace vms
