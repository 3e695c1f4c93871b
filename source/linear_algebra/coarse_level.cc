#include <vms/linear_algebra/coarse_level.h>
#include <vms/linear_algebra/dense_inverse.h>
#include <vms/linear_algebra/schwarz.h>

#include <optional>

namespace vms
{
  /// Solves the equations of one level roughly: by a multigrid cycle, by a dense inverse if they
  /// are few, or by handing each rank a copy of them.
  template <std::size_t size>
  class CoarseLevel<size>::Solver
  {
  public:
    /// The rows have global columns. Without @p may_coarsen, a large level is only smoothed.
    Solver(SparseRows<Block> rows, SparseRows<double> edges, std::vector<unsigned int> undetermined,
           const NodeMap &unknowns, const bool may_coarsen, MPI_Comm comm)
      : halo(rows.n_rows(), rows.columns, comm)
      , matrix(std::move(rows))
      , unknowns(unknowns)
    {
      // The inverse of so many nodes is about as quick to apply as one more level.
      constexpr unsigned int most_dense_nodes = 40;
      if (mpi::size(comm) > 1 && (halo.n_global <= Replica::threshold(comm) || !may_coarsen))
      {
        for (unsigned int &node : undetermined)
          node += halo.first;
        replica.emplace(size * halo.n_owned, comm);
        serial = std::make_unique<Solver>(matrix.replicated(comm), edges.replicated(comm),
                                          mpi::gather_everywhere(undetermined, comm), unknowns,
                                          true, MPI_COMM_SELF);
        x.resize(halo.n_global);
      }
      else if (halo.n_global <= most_dense_nodes)
        invert(undetermined);
      else
      {
        matrix.localise(halo);
        edges.localise(halo);
        make_smoother();
        const auto for_each_in_row =
          [&](const unsigned int row, const typename Finer::Visitor &visit)
        { matrix.for_each_in_row(row, visit); };
        if (may_coarsen)
          coarser.emplace(Finer{halo, for_each_in_row, edges, undetermined}, unknowns);
      }
    }

    void solve(Node *result, const Node *b) const
    {
      if (replica)
      {
        replica->gather(reinterpret_cast<const float *>(b), floats(x));
        serial->solve(x.data(), x.data());
        replica->take_owned(floats(x), reinterpret_cast<float *>(result));
      }
      else if (inverse)
        inverse->vmult(reinterpret_cast<float *>(result), reinterpret_cast<const float *>(b));
      else
      {
        cycle(b);
        std::copy_n(x.begin(), halo.n_owned, result);
      }
    }

  private:
    void invert(const std::vector<unsigned int> &undetermined)
    {
      const std::size_t n = size * halo.n_global;
      std::vector<double> dense(n * n);
      for (std::size_t row = 0; row < halo.n_global; ++row)
        matrix.for_each_in_row(row,
                               [&](const std::size_t column, const Block &block)
                               {
                                 for (std::size_t k = 0; k < block.size(); ++k)
                                   dense[(size * row + k / size) * n + size * column + k % size] =
                                     block[k];
                               });

      // Stiffening one pressure row picks one of the solutions, and changes nothing else.
      for (const std::size_t node : undetermined)
        dense[(size * node + unknowns.pressure_component) * (n + 1)] *= 2;
      inverse.emplace(std::move(dense), n);
    }

    void make_smoother()
    {
      smoother.emplace(halo, Graph{matrix.start, matrix.columns}, unknowns.n_components);
      smoother->clear();
      smoother->add(matrix);
      smoother->compress();
      smoother->factorise(true);
      x.resize(halo.n_local());
    }

