#include <vms/mesh/generator.h>

namespace vms
{
  namespace
  {
    /// A rectangle or a brick, with the boundaries xmin ... zmax.
    class BoxGenerator : public MeshGenerator
    {
    public:
      static void declare_entries(Declarations &entries)
      {
        entries.add("Mesh/Cells", "16, 16[, 16]", "Cells of the box in each direction.")
          .only_if("Mesh/Type is box");
        entries
          .add("Mesh/Grading", "uniform",
               "Spacing of the box, once or for each direction: uniform, cosine, or tanh and a "
               "strength, such as tanh 2.2.")
          .only_if("Mesh/Type is box");
      }

      explicit BoxGenerator(const Settings &settings)
        : corners(settings)
      {
        const auto counts = settings["Mesh/Cells"].list(',', settings.dim);
        const Entry spacing = settings["Mesh/Grading"];
        const bool one_for_all = spacing.list(',').size() == 1;
        for (unsigned int d = 0; d < settings.dim; ++d)
        {
          cells[d] = counts[d].integer(1);
          grading[d] =
            read_grading(one_for_all ? spacing.list(',')[0] : spacing.list(',', settings.dim)[d]);
        }
        origin = counts[0].origin;
      }

      AnyCoarseMesh make(const MeshRequest &request) const override
      {
        return request.dim == 2 ? AnyCoarseMesh(make_box<2>(request)) : make_box<3>(request);
      }

    private:
      template <int dim>
      CoarseMesh<dim> make_box(const MeshRequest &request) const;

      BoxCorners corners;
      std::array<unsigned int, 3> cells{};
      std::array<Grading, 3> grading{};
    };

    const AddMeshType box_type(mesh_type<BoxGenerator>("box", 10));

    template <int dim>
    CoarseMesh<dim> BoxGenerator::make_box(const MeshRequest &request) const
    {
      double n_fine_cells = 1;
      for (unsigned int d = 0; d < dim; ++d)
        n_fine_cells *= cells[d];
      request.check_size(n_fine_cells);

      // Every rank holds all coarse cells, so make as few as the counts allow, and refine those.
      CoarseMesh<dim> mesh;
      std::array<unsigned int, dim> n{};
      std::copy_n(cells.begin(), dim, n.begin());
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

      // The grading applies to the refined cells.
      const unsigned int refinements = request.parameters.refinements;
      std::array<GridLines, dim> lines;
      for (unsigned int d = 0; d < dim; ++d)
        lines[d] = {corners.lower[d], corners.upper[d], cells[d] << refinements, grading[d]};
      const double lines_per_cell = 1 << (mesh.refinements + refinements);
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
  } // namespace
} // namespace vms
