// A point at the distance d from a wall moves as the nearest point of the wall did when the wall
// was curved, times a weight that falls smoothly from 1 at the wall to 0 at the "reach".

#include <vms/mesh/cell_geometry.h>
#include <vms/mesh/wall_layers.h>

#include <deal.II/base/utilities.h>
#include <deal.II/numerics/rtree.h>

#include <unordered_map>

namespace vms
{
  namespace
  {
    namespace rtree_query = boost::geometry::index;

    /// A layer's cell is at least this many times as long as it is thick.
    constexpr double layer_aspect_ratio = 4;

    /// The reach, in bulges. Bending then changes no cell's thickness by more than 1.5 / 40.
    constexpr double reach_in_bulges = 40;

    /// Two bent walls that are fewer bulges apart bend the layers between them together.
    constexpr double narrow_gap_in_bulges = 8;

    /// The movement is a polynomial of this order in each cell. It matches an eighth of a circle to
    /// about 1e-5 of the radius.
    constexpr unsigned int bend_order = 4;
    template <int dim>
    constexpr unsigned int n_bend_points = dealii::Utilities::pow(bend_order + 1, dim);

    /// Faces whose normals differ by less than this angle, in radians, count as one plane. Gmsh's
    /// extruded layers have sides that are a little warped.
    constexpr double same_plane = 0.2;

    template <int dim>
    double corner_weight(const unsigned int c, const Point<dim> &xi)
    {
      double weight = 1;
      for (unsigned int d = 0; d < dim; ++d)
        weight *= (c >> d & 1) != 0 ? xi[d] : 1 - xi[d];
      return weight;
    }

    /// The corners, the centres of the edges and the centre of a face.
    template <int dim>
    std::vector<Point<dim>> samples_of_face(const unsigned int face)
    {
      std::vector<Point<dim>> samples;
      for (unsigned int i = 0; i < dealii::Utilities::pow(3U, dim); ++i)
        if (const Point<dim> xi = lattice_point<dim>(i, 2); xi[face / 2] == face % 2)
          samples.push_back(xi);
      return samples;
    }

    /// Finds the movement of the points near those walls whose layers must bend. All distances are
    /// measured on the straight-sided mesh.
    template <int dim>
    class LayerBender
    {
    public:
      explicit LayerBender(const CoarseMesh<dim> &mesh)
        : mesh(mesh)
        , straight(mesh.straight_chart)
      {
        for (const Face &face : mesh.boundary)
          if (bent_patches.count(face.patch) == 0 && is_distorted_layer(face))
            bent_patches.insert(face.patch);
        if (bent_patches.empty())
          return;
        find_reaches();
        find_boundary_constraints();
      }

      bool has_work() const { return !bent_patches.empty(); }

      /// To be added to the chart, at the cell's lattice points. Empty if nothing moves.
      std::vector<Point<dim>> movement_of(const unsigned int cell)
      {
        if (reached.qbegin(rtree_query::intersects(box_of(cell, whole_cell))) == reached.qend())
          return {};
        std::vector<Point<dim>> moves(n_bend_points<dim>);
        for (unsigned int i = 0; i < moves.size(); ++i)
        {
          const Point<dim> xi = lattice_point<dim>(i, bend_order);
          const std::uint64_t key = key_of(cell, xi);
          const auto [known, is_new] = known_moves.try_emplace(key);
          if (is_new)
            known->second = constrained(key, movement_at(cell, xi));
          moves[i] += known->second;
        }

        // The file's own nodes stay where the user put them.
        for (unsigned int c = 0; c < mesh.n_corners && !mesh.is_split; ++c)
          for (unsigned int i = 0; i < moves.size(); ++i)
            moves[i] -= corner_weight(c, lattice_point<dim>(i, bend_order)) *
                        known_moves[key_of(cell, mesh.corner(c))];
        if (std::all_of(moves.begin(), moves.end(), [](const auto &x) { return x.norm() == 0; }))
          moves.clear();
        return moves;
      }

    private:
      using Face = typename CoarseMesh<dim>::Face;
      using Leaf = std::pair<dealii::BoundingBox<dim>, unsigned int>; ///< Indexes mesh.boundary.
      static constexpr unsigned int whole_cell = 2 * dim;

      Tensor<1, dim> curving(const unsigned int cell, const Point<dim> &xi) const
      {
        return mesh.chart(cell, xi) - straight(cell, xi);
      }

      /// How far a face has left its plane; 0 if it is flat.
      double bulge_of(const Face &face) const
      {
        const FaceGeometry<dim> geometry(straight, face.cell, face.number);
        double bulge = 0;
        for (const auto &xi : samples_of_face<dim>(face.number))
          bulge = std::max(bulge, std::abs(curving(face.cell, xi) * geometry.normal));
        // Gmsh places the nodes on an edge to about eight digits.
        return bulge > 1e-7 * geometry.length + round_off(geometry.centre) ? bulge : 0;
      }

