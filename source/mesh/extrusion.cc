#include <vms/mesh/generators.h>
#include <vms/mesh/grid_lines.h>

namespace vms
{
  CoarseMesh<3> extrude(const CoarseMesh<2> &plane, const MeshParameters::Span &span)
  {
    CoarseMesh<3> mesh;
    mesh.patches = plane.patches;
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
    mesh.chart = [z, n, chart = plane.chart](const unsigned int cell, const Point<3> &xi)
    {
      const Point<2> x = chart(cell / n, {xi[0], xi[1]});
      return Point<3>(x[0], x[1], z(cell % n + xi[2]));
    };
    return mesh;
  }
} // namespace vms
