#include <vms/linear_algebra/dense_inverse.h>

#include <Teuchos_BLAS.hpp>
#include <Teuchos_LAPACK.hpp>

#include <cmath>

namespace vms
{
  DenseInverse::DenseInverse(std::vector<double> matrix, const unsigned int n)
    : inverse(std::move(matrix))
    , right_hand_side(n)
    , solution(n)
  {
    // With a unit diagonal, the pivots do not depend on the user's units.
    std::vector<double> scale(n);
    for (std::size_t i = 0; i < n; ++i)
    {
      double &diagonal = inverse[i * (n + 1)];
      diagonal = diagonal != 0 ? diagonal : 1;
      scale[i] = 1 / std::sqrt(std::abs(diagonal));
    }
    const auto rescale = [&]
    {
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = 0; j < n; ++j)
          inverse[i * n + j] *= scale[i] * scale[j];
    };

    rescale();
    const Teuchos::LAPACK<int, double> lapack;
    std::vector<int> pivots(n);
    std::vector<double> work(64 * n);
    int fault = 0;
    lapack.GETRF(n, n, inverse.data(), n, pivots.data(), &fault);
    if (fault == 0)
      lapack.GETRI(n, inverse.data(), n, pivots.data(), work.data(), work.size(), &fault);
    else
      std::fill(inverse.begin(), inverse.end(), 0);
    rescale();
  }

  void DenseInverse::vmult(float *x, const float *b) const
  {
    const int n = solution.size();
    std::copy_n(b, n, right_hand_side.begin());

    // To BLAS, rows are columns.
    Teuchos::BLAS<int, double>().GEMV(Teuchos::TRANS, n, n, 1., inverse.data(), n,
                                      right_hand_side.data(), 1, 0., solution.data(), 1);
    std::copy(solution.begin(), solution.end(), x);
  }
} // namespace vms
