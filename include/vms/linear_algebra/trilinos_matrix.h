#pragma once

#include <vms/linear_algebra/linear_system.h>

namespace vms
{
  /// A distributed sparse matrix with @p width unknowns a node.
  class TrilinosMatrix
  {
  public:
    /// @p graph holds this rank's share of the couplings, in local node numbers.
    TrilinosMatrix(const Halo &halo, const Graph &graph, unsigned int width);
    ~TrilinosMatrix();

    void clear();
    void add(const CellMatrix &cell);

    /// Sends what was added to other ranks' rows.
    void compress();

    void vmult(double *dst, const double *src) const;

    /// Defined in epetra.h, which only this folder includes.
    struct Storage;
    std::unique_ptr<Storage> storage;

  private:
    const Halo &halo;
    unsigned int width;
  };
} // namespace vms