    /// A W-cycle. A constant on each aggregate is too crude for one visit to the next level.
    void cycle(const Node *b) const
    {
      Node *const r = smoother->values();
      const auto find_residual = [&]
      {
        halo.update(floats(x), size);
        block_residual<size>(r, b, matrix, x.data());
      };
      const auto smooth = [&]
      {
        smoother->solve();
        for (unsigned int node = 0; node < halo.n_owned; ++node)
          x[node] += r[node];
      };
      std::fill(x.begin(), x.end(), Node{});
      std::copy_n(b, halo.n_owned, r);
      smooth();
      for (unsigned int visit = 0; visit < 2; ++visit)
      {
        if (coarser)
        {
          find_residual();
          coarser->correct(x.data(), r);
        }
        find_residual();
        smooth();
      }
    }

    Halo halo;
    SparseRows<Block> matrix;
    const NodeMap &unknowns;
    std::optional<Replica> replica;
    std::unique_ptr<Solver> serial;
    std::optional<DenseInverse> inverse;
    std::optional<Schwarz<size>> smoother;
    std::optional<CoarseLevel> coarser;
    mutable Aligned<Node> x;
  };

  template <std::size_t size>
  CoarseLevel<size>::CoarseLevel(const Finer &finer, const NodeMap &unknowns)
    : aggregates(finer.halo.n_owned, finer.edges, unknowns.dim)
    , coarse_x(aggregates.members.n_rows())
    , coarse_r(coarse_x)
  {
    // Each finer node, ghosts too, learns the coarse node that it belongs to.
    MPI_Comm comm = finer.halo.comm;
    const unsigned int first = mpi::offset(coarse_x.size(), comm);
    Vector numbers(finer.halo.n_local());
    for (unsigned int node = 0; node < finer.halo.n_owned; ++node)
      numbers[node] = first + aggregates.of_node[node];
    finer.halo.update(numbers.data(), 1);
    std::vector<unsigned int> column_of(numbers.begin(), numbers.end());
    const Halo halo(coarse_x.size(), column_of, comm);
    for (unsigned int &column : column_of)
      column = halo.local(column);

    auto matrix = aggregates.sum<Block>(halo.n_local(),
                                        [&](const unsigned int row, const auto &visit)
                                        {
                                          finer.for_each_in_row(
                                            row, [&](const unsigned int column, const Block &block)
                                            { visit(column_of[column], block); });
                                        });
    auto edges = aggregates.sum<double>(halo.n_local(),
                                        [&](const unsigned int row, const auto &visit)
                                        {
                                          finer.edges.for_each_in_row(
                                            row,
                                            [&](const unsigned int column, const double value)
                                            {
                                              if (column < column_of.size())
                                                visit(column_of[column], value);
                                            });
                                        });
    for (auto *columns : {&matrix.columns, &edges.columns})
      for (unsigned int &column : *columns)
        column = halo.global(column);

    std::vector<unsigned int> undetermined = finer.undetermined;
    for (unsigned int &node : undetermined)
      node = aggregates.of_node[node];

    // A cycle visits each level twice as often as the one above, so the levels must shrink faster
    // than that.
    constexpr double least_shrinking = 2.1;
    solver = std::make_unique<Solver>(std::move(matrix), std::move(edges), undetermined, unknowns,
                                      least_shrinking * halo.n_global < finer.halo.n_global, comm);
  }

  template <std::size_t size>
  CoarseLevel<size>::~CoarseLevel() = default;

  template <std::size_t size>
  void CoarseLevel<size>::correct(Node *x, const Node *r) const
  {
    const std::vector<unsigned int> &group = aggregates.of_node;
    std::fill(coarse_r.begin(), coarse_r.end(), Node{});
    for (std::size_t node = 0; node < group.size(); ++node)
      coarse_r[group[node]] += r[node];
    solver->solve(coarse_x.data(), coarse_r.data());
    for (std::size_t node = 0; node < group.size(); ++node)
      x[node] += coarse_x[group[node]];
  }

  template class CoarseLevel<1>;
  template class CoarseLevel<4>;
  template class CoarseLevel<5>;
  template class CoarseLevel<6>;
} // namespace vms
