#pragma once

#include <vms/assembly/batch.h>
#include <vms/assembly/batch_evaluation.h>

#include <deal.II/base/point.h>

#include <unordered_map>

namespace vms
{
  /// The maps from the reference cell, batch by batch.
  template <int dim, unsigned int degree, typename Real>
  class BatchMaps
  {
    using Lanes = LanesOf<Real>;
    using Evaluation = BatchEvaluation<dim, degree, Lanes>;
    static constexpr unsigned int n_points = Evaluation::n_points;

    /// Shapes that differ by less than this share count as the same.
    static constexpr Real rounding = std::is_same_v<Real, double> ? 1e-11 : 1e-5;

  public:
    /// The coordinates are a field like any other, so the same evaluation gives their derivatives.
    [[gnu::flatten]] void add(const Batch<Real, Layout<dim>::n_components, n_points> &cells,
                              const dealii::Point<dim> *points)
    {
      Evaluation x{};
      Lanes is_used(0.);
      for (unsigned int lane = 0; lane < Lanes::size; ++lane)
      {
        const dealii::Point<dim> *own = points + std::size_t(cells.cell(lane)) * n_points;
        for (unsigned int i = 0; i < n_points; ++i)
          for (unsigned int d = 0; d < dim; ++d)
            lane_of(x.values[d][i], lane) = Real(own[i][d] - own[0][d]);
        lane_of(is_used, lane) = lane < cells.n_cells ? 1 : 0;
      }
      BoxMap<dim, Lanes> box{{}, is_used};
      for (unsigned int d = 0; d < dim; ++d)
      {
        box.inverse_size[d] = 1. / x.values[d][n_points - 1];
        box.determinant *= x.values[d][n_points - 1];
      }
      x.evaluate();

      bool is_box = true;
      std::array<CurvedMap<dim, Lanes>, n_points> maps;
      for (unsigned int q = 0; q < n_points; ++q)
      {
        Tensor<2, dim, Lanes> jacobian;
        for (unsigned int d = 0; d < dim; ++d)
        {
          jacobian[d] = x.reference_gradient(d, q);
          for (unsigned int a = 0; a < dim; ++a)
            is_box &= xsimd::all(abs(jacobian[d][a] * box.inverse_size[d] - (a == d ? 1. : 0.)) <
                                 Lanes(rounding));
        }
        maps[q] = {invert(jacobian), {}, is_used * determinant(jacobian)};
        // The Laplacian of x is zero: those of xi must cancel what second derivatives alone give.
        maps[q].laplace_xi = -(maps[q].inverse * x.fields(maps[0], q).laplace_u);
      }

      indices.push_back({is_box, is_box ? box_maps.size() : place_of(maps)});
      if (is_box)
        box_maps.push_back(box);
    }

    void finish()
    {
      curved_maps.shrink_to_fit();
      place_by_fingerprint = {};
    }

    /// Runs work(map) with all its calls inlined, once compiled for each kind of map.
    template <typename Work>
    [[gnu::flatten, gnu::noinline]] void with(const unsigned int batch, const Work &work) const
    {
      if (indices[batch].is_box)
        work(box_maps[indices[batch].place]);
      else
        work(curved_maps[indices[batch].place]);
    }

  private:
    /// The layers of an extruded mesh are alike, and share their maps.
    [[gnu::noinline]] std::size_t place_of(const std::array<CurvedMap<dim, Lanes>, n_points> &maps)
    {
      double fingerprint = 0;
      for (unsigned int lane = 0; lane < Lanes::size; ++lane)
        fingerprint +=
          (lane + 2) *
          lane_of(maps[0].inverse[0][1] * maps[0].inverse[1][1] * maps[0].determinant, lane);

      // Equal Jacobians at all points make equal cells.
      const auto [entry, is_new] =
        place_by_fingerprint.try_emplace(float(fingerprint), curved_maps.size());
      bool is_same = !is_new;
      for (unsigned int q = 0; q < n_points && is_same; ++q)
      {
        const CurvedMap<dim, Lanes> &other = curved_maps[entry->second + q];
        Lanes difference(0.), size(0.);
        for (unsigned int d = 0; d < dim; ++d)
        {
          const auto gap = maps[q].inverse[d] - other.inverse[d];
          difference += gap * gap;
          size += other.inverse[d] * other.inverse[d];
        }
        is_same = xsimd::all(
          (difference <= (rounding * rounding) * size) &
          (abs(maps[q].determinant - other.determinant) <= (10 * rounding) * other.determinant));
      }
      if (!is_same)
      {
        entry->second = curved_maps.size();
        curved_maps.insert(curved_maps.end(), maps.begin(), maps.end());
      }
      return entry->second;
    }

    struct Index
    {
      bool is_box;
      std::size_t place;
    };

    std::vector<Index> indices;
    Aligned<BoxMap<dim, Lanes>> box_maps;
    Aligned<CurvedMap<dim, Lanes>> curved_maps;
    std::unordered_map<float, std::size_t> place_by_fingerprint;
  };
} // namespace vms
