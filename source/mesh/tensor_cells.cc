#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/mesh/mesh_file.h>
#include <vms/mesh/splitting.h>

#include <deal.II/base/utilities.h>

#include <map>

namespace vms
{
  namespace
  {
    using Key = std::vector<unsigned int>;

    template <int dim>
    class Builder
    {
    public:
      explicit Builder(const Elements &elements)
        : elements(elements)
      {
        result.dim = dim;
        result.first_added_vertex = elements.nodes.size();
        for (const auto &block : elements.blocks)
          if (block.dim == dim)
          {
            split |= block.n_corners != 1U << dim;
            result.order = std::max(result.order, block.order);
          }
        if (result.order > FileMesh::highest_order)
          throw InputError("its order is above 10. Save it with a lower Mesh.ElementOrder.");
        n_points = dealii::Utilities::pow(result.order + 1, dim);

        for (const auto &block : elements.blocks)
          if (block.dim == dim)
            add_cells(block);
          else if (block.dim == dim - 1)
            add_labels(block);
        find_boundary();
      }

      FileMesh result;

    private:
      /// The sorted nodes that @p mask picks from an element's corners.
      static Key pick(const unsigned int *nodes, const unsigned int mask)
      {
        Key key;
        for (unsigned int c = 0; mask >> c != 0; ++c)
          if ((mask >> c & 1) != 0)
            key.push_back(nodes[c]);
        std::sort(key.begin(), key.end());
        return key;
      }

      unsigned int vertex(const Key &centre_of)
      {
        if (centre_of.size() == 1)
          return centre_of[0];
        return added.try_emplace(centre_of, elements.nodes.size() + added.size()).first->second;
      }

      Point<dim> corner(const unsigned int cell, const unsigned int c) const
      {
        unsigned int i = 0;
        for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= result.order + 1)
          i += (c >> d & 1) * result.order * stride;
        return to_point<dim>(result.points[std::size_t(cell) * n_points + i]);
      }

      /// Rows: the edges that meet at a corner, each along its growing coordinate.
      Tensor<2, dim> edges_at(const unsigned int cell, const unsigned int c) const
      {
        Tensor<2, dim> edges;
        for (unsigned int d = 0; d < dim; ++d)
          edges[d] = corner(cell, c | 1 << d) - corner(cell, c & ~(1U << d));
        return edges;
      }

      [[noreturn]] void reject(const unsigned int cell, const std::string &fault) const
      {
        throw InputError("element " + std::to_string(numbers[cell]) + " near " +
                         point_text(corner(cell, 0).begin_raw(), dim) + " " + fault +
                         ". Mend or refine the mesh there.");
      }

      void add_cells(const Elements::Block &block)
      {
        const auto pieces = pieces_of(dim, block.n_corners, split);
        std::vector<std::vector<std::vector<double>>> weights;
        weights.reserve(pieces.size());
        for (const auto &piece : pieces)
          weights.push_back(lattice_weights(block, piece, result.order));

        for (std::size_t e = 0; e < block.numbers.size(); ++e)
        {
          const unsigned int *nodes = &block.nodes[e * block.n_nodes];
          // Format 2.2 repeats an element for each group that it is in.
          if (!seen.insert(pick(nodes, (1 << block.n_corners) - 1)).second)
            continue;
          for (unsigned int p = 0; p < pieces.size(); ++p)
          {
            numbers.push_back(block.numbers[e]);
            mesh.cells.emplace_back();
            for (unsigned int c = 0; c < mesh.n_corners; ++c)
              mesh.cells.back()[c] = vertex(pick(nodes, pieces[p][c]));
            for (const auto &at_point : weights[p])
            {
              Coordinates &x = result.points.emplace_back();
              for (unsigned int k = 0; k < at_point.size(); ++k)
                for (unsigned int d = 0; d < 3; ++d)
                  x[d] += at_point[k] * elements.nodes[nodes[k]][d];
            }
            orient(mesh.cells.size() - 1);
            result.vertices.insert(result.vertices.end(), mesh.cells.back().begin(),
                                   mesh.cells.back().end());
          }
        }
      }

      void orient(const unsigned int cell)
      {
        double least = HUGE_VAL, most = -HUGE_VAL;
        for (unsigned int c = 0; c < mesh.n_corners; ++c)
        {
          const double volume = determinant(edges_at(cell, c));
          if (!std::isfinite(volume))
            reject(cell, "has a coordinate that is not finite");
          least = std::min(least, volume);
          most = std::max(most, volume);
        }
        const auto first = result.points.begin() + std::size_t(cell) * n_points;
        if (dim == 2 && std::abs(first[n_points - 1][2] - result.points[0][2]) >
                          1e-6 * edges_at(cell, 0).norm())
          throw InputError("it has surfaces that are not in one x-y plane, and no volume cells. In "
                           "3D, add a Physical Volume and mesh it with gmsh -3.");
        // A corner may be flat, or curved out of its chords' reach, but not far inside out.
        const double slack = result.order > 1 ? 0.5 : 1e-6;
        const Key distinct = pick(mesh.cells[cell].data(), (1 << mesh.n_corners) - 1);
        if (std::min(most, -least) >= slack * std::max(most, -least) ||
            std::adjacent_find(distinct.begin(), distinct.end()) != distinct.end())
          reject(cell, "is inverted, twisted or flat");

        if (most < -least)
        {
          for (unsigned int c = 0; c < mesh.n_corners; c += 2)
            std::swap(mesh.cells[cell][c], mesh.cells[cell][c + 1]);
          for (auto row = first; row != first + n_points; row += result.order + 1)
            std::reverse(row, row + result.order + 1);
        }
      }

