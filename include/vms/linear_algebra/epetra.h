#pragma once

#include <vms/linear_algebra/trilinos_matrix.h>

#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <Epetra_Vector.h>

namespace vms
{
  struct TrilinosMatrix::Storage
  {
    const Epetra_CrsMatrix &epetra() const { return matrix.trilinos_matrix(); }

    dealii::TrilinosWrappers::SparseMatrix matrix;
  };

  /// The owned values as an Epetra vector, without a copy.
  class EpetraView : public Epetra_Vector
  {
  public:
    EpetraView(const Epetra_CrsMatrix &matrix, const double *values)
      : Epetra_Vector(View, matrix.DomainMap(), const_cast<double *>(values ? values : &nothing))
    {
    }

  private:
    static constexpr double nothing = 0; ///< Epetra refuses a null pointer on a rank with no rows.
  };
} // namespace vms