      bool is_distorted_layer(const Face &face) const
      {
        const FaceGeometry<dim> geometry(straight, face.cell, face.number);
        if (layer_aspect_ratio * geometry.thickness > geometry.length || bulge_of(face) == 0)
          return false;
        const auto samples = samples_of_face<dim>(face.number);
        return std::any_of(samples.begin(), samples.end(),
                           [&](const Point<dim> &xi)
                           {
                             const double ratio =
                               determinant(tangents_at(mesh.chart, face.cell, xi)) /
                               determinant(tangents_at(straight, face.cell, xi));
                             return ratio < 1 / worst_squeeze || ratio > worst_squeeze;
                           });
      }

      dealii::BoundingBox<dim> box_of(const unsigned int cell, const unsigned int face,
                                      const double margin = 0) const
      {
        std::vector<Point<dim>> corners;
        for (unsigned int c = 0; c < mesh.n_corners; ++c)
          if (face == whole_cell || mesh.is_on_face(c, face))
            corners.push_back(straight(cell, mesh.corner(c)));
        dealii::BoundingBox<dim> box(corners);
        box.extend(margin);
        return box;
      }

      /// The bending must fade before it comes to a wall that stands opposite.
      double reach_of(const Face &face, const dealii::RTree<Leaf> &all_faces) const
      {
        const FaceGeometry<dim> geometry(straight, face.cell, face.number);
        const double bulge = bulge_of(face);
        // On a coarse circle, 40 bulges would be more than the radius.
        double reach = std::min(reach_in_bulges * bulge, (mesh.is_split ? 2 : 1) * geometry.length);
        const auto near = rtree_query::intersects(box_of(face.cell, face.number, 2 * reach));
        for (auto leaf = all_faces.qbegin(near); leaf != all_faces.qend(); ++leaf)
        {
          const Face &other = mesh.boundary[leaf->second];
          const FaceGeometry<dim> its(straight, other.cell, other.number);
          // Opposite: in front of this face, and turned towards it to within 60 degrees.
          const auto nearest = nearest_on_face(straight, other.cell, other.number, geometry.centre);
          const Tensor<1, dim> way = straight(other.cell, nearest.xi) - geometry.centre;
          if (its.normal * geometry.normal > -0.5 || way * geometry.normal > -0.5 * way.norm() ||
              way.norm() <= round_off(geometry.centre) + 1e-7 * geometry.length)
            continue;
          if (bent_patches.count(other.patch) == 0)
            reach = std::min(reach, nearest.distance);
          else if (nearest.distance > narrow_gap_in_bulges * bulge)
            reach = std::min(reach, nearest.distance / 2);
        }
        return reach;
      }

      /// The reach is kept at vertices, so that it varies continuously along the wall.
      void find_reaches()
      {
        std::vector<Leaf> boxes, wall_boxes, reached_boxes;
        for (const Face &face : mesh.boundary)
          boxes.emplace_back(box_of(face.cell, face.number), boxes.size());
        const auto all_faces = dealii::pack_rtree(boxes);
        for (const Leaf &leaf : boxes)
          if (const Face &face = mesh.boundary[leaf.second]; bent_patches.count(face.patch) > 0)
          {
            wall_boxes.push_back(leaf);
            const double reach = reach_of(face, all_faces);
            for (const unsigned int vertex : mesh.face_key(face.cell, face.number))
              reach_at[vertex] = std::max(reach_at[vertex], reach);
          }
        for (const Leaf &leaf : wall_boxes)
        {
          const Face &face = mesh.boundary[leaf.second];
          double reach = 0;
          for (const unsigned int vertex : mesh.face_key(face.cell, face.number))
            reach = std::max(reach, reach_at[vertex]);
          reached_boxes.emplace_back(box_of(face.cell, face.number, reach), leaf.second);
        }
        walls = dealii::pack_rtree(wall_boxes);
        reached = dealii::pack_rtree(reached_boxes);
      }

      /// The same number from every cell that has this lattice point: a mix of the vertices around
      /// it. With 64 bits, two points do not share one.
      std::uint64_t key_of(const unsigned int cell, const Point<dim> &xi) const
      {
        const auto scrambled = [](const unsigned int &vertex) {
          return std::hash<std::string_view>()(
            {reinterpret_cast<const char *>(&vertex), sizeof vertex});
        };
        std::uint64_t key = 0;
        for (unsigned int c = 0; c < mesh.n_corners; ++c)
          key += std::lround(corner_weight(c, xi) * dealii::Utilities::pow(bend_order, dim)) *
                 scrambled(mesh.cells[cell][c]);
        return key;
      }

