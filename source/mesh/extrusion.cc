#include <vms/base/text.h>
#include <vms/mesh/extrusion.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>

namespace vms
{
  void Span::declare_entries(Declarations &entries)
  {
    entries
      .add("Mesh/Span", "1",
           "With Dimension = 3, an airfoil or a 2D file is extruded from z = 0 to this length.")
      .only_if("Dimension is 3, and the mesh is an airfoil or a 2D file");
    const std::string condition =
      "Dimension is 3, and the mesh is a cylinder, an airfoil or a 2D file";
    entries.add("Mesh/Span cells", "4", "Cells along z of an extruded mesh or a 3D cylinder.")
      .only_if(condition);
    entries.add("Mesh/Span grading", "uniform", "Spacing of those cells, as in Grading.")
      .only_if(condition);
  }

  Span Span::between(const double from, const double to, const Settings &settings)
  {
    if (settings.dim == 2)
      return {};
    return {from,
            to,
            static_cast<unsigned int>(settings["Mesh/Span cells"].integer(1)),
            read_grading(settings["Mesh/Span grading"]),
            {}};
  }

  Span Span::read(const Settings &settings)
  {
    if (settings.dim == 2)
      return {};
    Span span = between(0, settings["Mesh/Span"].positive(), settings);
    Declarations declared;
    declare_entries(declared);
    for (const Declaration &declaration : declared)
      if (const Entry entry = settings[declaration.path];
          normalised(entry.text) != declaration.default_value)
        span.changed_entries.push_back(entry.origin);
    return span;
  }

  CoarseMesh<3> extrude(const CoarseMesh<2> &plane, const Span &span)
  {
    CoarseMesh<3> mesh;
    mesh.patches = plane.patches;
    mesh.is_split = plane.is_split;
    mesh.survey = plane.survey;
    const unsigned int zmin = mesh.patches.add({"zmin"}), zmax = mesh.patches.add({"zmax"});
    const unsigned int n = span.cells;
    if (plane.first_added_vertex != mesh.first_added_vertex)
      mesh.first_added_vertex = plane.first_added_vertex * (n + 1);
    for (unsigned int base = 0; base < plane.cells.size(); ++base)
    {
      for (unsigned int k = 0; k < n; ++k)
      {
        auto &cell = mesh.cells.emplace_back();
        for (unsigned int c = 0; c < 8; ++c)
          cell[c] = plane.cells[base][c % 4] * (n + 1) + k + c / 4;
      }
      mesh.boundary.push_back({base * n, 4, zmin});
      mesh.boundary.push_back({base * n + n - 1, 5, zmax});
    }
    for (const auto &face : plane.boundary)
      for (unsigned int k = 0; k < n; ++k)
        mesh.boundary.push_back({face.cell * n + k, face.number, face.patch});

    const GridLines z(span.from, span.to, n, span.grading);
    const auto extruded = [&](const CoarseMesh<2>::Chart &chart)
    {
      return [z, n, chart](const unsigned int cell, const Point<3> &xi)
      {
        const Point<2> x = chart(cell / n, {xi[0], xi[1]});
        return Point<3>(x[0], x[1], z(cell % n + xi[2]));
      };
    };
    mesh.chart = extruded(plane.chart);
    if (plane.straight_chart)
      mesh.straight_chart = extruded(plane.straight_chart);
    return mesh;
  }
} // namespace vms
