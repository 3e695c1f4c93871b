#include <vms/mesh/generators.h>
#include <vms/mesh/grid_lines.h>

namespace vms
{
  template <int dim>
  CoarseMesh<dim> make_box(const MeshParameters &parameters, const SizeCheck &check)
  {
    double n_fine_cells = 1;
    for (unsigned int d = 0; d < dim; ++d)
      n_fine_cells *= parameters.cells[d];
    check(n_fine_cells);

    // Every rank holds all coarse cells, so make as few as the counts allow, and refine those.
    CoarseMesh<dim> mesh;
    std::array<unsigned int, dim> n{};
    std::copy_n(parameters.cells.begin(), dim, n.begin());
    for (; std::all_of(n.begin(), n.end(), [](auto k) { return k % 2 == 0; }); ++mesh.refinements)
      for (auto &k : n)
        k /= 2;

    const auto indices = [n](unsigned int cell)
    {
      std::array<unsigned int, dim> index{};
      for (unsigned int d = 0; d < dim; cell /= n[d++])
        index[d] = cell % n[d];
      return index;
    };
    for (unsigned int face = 0; face < 2 * dim; ++face)
      mesh.patches.add({side_name(face)});
    mesh.cells.resize(static_cast<std::size_t>(n_fine_cells) >> (dim * mesh.refinements));
    for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
    {
      const auto index = indices(cell);
      for (unsigned int c = 0; c < mesh.n_corners; ++c)
        for (unsigned int d = 0, stride = 1; d < dim; stride *= n[d++] + 1)
          mesh.cells[cell][c] += stride * (index[d] + (c >> d & 1));
      for (unsigned int face = 0; face < 2 * dim; ++face)
        if (index[face / 2] == (face % 2) * (n[face / 2] - 1))
          mesh.boundary.push_back({cell, face, face});
    }

    std::array<GridLines, dim> lines;
    for (unsigned int d = 0; d < dim; ++d)
      lines[d] = {parameters.lower[d], parameters.upper[d],
                  parameters.cells[d] << parameters.refinements, parameters.grading[d]};
    const double lines_per_cell = 1 << (mesh.refinements + parameters.refinements);
    mesh.chart = [=](const unsigned int cell, const Point<dim> &xi)
    {
      const auto index = indices(cell);
      Point<dim> x;
      for (unsigned int d = 0; d < dim; ++d)
        x[d] = lines[d]((index[d] + xi[d]) * lines_per_cell);
      return x;
    };
    return mesh;
  }

  template CoarseMesh<2> make_box(const MeshParameters &, const SizeCheck &);
  template CoarseMesh<3> make_box(const MeshParameters &, const SizeCheck &);
} // namespace vms
