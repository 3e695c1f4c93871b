#pragma once

#include <vms/base/mpi.h>
#include <vms/linear_algebra/node_map.h>
#include <vms/mesh/mesh.h>
#include <vms/space/basis.h>
#include <vms/weak_form/fields.h>

#include <deal.II/dofs/dof_iterator_selector.h> // Declares DoFHandler, as each version needs.

namespace dealii
{
  template <int dim, int spacedim>
  class Mapping;
} // namespace dealii

namespace vms
{
  /// The finite-element space on one mesh: the continuous elements that velocity and pressure
  /// share, on this rank's cells outside the bodies. It holds what a loop over cells needs: the
  /// cells, the numbers and places of their nodes, and the shape functions at the Gauss points.
  /// Cells are isoparametric, and their nodes are counted x fastest. A new mesh needs a new Space.
  template <int dim>
  class Space
  {
  public:
    using Cell = typename Mesh<dim>::Cell;

    /// Moves the triangulation's vertices to their exact places. Raises an InputError if a cell is
    /// inverted.
    Space(Mesh<dim> &mesh, unsigned int degree);
    ~Space();

    unsigned int n_cells() const { return cells.size(); }
    const Point<dim> *points_of(const unsigned int cell) const
    {
      return &cell_points[std::size_t(cell) * nodes.nodes_per_cell];
    }

    bool has(const Cell &cell) const { return cell->is_active() && index_of(cell) != no_index; }

    /// The position among cells of one that the space has.
    unsigned int index_of(const Cell &cell) const { return cell_index[cell->active_cell_index()]; }

    /// Whether node @p i of a cell lies on one of its faces.
    bool is_on_face(const unsigned int i, const unsigned int face) const
    {
      return std::abs(basis.points[i][face / 2] - face % 2) < 1e-12;
    }

    /// The unknowns at a cell's nodes.
    std::vector<double> cell_values(const unsigned int cell, const Vector &x) const
    {
      std::vector<double> values(nodes.unknowns_per_cell());
      nodes.gather(cell, x.data(), nodes.n_components, values.data());
      return values;
    }

    /// Two places that are nearer than this are the same, but for rounding.
    double position_tolerance() const
    {
      return 1e-9 * mesh.length() + 1e-14 * std::max(mesh.lower.norm(), mesh.upper.norm());
    }

    /// The number of unknowns on all ranks.
    double n_unknowns() const { return double(nodes.n_components) * nodes.halo.n_global; }

    /// The part that a cell is in. Parts share no node, so no fluid passes between them.
    unsigned int part_of(const unsigned int cell) const
    {
      return n_parts > 1 ? part_of_node[first_free_node(cell)] : 0;
    }

    /// The volume average of one component of a nodal field.
    double mean(const Vector &x, unsigned int component) const;

    const Mesh<dim> &mesh;
    const unsigned int degree;
    const Basis<dim> basis;
    std::unique_ptr<dealii::DoFHandler<dim, dim>> dof_handler; ///< Of one scalar FE_Q.
    std::unique_ptr<dealii::Mapping<dim, dim>> mapping;
    std::vector<unsigned int> fe_index; ///< FE_Q's number for each node of a cell.

    std::vector<Cell> cells;
    NodeMap nodes;
    std::vector<Point<dim>> cell_points; ///< The nodes of each cell.
    std::vector<Point<dim>> node_points; ///< Of each free node; the lowest of periodic partners.
    Vector mass;                         ///< The integral of each free node's shape function.
    double volume = 0;
    double n_global_cells = 0;

    unsigned int n_parts = 1;
    std::vector<unsigned int> part_of_node; ///< Of each free node.

    /// The Gauss rule with degree + 1 points in each direction, x fastest.
    std::vector<Shapes<dim>> gauss_shapes;
    std::vector<double> gauss_weights;

  private:
    void place_cell_nodes();
    void place_free_nodes();
    void integrate_shapes();
    void find_parts();

    unsigned int first_free_node(const unsigned int cell) const
    {
      const unsigned int node = nodes.nodes_of(cell)[0];
      return nodes.is_hanging(node) ? nodes.hanging[node - nodes.halo.n_local()][0].node : node;
    }

    static constexpr unsigned int no_index = -1;

    std::vector<unsigned int> cell_index;
  };

  /// The fields from a cell's nodal unknowns, without second derivatives. The shapes' gradients
  /// must be those in real space.
  template <int dim>
  Fields<dim, double> interpolate(const double *local, const Shapes<dim> &shapes)
  {
    Fields<dim, double> x;
    for (unsigned int i = 0; i < shapes.values.size(); ++i, local += Layout<dim>::n_components)
    {
      for (unsigned int d = 0; d < dim; ++d)
      {
        x.u[d] += local[d] * shapes.values[i];
        x.grad_u[d] += local[d] * shapes.gradients[i];
      }
      x.p += Layout<dim>::pressure(local, 0) * shapes.values[i];
      x.grad_p += Layout<dim>::pressure(local, 0) * shapes.gradients[i];
    }
    return x;
  }

  /// The greatest speed at any node. Collective.
  template <int dim>
  double top_speed(const Space<dim> &space, const Vector &x)
  {
    double squared = 0;
    for (std::size_t node = 0; node < space.nodes.halo.n_owned; ++node)
      squared = std::max(squared, Layout<dim>::velocity(x, node).norm_square());
    return std::sqrt(mpi::max(squared, space.mesh.comm));
  }

  /// An orthonormal basis of the directions in which a mesh is periodic.
  template <int dim>
  std::vector<Tensor<1, dim>> periodic_directions(const Mesh<dim> &mesh)
  {
    std::vector<Tensor<1, dim>> directions;
    for (const Tensor<1, dim> &period : mesh.periods)
    {
      Tensor<1, dim> rest = period;
      for (const Tensor<1, dim> &direction : directions)
        rest -= (rest * direction) * direction;
      if (rest.norm() > 1e-6 * period.norm())
        directions.push_back(rest / rest.norm());
    }
    return directions;
  }

  /// Numbers the free nodes of the space's cells, whose points must be set.
  template <int dim>
  NodeMap number_nodes(const Space<dim> &space);
} // namespace vms
