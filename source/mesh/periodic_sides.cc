#include <vms/base/text.h>
#include <vms/mesh/cell_geometry.h>
#include <vms/mesh/periodic_sides.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>

#include <deal.II/base/bounding_box.h>

namespace vms
{
  void declare_periodic_entries(Declarations &entries)
  {
    entries.add("Mesh/Periodic", "",
                "Directions in which the mesh's two opposite sides are joined, such as: x, z.");
    entries.add("Mesh/Periodic pairs", "",
                "Other boundaries to join, each a translation of its partner, such as: left, "
                "right; top, bottom.");
  }

  std::vector<std::array<Name, 2>> read_periodic_pairs(const Settings &settings)
  {
    std::vector<std::array<Name, 2>> pairs;
    Entry directions = settings["Mesh/Periodic"];
    directions.choices = {"x", "y", "z"};
    directions.choices.resize(settings.dim);
    for (const auto &entry : directions.list(','))
    {
      const std::string axis = directions.choices[entry.choice<unsigned int>()];
      pairs.push_back({{{axis + "min", entry.origin}, {axis + "max", entry.origin}}});
    }
    for (const auto &pair : settings["Mesh/Periodic pairs"].list(';'))
    {
      const auto names = pair.list(',', 2);
      pairs.push_back({{{names[0].text, pair.origin}, {names[1].text, pair.origin}}});
    }
    return pairs;
  }

  namespace
  {
    /// For each boundary face, the side of the bounding box that it lies in.
    template <int dim>
    std::vector<unsigned int> sides_of_faces(const CoarseMesh<dim> &mesh)
    {
      std::vector<Point<dim>> corners;
      for (const auto &face : mesh.boundary)
        for (unsigned int c = 0; c < mesh.n_corners; ++c)
          if (mesh.is_on_face(c, face.number))
            corners.push_back(mesh.chart(face.cell, mesh.corner(c)));
      const auto box = dealii::BoundingBox<dim>(corners).get_boundary_points();
      std::vector<unsigned int> sides;
      sides.reserve(mesh.boundary.size());
      for (const auto &face : mesh.boundary)
        sides.push_back(side_of_box(mesh.chart, face.cell, face.number, box.first, box.second));
      return sides;
    }

    template <int dim>
    void remove_empty_patches(CoarseMesh<dim> &mesh)
    {
      std::map<unsigned int, unsigned int> new_number;
      for (const auto &face : mesh.boundary)
        new_number[face.patch] = 0;
      const auto old_labels = std::exchange(mesh.patches.labels, {});
      for (auto &[old, number] : new_number)
      {
        number = mesh.patches.size();
        mesh.patches.labels.push_back(old_labels[old]);
      }
      for (auto &face : mesh.boundary)
        face.patch = new_number[face.patch];
    }

    template <int dim>
    void label_sides(CoarseMesh<dim> &mesh, const unsigned int direction,
                     const std::vector<std::string> &names_with_condition)
    {
      // If both sides have their names already, the user has chosen the faces to join. Others
      // then follow only if they have no condition of their own, and come in pairs.
      const bool is_named = mesh.patches.has(side_name(2 * direction)) &&
                            mesh.patches.has(side_name(2 * direction + 1));
      const auto has_condition = [&](const std::string &label)
      { return find_name(label, names_with_condition).has_value(); };

      const auto sides = sides_of_faces(mesh);
      std::array<std::vector<unsigned int>, 2> unlabelled;
      for (unsigned int k = 0; k < sides.size(); ++k)
        if (const auto &labels = mesh.patches.labels[mesh.boundary[k].patch];
            sides[k] / 2 == direction && !find_name(side_name(sides[k]), labels) &&
            !(is_named && std::any_of(labels.begin(), labels.end(), has_condition)))
          unlabelled[sides[k] % 2].push_back(k);
      if (is_named && unlabelled[0].size() != unlabelled[1].size())
        return;

      for (const auto &faces : unlabelled)
        for (const unsigned int k : faces)
        {
          auto labels = mesh.patches.labels[mesh.boundary[k].patch];
          labels.push_back(side_name(sides[k]));
          mesh.boundary[k].patch = mesh.patches.add(labels);
        }
      remove_empty_patches(mesh);
    }
  } // namespace

  template <int dim>
  void label_periodic_sides(CoarseMesh<dim> &mesh, const MeshParameters &parameters)
  {
    for (const auto &[first, second] : parameters.periodic)
      for (unsigned int side = 0; side < 2 * dim; ++side)
        if (normalised(first.value) == side_name(side) &&
            normalised(second.value) == side_name(side ^ 1))
          label_sides(mesh, side / 2, parameters.names_with_condition);
  }

  template void label_periodic_sides(CoarseMesh<2> &, const MeshParameters &);
  template void label_periodic_sides(CoarseMesh<3> &, const MeshParameters &);
} // namespace vms
