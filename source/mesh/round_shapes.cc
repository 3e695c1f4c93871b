#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/mesh/round_shapes.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>

#include <map>

namespace vms
{
  void declare_shape_entries(Declarations &entries)
  {
    entries
      .add("Boundaries/*/Shape", "mesh",
           "The surface that new nodes are placed on: as the mesh has it, or a round one through "
           "the boundary's vertices.")
      .one_of({"mesh", "circle", "cylinder", "sphere"});
    entries
      .add("Boundaries/*/Centre", "", "Of a circle or sphere, or any point on a cylinder's axis.")
      .only_if("the boundary's Shape is circle, cylinder or sphere");
    entries.add("Boundaries/*/Axis", "0, 0, 1", "Direction of a cylinder's axis.")
      .only_if("Dimension is 3, and the boundary's Shape is cylinder or circle");
  }

  std::vector<RoundShape> read_round_shapes(const Settings &settings)
  {
    std::vector<RoundShape> shapes;
    for (const auto &name : settings.subsections("Boundaries"))
    {
      const std::string prefix = "Boundaries/" + name.text + "/";
      const Entry entry = settings[prefix + "Shape"];
      const std::string kind = entry.choices[entry.choice<unsigned int>()];
      if (kind == "mesh")
        continue;
      RoundShape shape{
        {name.text, entry.origin}, settings[prefix + "Centre"].point(settings.dim), {}};
      if (settings.dim == 3 && kind != "sphere")
      {
        const auto [x, y, z] = settings[prefix + "Axis"].point(3);
        const double length = std::hypot(x, y, z);
        if (length == 0)
          settings[prefix + "Axis"].fail("has no direction. Give one, such as 0, 0, 1.");
        shape.axis = {x / length, y / length, z / length};
      }
      shapes.push_back(shape);
    }
    return shapes;
  }

  namespace
  {
    template <int dim>
    struct Surface
    {
      Point<dim> centre;
      Tensor<1, dim> axis;
      double radius = 0;

      Tensor<1, dim> radial(const Point<dim> &x) const
      {
        return x - centre - ((x - centre) * axis) * axis;
      }
    };

    /// A face, an edge or a vertex of a cell that lies on a surface.
    template <int dim>
    struct Contact
    {
      Surface<dim> surface;
      unsigned int fixed; ///< Bit d is set if xi_d is constant on it,
      unsigned int side;  ///< and here, if that constant is 1.
      int multiplicity;

      /// This piece's share of the transfinite interpolation of the gaps to the surfaces.
      Tensor<1, dim> displacement(const typename CoarseMesh<dim>::Chart &flat,
                                  const unsigned int cell, Point<dim> xi) const
      {
        double weight = multiplicity;
        for (unsigned int d = 0; d < dim; ++d)
          if ((fixed >> d & 1) != 0)
          {
            weight *= (side >> d & 1) != 0 ? xi[d] : 1 - xi[d];
            xi[d] = side >> d & 1;
          }
        const Tensor<1, dim> radial = surface.radial(flat(cell, xi));
        return weight * (surface.radius / radial.norm() - 1) * radial;
      }
    };

    /// The sorted vertices of a cell's face, edge or vertex.
    template <typename Cell>
    std::vector<unsigned int> vertices_of(const Cell &cell, const unsigned int fixed,
                                          const unsigned int side)
    {
      std::vector<unsigned int> vertices;
      for (unsigned int c = 0; c < cell.size(); ++c)
        if ((c & fixed) == side)
          vertices.push_back(cell[c]);
      std::sort(vertices.begin(), vertices.end());
      return vertices;
    }

    /// Calls visit(fixed, side) for the faces, edges and vertices of a cell, each after all that
    /// contain it.
    template <int dim, typename Visitor>
    void for_each_part(const Visitor &visit)
    {
      for (unsigned int fixed = 1; fixed < 1U << dim; ++fixed)
        for (unsigned int side = 0; side <= fixed; ++side)
          if ((side & fixed) == side)
            visit(fixed, side);
    }

    template <int dim>
    Surface<dim> checked_surface(const CoarseMesh<dim> &mesh, const RoundShape &shape,
                                 const std::set<unsigned int> &patches)
    {
      Surface<dim> surface{to_point<dim>(shape.centre), to_point<dim>(shape.axis)};
      double least = HUGE_VAL, most = 0;
      for (const auto &face : mesh.boundary)
        for (unsigned int c = 0; c < mesh.n_corners; ++c)
          if (patches.count(face.patch) > 0 && mesh.is_on_face(c, face.number) &&
              mesh.cells[face.cell][c] < mesh.first_added_vertex)
          {
            const double radius = surface.radial(mesh.chart(face.cell, mesh.corner(c))).norm();
            least = std::min(least, radius);
            most = std::max(most, radius);
          }
      // Enough for a file that gives its coordinates to four digits.
      constexpr double radius_tolerance = 1e-3;
      if (least < (1 - radius_tolerance) * most)
        throw InputError(shape.boundary.origin + ": the boundary's vertices lie between " +
                         to_text(least) + " and " + to_text(most) +
                         " from the centre, so it is not that shape. Correct Centre and Axis.");
      surface.radius = most;
      return surface;
    }
  } // namespace

  template <int dim>
  void follow_round_shapes(CoarseMesh<dim> &mesh, const std::vector<RoundShape> &shapes)
  {
    if (shapes.empty())
      return;

    std::map<std::vector<unsigned int>, Surface<dim>> round_parts;
    for (const auto &shape : shapes)
    {
      const auto patches = mesh.patches.find_physical(shape.boundary);
      const Surface<dim> surface = checked_surface(mesh, shape, patches);
      for (const auto &face : mesh.boundary)
        for_each_part<dim>(
          [&](const unsigned int fixed, const unsigned int side)
          {
            const unsigned int bit = 1 << (face.number / 2);
            if (patches.count(face.patch) > 0 && (fixed & bit) != 0 &&
                (side & bit) == face.number % 2 * bit)
              round_parts[vertices_of(mesh.cells[face.cell], fixed, side)] = surface;
          });
    }

    // A cell may touch a surface with an edge or a vertex alone. Inclusion and exclusion make each
    // round part count once.
    std::map<unsigned int, std::vector<Contact<dim>>> pieces;
    for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
      for_each_part<dim>(
        [&](const unsigned int fixed, const unsigned int side)
        {
          const auto round = round_parts.find(vertices_of(mesh.cells[cell], fixed, side));
          if (round == round_parts.end())
            return;
          int multiplicity = 1;
          for (const auto &larger : pieces[cell])
            if ((fixed & larger.fixed) == larger.fixed && (side & larger.fixed) == larger.side)
              multiplicity -= larger.multiplicity;
          if (multiplicity != 0)
            pieces[cell].push_back({round->second, fixed, side, multiplicity});
        });

    mesh.chart = [pieces, flat = mesh.chart](const unsigned int cell, const Point<dim> &xi)
    {
      Point<dim> x = flat(cell, xi);
      if (const auto found = pieces.find(cell); found != pieces.end())
        for (const auto &piece : found->second)
          x += piece.displacement(flat, cell, xi);
      return x;
    };
  }

  template void follow_round_shapes(CoarseMesh<2> &, const std::vector<RoundShape> &);
  template void follow_round_shapes(CoarseMesh<3> &, const std::vector<RoundShape> &);
} // namespace vms
