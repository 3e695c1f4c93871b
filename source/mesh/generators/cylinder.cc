#include <vms/base/text.h>
#include <vms/mesh/generator.h>

namespace vms
{
  namespace
  {
    /// A ring of cells about a circle, inside a graded box. The boundaries are xmin ... ymax and
    /// cylinder.
    class CylinderGenerator : public MeshGenerator
    {
    public:
      static void declare_entries(Declarations &entries)
      {
        const std::string condition = "Mesh/Type is cylinder";
        entries.add("Mesh/Cylinder/Centre", "0.5, 0.5", "x and y of the axis.").only_if(condition);
        entries.add("Mesh/Cylinder/Diameter", "0.2", "Of the cylinder.").only_if(condition);
        entries
          .add("Mesh/Cylinder/Cells around", "32",
               "Cells on the circumference, a multiple of 4. All other cell sizes follow it.")
          .only_if(condition);
      }

      explicit CylinderGenerator(const Settings &settings)
        : corners(settings)
        , axis(settings["Mesh/Cylinder/Centre"].point(2))
        , diameter(settings["Mesh/Cylinder/Diameter"].positive())
      {
        span = Span::between(corners.lower[2], corners.upper[2], settings);
        const Entry around = settings["Mesh/Cylinder/Cells around"];
        cells_around = around.integer(8, 4096);
        origin = around.origin;
        if (cells_around % 4 != 0)
          around.fail(in_quotes(around.text) + " is not allowed. Give a multiple of 4.");
        // From the axis to a wall, in diameters. Less would leave the ring no room.
        constexpr double least_distance = 0.6;
        for (unsigned int d = 0; d < 2; ++d)
          if (std::min(axis[d] - corners.lower[d], corners.upper[d] - axis[d]) <
              least_distance * diameter)
            settings["Mesh/Cylinder/Centre"].fail(
              "the cylinder comes within a tenth of a diameter of the channel's walls. Move "
              "it, shrink it, or set Mesh/Lower corner and Upper corner further out.");
      }

      AnyCoarseMesh make(const MeshRequest &request) const override;

    private:
      BoxCorners corners;
      Coordinates axis;
      double diameter;
      unsigned int cells_around = 0;
    };

    const AddMeshType cylinder_type(mesh_type<CylinderGenerator>("cylinder", 30));

    /// How the cells outside the ring widen with the distance from it.
    struct Widening
    {
      double
        growth; ///< Over as many cells as a quarter of the circle has, widths grow e^growth times.
      double widest; ///< In units of the cells next to the ring,
      double radii;  ///< and more than that if the side is further away than so many radii.
    };

    /// The wake keeps fine cells for long, to carry its vortices. Elsewhere the flow is smooth.
    constexpr Widening in_wake = {0.4, 2, 32}, outside_wake = {1.5, 1.5, 4};

    /// The same growth for the ring's layers. The first is half as thick as it is long.
    constexpr double ring_growth = 2.5;

    /// Where cells end along @p length, if they grow from @p first to at most @p widest.
    std::vector<double> growing(const double length, const double first, const double growth,
                                const double widest, const SizeCheck &check)
    {
      check(length / widest);
      std::vector<double> ends = {first};
      for (double width = first; ends.back() + width / 2 < length;)
        ends.push_back(ends.back() + (width = std::min(width * growth, widest)));
      const double scale = length / ends.back();
      for (double &end : ends)
        end *= scale;
      return ends;
    }

