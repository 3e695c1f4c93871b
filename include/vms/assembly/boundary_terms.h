#pragma once

#include <vms/assembly/cell_terms.h>
#include <vms/boundaries/conditions.h>
#include <vms/space/boundary_faces.h>

namespace vms
{
  /// The integrals of boundary_integrand(). Faces are few, so both assemblies share this plain
  /// loop.
  template <int dim>
  class BoundaryTerms
  {
  public:
    BoundaryTerms(const NodeMap &nodes, std::vector<BoundaryFace<dim>> &faces,
                  const Conditions &conditions);

    /// Collective.
    void begin_step(const StepData<dim> &step);

    /// Leaves out the traction on the patches in @p except, so that the residual holds it.
    void add_residual(const Vector &x, Vector &r, const std::set<unsigned int> &except = {}) const;

    void linearise(const Vector &x, Linearisation how);
    void vmult_add(Vector &dst, const Vector &src) const;
    void add_matrix(unsigned int cell, std::vector<double> &matrix) const;

  private:
    /// A face whose terms depend on the unknowns, with a and u at its points.
    struct Active
    {
      const BoundaryFace<dim> *face;
      std::vector<std::pair<Tensor<1, dim>, Tensor<1, dim>>> a_and_u;
    };

    void add_derivative(const Active &active, const double *direction, double *result) const;

    const NodeMap &nodes;
    const Conditions &conditions;
    std::vector<BoundaryFace<dim> *> natural; ///< Faces where the velocity is not all prescribed.
    std::vector<Active> active;
    const StepData<dim> *step = nullptr;
    bool a_varies = false;
  };
} // namespace vms