      void add_labels(const Elements::Block &block)
      {
        if (!split && block.n_corners != 1U << (dim - 1))
          return;
        for (const auto &piece : pieces_of(dim - 1, block.n_corners, split))
          for (std::size_t e = 0; e < block.numbers.size(); ++e)
          {
            typename CoarseMesh<dim>::FaceKey key{};
            for (unsigned int c = 0; c < key.size(); ++c)
              key[c] = vertex(pick(&block.nodes[e * block.n_nodes], piece[c]));
            std::sort(key.begin(), key.end());
            for (const auto &label : block.labels)
              if (!find_name(label, labels[key]))
                labels[key].push_back(label);
          }
      }

      Tensor<1, dim> outward_normal(const unsigned int cell, const unsigned int face) const
      {
        Tensor<2, dim> edges;
        for (unsigned int c = 0; c < mesh.n_corners; ++c)
          if ((c >> (face / 2) & 1) == face % 2)
            edges += edges_at(cell, c);
        return (face % 2 == 0 ? -1. : 1.) * cofactor(edges)[face / 2];
      }

      /// The side of the bounding box that a face lies in, or 2 dim for none.
      unsigned int side_of(const unsigned int cell, const unsigned int face,
                           const std::array<Point<dim>, 2> &box) const
      {
        for (unsigned int side = 0; side < 2 * dim; ++side)
        {
          double distance = 0;
          for (unsigned int c = 0; c < mesh.n_corners; ++c)
            if ((c >> (face / 2) & 1) == face % 2)
              distance += std::abs((corner(cell, c) - box[side % 2])[side / 2]);
          if (distance < 1e-8 * box[0].distance(box[1]))
            return side;
        }
        return 2 * dim;
      }

      /// The faces with one cell, as cell and face number.
      std::vector<std::pair<unsigned int, unsigned int>> outer_faces() const
      {
        std::map<typename CoarseMesh<dim>::FaceKey, std::vector<std::pair<unsigned, unsigned>>>
          faces;
        for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
          for (unsigned int face = 0; face < 2 * dim; ++face)
          {
            auto &sides = faces[mesh.face_key(cell, face)];
            if (sides.size() > 1 ||
                (sides.size() == 1 &&
                 outward_normal(cell, face) * outward_normal(sides[0].first, sides[0].second) > 0))
              reject(cell, "and element " + std::to_string(numbers[sides[0].first]) +
                             " overlap: one is inverted");
            sides.emplace_back(cell, face);
          }
        std::vector<std::pair<unsigned int, unsigned int>> outer;
        for (const auto &entry : faces)
          if (entry.second.size() == 1)
            outer.push_back(entry.second[0]);
        return outer;
      }

      void find_boundary()
      {
        std::array<Point<dim>, 2> box = {{corner(0, 0), corner(0, 0)}};
        for (const auto &x : result.points)
          for (unsigned int d = 0; d < dim; ++d)
          {
            box[0][d] = std::min(box[0][d], x[d]);
            box[1][d] = std::max(box[1][d], x[d]);
          }

        std::map<unsigned int, std::set<unsigned int>> sides_of_patch;
        for (const auto &[cell, face] : outer_faces())
        {
          const unsigned int side = side_of(cell, face, box);
          auto names = labels[mesh.face_key(cell, face)];
          if (names.empty())
            names = {side < 2 * dim ? side_name(side) : "unnamed", "0"};
          result.boundary.push_back({{cell, face, result.patches.add(names)}});
          sides_of_patch[result.boundary.back()[2]].insert(side);
        }

        // A patch in one side of the bounding box also answers to that side's name.
        const Patches named = result.patches;
        for (const auto &[patch, sides] : sides_of_patch)
          if (sides.size() == 1 && *sides.begin() < 2 * dim &&
              !named.has(side_name(*sides.begin())))
            result.patches.labels[patch].push_back(side_name(*sides.begin()));
      }

      const Elements &elements;
      bool split = false;
      unsigned int n_points = 0;
      CoarseMesh<dim> mesh;
      std::vector<std::size_t> numbers; ///< Of the element that each cell comes from.
      std::map<Key, unsigned int> added;
      std::set<Key> seen;
      std::map<typename CoarseMesh<dim>::FaceKey, std::vector<std::string>> labels;
    };
  } // namespace

  FileMesh to_tensor_cells(const Elements &elements)
  {
    unsigned int dim = 0;
    for (const auto &block : elements.blocks)
      if (!block.numbers.empty())
        dim = std::max(dim, block.dim);
    if (dim < 2)
      throw InputError("it has no surface or volume cells. Gmsh saves only what is in a physical "
                       "group: add a Physical Surface or Volume, and mesh it again.");
    return dim == 2 ? Builder<2>(elements).result : Builder<3>(elements).result;
  }
} // namespace vms
