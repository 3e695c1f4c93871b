#include <vms/base/mpi.h>
#include <vms/nonlinear/anderson_mixing.h>

#include <deal.II/lac/full_matrix.h>

namespace vms
{
  template <int dim>
  void AndersonMixing<dim>::mix(Vector &x, const Vector &correction)
  {
    constexpr std::size_t most_iterates = 7;
    results.push_front(x);
    corrections.push_front(correction);
    const std::size_t n = std::min(results.size(), most_iterates);
    results.resize(n);
    corrections.resize(n);

    std::vector<double> products(n * n);
    for (std::size_t k = 0; k < products.size(); ++k)
      for (std::size_t node = 0; node < space.nodes.halo.n_owned; ++node)
        products[k] += space.mass[node] * (Layout<dim>::velocity(corrections[k / n], node) *
                                           Layout<dim>::velocity(corrections[k % n], node));
    mpi::reduce_each(products, MPI_SUM, space.mesh.comm);

    // A stiffer diagonal keeps the weights moderate where corrections are nearly alike.
    constexpr double stiffening = 1.01;
    dealii::FullMatrix<double> gram(n, n, products.data());
    for (std::size_t k = 0; k < n; ++k)
      if (gram(k, k) *= stiffening;
          !(gram(k, k) > 1e-12 * products.back() && std::isfinite(gram(k, k))))
        return;
    gram.gauss_jordan();

    // The weights that add up to one and give the least norm.
    std::vector<double> weights(n);
    std::vector<const double *> terms(n);
    const double total = std::accumulate(&gram(0, 0), &gram(0, 0) + n * n, 0.);
    for (std::size_t k = 0; k < n; ++k)
    {
      weights[k] = std::accumulate(&gram(k, 0), &gram(k, 0) + n, 0.) / total;
      terms[k] = results[k].data();
    }
    combine(x.data(), 0, weights, terms, x.size());
  }

  template class AndersonMixing<2>;
  template class AndersonMixing<3>;
} // namespace vms
