#include <vms/linear_algebra/epetra.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

namespace vms
{
  namespace
  {
    using Indices = std::vector<dealii::types::global_dof_index>;

    Indices unknowns_of(const Halo &halo, const unsigned int *nodes, const std::size_t n_nodes,
                        const unsigned int width)
    {
      Indices indices(n_nodes * width);
      for (std::size_t i = 0; i < indices.size(); ++i)
        indices[i] = halo.global(nodes[i / width]) * width + i % width;
      return indices;
    }

    Indices columns_of(const Halo &halo, const Graph &graph, const unsigned int row,
                       const unsigned int width)
    {
      return unknowns_of(halo, graph.columns.data() + graph.start[row],
                         graph.start[row + 1] - graph.start[row], width);
    }
  } // namespace

  TrilinosMatrix::TrilinosMatrix(const Halo &halo, const Graph &graph, const unsigned int width)
    : storage(std::make_unique<Storage>())
    , halo(halo)
    , width(width)
  {
    dealii::IndexSet owned(halo.n_global * width);
    owned.add_range(halo.first * width, (halo.first + halo.n_owned) * width);
    dealii::IndexSet relevant = owned;
    const auto ghosts = [&]
    {
      Indices indices;
      for (const unsigned int node : halo.ghosts)
        for (unsigned int c = 0; c < width; ++c)
          indices.push_back(node * width + c);
      return indices;
    }();
    relevant.add_indices(ghosts.begin(), ghosts.end());

    dealii::DynamicSparsityPattern pattern(owned.size(), owned.size(), relevant);
    for (unsigned int row = 0; row < graph.n_rows(); ++row)
    {
      Indices columns = columns_of(halo, graph, row, width);
      std::sort(columns.begin(), columns.end());
      for (unsigned int c = 0; c < width; ++c)
        pattern.add_entries(halo.global(row) * width + c, columns.begin(), columns.end(), true);
    }
    dealii::SparsityTools::distribute_sparsity_pattern(pattern, owned, halo.comm, relevant);
    storage->matrix.reinit(owned, owned, pattern, halo.comm);
  }

  TrilinosMatrix::~TrilinosMatrix() = default;

  void TrilinosMatrix::clear()
  {
    storage->matrix = 0;
  }

  void TrilinosMatrix::add(const CellMatrix &cell)
  {
    const Indices indices = unknowns_of(halo, cell.nodes.data(), cell.nodes.size(), width);
    for (std::size_t i = 0; i < indices.size(); ++i)
      storage->matrix.add(indices[i], indices.size(), indices.data(),
                          &cell.values[i * indices.size()], false);
  }

  void TrilinosMatrix::compress()
  {
    storage->matrix.compress(dealii::VectorOperation::add);
  }

  void TrilinosMatrix::vmult(double *dst, const double *src) const
  {
    EpetraView result(storage->epetra(), dst);
    storage->epetra().Multiply(false, EpetraView(storage->epetra(), src), result);
  }
} // namespace vms