      /// The boundary must keep its shape: a point of a curved face stays, and one of a flat face
      /// slides in its plane, as the layers of a pipe do in its inlet.
      void find_boundary_constraints()
      {
        for (const Face &face : mesh.boundary)
        {
          if (reached.qbegin(rtree_query::intersects(box_of(face.cell, face.number))) ==
              reached.qend())
            continue;
          const Tensor<1, dim> normal = FaceGeometry<dim>(straight, face.cell, face.number).normal;
          // A face that only has an edge on a curved wall moves mostly along itself.
          double moved = 0;
          for (const auto &xi : samples_of_face<dim>(face.number))
            moved = std::max(moved, curving(face.cell, xi).norm());
          const bool stays =
            dim == 2 || bent_patches.count(face.patch) > 0 || bulge_of(face) > moved / 2;
          for (unsigned int i = 0; i < n_bend_points<dim>; ++i)
            if (const Point<dim> xi = lattice_point<dim>(i, bend_order);
                xi[face.number / 2] == face.number % 2)
            {
              Tensor<2, dim> &free =
                free_directions
                  .try_emplace(key_of(face.cell, xi), dealii::unit_symmetric_tensor<dim>())
                  .first->second;
              if (const Tensor<1, dim> lost = free * normal; stays)
                free = 0;
              else if (lost.norm() > same_plane)
                free -= outer_product(lost, lost) / lost.norm_square();
            }
        }
      }

      Tensor<1, dim> constrained(const std::uint64_t key, const Tensor<1, dim> &move) const
      {
        const auto found = free_directions.find(key);
        return found == free_directions.end() ? move : found->second * move;
      }

      Tensor<1, dim> movement_at(const unsigned int cell, const Point<dim> &xi) const
      {
        // Boxes only approximate the faces, so try as many as may meet at a vertex.
        constexpr unsigned int n_candidates = dim == 2 ? 3 : 8;
        const Point<dim> x = straight(cell, xi);
        if (reached.qbegin(rtree_query::intersects(x)) == reached.qend())
          return {};
        Face wall{};
        NearestPoint<dim> foot{{}, HUGE_VAL};
        for (auto leaf = walls.qbegin(rtree_query::nearest(x, n_candidates));
             leaf != walls.qend() && boost::geometry::distance(x, leaf->first) <= foot.distance;
             ++leaf)
        {
          const Face &face = mesh.boundary[leaf->second];
          const auto point = nearest_on_face(straight, face.cell, face.number, x);
          if (point.distance < foot.distance)
            std::tie(wall, foot) = std::tie(face, point);
        }

        double reach = 0;
        for (unsigned int c = 0; c < mesh.n_corners && foot.distance < HUGE_VAL; ++c)
          if (mesh.is_on_face(c, wall.number))
            reach += corner_weight(c, foot.xi) * reach_at.at(mesh.cells[wall.cell][c]);
        if (foot.distance >= reach)
          return {};
        const double s = foot.distance / reach, weight = 1 - s * s * (3 - 2 * s);
        return weight * (curving(wall.cell, foot.xi) - curving(cell, xi));
      }

      const CoarseMesh<dim> &mesh;
      const Chart<dim> &straight;
      std::set<unsigned int> bent_patches;
      std::map<unsigned int, double> reach_at;
      dealii::RTree<Leaf> walls, reached; ///< The boxes of bent faces, without and with the reach.
      std::unordered_map<std::uint64_t, Tensor<2, dim>> free_directions; ///< Projectors, by key.
      std::unordered_map<std::uint64_t, Tensor<1, dim>> known_moves;
    };
  } // namespace

  template <int dim>
  void bend_wall_layers(CoarseMesh<dim> &mesh)
  {
    if (!mesh.straight_chart)
      return;
    LayerBender<dim> bender(mesh);
    if (!bender.has_work())
      return;

    std::vector<Point<dim>> moves;
    std::unordered_map<unsigned int, unsigned int> number_among_bent;
    mesh.is_bent.resize(mesh.cells.size());
    for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
      if (const auto of_cell = bender.movement_of(cell); !of_cell.empty())
      {
        mesh.is_bent[cell] = true;
        number_among_bent.emplace(cell, number_among_bent.size());
        moves.insert(moves.end(), of_cell.begin(), of_cell.end());
      }

    mesh.chart = [number_among_bent, unbent = mesh.chart,
                  movement = polynomial_chart(std::move(moves), bend_order)](
                   const unsigned int cell, const Point<dim> &xi)
    {
      Point<dim> x = unbent(cell, xi);
      if (const auto bent = number_among_bent.find(cell); bent != number_among_bent.end())
        x += movement(bent->second, xi);
      return x;
    };
  }

  template void bend_wall_layers(CoarseMesh<2> &);
  template void bend_wall_layers(CoarseMesh<3> &);
} // namespace vms