    AnyCoarseMesh CylinderGenerator::make(const MeshRequest &request) const
    {
      const SizeCheck &check = request.check_plane_size;
      const Point<2> centre = to_point<2>(axis);
      const double radius = diameter / 2;
      const unsigned int n_around = cells_around, n_side = n_around / 4;

      // The ring reaches from the circle to a square, which is a hole in a tensor-product grid.
      double half_side = 2 * radius;
      for (unsigned int d = 0; d < 2; ++d)
        half_side = std::min({half_side, (radius + centre[d] - corners.lower[d]) / 2,
                              (radius + corners.upper[d] - centre[d]) / 2});
      const double h = 2 * half_side / n_side;

      std::array<GridLines, 2> lines;
      std::array<unsigned int, 2> hole{};
      for (unsigned int d = 0; d < 2; ++d)
      {
        const auto outward = [&](const double gap, const Widening &widening)
        {
          const double length = gap - half_side;
          // Far from the cylinder, and in wide domains, cells may be coarse.
          const double widest = h * std::max(widening.widest, length / (radius * widening.radii));
          return growing(length, h, 1 + widening.growth / n_side, widest, check);
        };
        const auto below = outward(centre[d] - corners.lower[d], outside_wake);
        hole[d] = below.size();
        for (auto end = below.rbegin(); end != below.rend(); ++end)
          lines[d].x.push_back(centre[d] - half_side - *end);
        for (unsigned int i = 0; i <= n_side; ++i)
          lines[d].x.push_back(centre[d] - half_side + i * h);
        for (const double end :
             outward(corners.upper[d] - centre[d], d == 0 ? in_wake : outside_wake))
          lines[d].x.push_back(centre[d] + half_side + end);
        lines[d].x.front() = corners.lower[d];
        lines[d].x.back() = corners.upper[d];
      }
      const unsigned int nx = lines[0].n_cells(), ny = lines[1].n_cells();
      check(double(nx) * ny);

      GridLines layers;
      layers.x = growing(1, M_PI * radius / n_around / (half_side - radius),
                         1 + ring_growth / n_side, h / (half_side - radius), check);
      layers.x.insert(layers.x.begin(), 0);
      const unsigned int n_layers = layers.n_cells();

      // Grid indices on the square, counter-clockwise from its lower right corner.
      const auto on_square = [=](const double around)
      {
        const double n = n_side, along = std::fmod(around, n);
        const std::array<Point<2>, 4> sides = {
          {{n, along}, {n - along, n}, {0, n - along}, {along, 0}}};
        return sides[static_cast<unsigned int>(around / n) % 4] + Point<2>(hole[0], hole[1]);
      };
      const auto grid_vertex = [=](const Point<2> &index)
      { return static_cast<unsigned int>(std::lround(index[0] + index[1] * (nx + 1))); };

      CoarseMesh<2> mesh;
      for (unsigned int face = 0; face < 4; ++face)
        mesh.patches.add({side_name(face)});
      const unsigned int wall = mesh.patches.add({"cylinder"});

      std::vector<Point<2>> first_index; // Of each cell: (layer, around) or (i, j).
      for (unsigned int a = 0; a < n_around; ++a)
        for (unsigned int layer = 0; layer < n_layers; ++layer)
        {
          if (layer == 0)
            mesh.boundary.push_back({unsigned(mesh.cells.size()), 0, wall});
          first_index.emplace_back(layer, a);
          auto &cell = mesh.cells.emplace_back();
          for (unsigned int c = 0; c < 4; ++c)
          {
            const unsigned int l = layer + c % 2, k = (a + c / 2) % n_around;
            cell[c] =
              l == n_layers ? grid_vertex(on_square(k)) : (nx + 1) * (ny + 1) + k * n_layers + l;
          }
        }
      for (unsigned int i = 0; i < nx; ++i)
        for (unsigned int j = 0; j < ny; ++j)
        {
          if (i >= hole[0] && i < hole[0] + n_side && j >= hole[1] && j < hole[1] + n_side)
            continue;
          const std::array<bool, 4> at_side = {{i == 0, i == nx - 1, j == 0, j == ny - 1}};
          for (unsigned int face = 0; face < 4; ++face)
            if (at_side[face])
              mesh.boundary.push_back({unsigned(mesh.cells.size()), face, face});
          first_index.emplace_back(i, j);
          auto &cell = mesh.cells.emplace_back();
          for (unsigned int c = 0; c < 4; ++c)
            cell[c] = grid_vertex(first_index.back() + mesh.corner(c));
        }

      mesh.chart = [=](const unsigned int cell, const Point<2> &xi)
      {
        const auto on_grid = [&](const Point<2> &at)
        { return Point<2>(lines[0](at[0]), lines[1](at[1])); };
        const Point<2> index = first_index[cell] + xi;
        if (cell >= n_around * n_layers)
          return on_grid(index);
        const double angle = 2 * M_PI * index[1] / n_around - M_PI / 4, blend = layers(index[0]);
        const Point<2> on_circle = centre + radius * Point<2>(std::cos(angle), std::sin(angle));
        return on_circle + blend * (on_grid(on_square(index[1])) - on_circle);
      };
      return mesh;
    }
  } // namespace
} // namespace vms
