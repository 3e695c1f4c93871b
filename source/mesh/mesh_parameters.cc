#include <vms/base/text.h>
#include <vms/mesh/mesh_parameters.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>

#include <cmath>

namespace vms
{
  namespace
  {
    void declare_mesh_entries(Declarations &entries)
    {
      entries.add("Mesh/Type", "box", "Where the mesh comes from.")
        .one_of({"box", "file", "cylinder", "airfoil"});
      entries.add("Mesh/Lower corner", "0, 0[, 0]",
                  "Of the box, or of the channel around the cylinder.");
      entries.add("Mesh/Upper corner", "1, 1[, 1]",
                  "Of the box, or of the channel around the cylinder.");
      entries.add("Mesh/Cells", "16, 16[, 16]", "Cells of the box in each direction.");
      entries.add("Mesh/Grading", "uniform",
                  "Spacing of the box, once or for each direction: uniform, cosine, or tanh and a "
                  "strength, such as tanh 2.2.");
      entries.add(
        "Mesh/Periodic", "",
        "Directions whose two boundaries (xmin and xmax, ...) are joined, such as: x, z.");
      entries.add("Mesh/Periodic pairs", "",
                  "Other boundaries to join, each a translation of its partner, such as: left, "
                  "right; top, bottom.");
      entries
        .add("Mesh/File", "",
             "For Type = file: Gmsh .msh or .geo, or .inp, .ucd, .unv, .vtk, .vtu, .xda, .dbmesh, "
             ".mphtxt or .dat as deal.II reads them.")
        .file_name();
      entries.add("Mesh/Refinements", "0",
                  "How many times every cell is halved in each direction.");
      entries.add(
        "Mesh/Span", "1",
        "With Dimension = 3, an airfoil or a 2D file is extruded from z = 0 to this length.");
      entries.add("Mesh/Span cells", "4", "Cells along z of an extruded mesh or a 3D cylinder.");
      entries.add("Mesh/Span grading", "uniform", "Spacing of those cells, as in Grading.");
      entries.add("Mesh/Cylinder/Centre", "0.5, 0.5", "x and y of the axis.");
      entries.add("Mesh/Cylinder/Diameter", "0.2", "Of the cylinder.");
      entries.add("Mesh/Cylinder/Cells around", "32",
                  "Cells on the circumference, a multiple of 4. All other cell sizes follow it.");
      entries.add("Mesh/Airfoil/NACA", "0012",
                  "Four digits. The chord runs from (0, 0) to (1, 0).");
      entries.add(
        "Mesh/Airfoil/Angle of attack", "0",
        "In degrees, nose up. The airfoil turns about mid-chord; the stream stays along x.");
      entries.add("Mesh/Airfoil/First cell height", "1e-3", "At the wall, before any refinement.");
      entries.add("Mesh/Airfoil/Surface cells", "64", "Cells on each side of the airfoil.");
      entries.add("Mesh/Airfoil/Wake cells", "32", "Cells from the trailing edge to the outlet.");
      entries.add("Mesh/Airfoil/Normal cells", "48", "Cells from the wall to the far field.");
      entries.add("Mesh/Airfoil/Radius", "1.5", "Of the far-field arc about (0.5, 0).");
      entries.add("Mesh/Airfoil/Outlet", "3", "x of the outlet.");
      entries
        .add("Boundaries/*/Shape", "mesh",
             "The surface that new nodes are placed on: as the mesh has it, or a round one through "
             "the boundary's vertices.")
        .one_of({"mesh", "circle", "cylinder", "sphere"});
      entries.add("Boundaries/*/Centre", "",
                  "Of a circle or sphere, or any point on a cylinder's axis.");
      entries.add("Boundaries/*/Axis", "0, 0, 1", "Direction of a cylinder's axis.");
    }

    const DeclareEntries mesh_entries({"mesh", declare_mesh_entries, 40});

    Grading read_grading(Entry entry)
    {
      Entry strength = entry;
      const auto blank = std::min(entry.text.find_first_of(" \t("), entry.text.size());
      strength.text = trim(entry.text.substr(blank));
      entry.text.resize(blank);
      entry.choices = {"uniform", "cosine", "tanh"};
      const auto type = entry.choice<Grading::Type>();
      if (strength.given() != (type == Grading::tanh))
        entry.fail("tanh, and only tanh, takes a strength. Write uniform, cosine or tanh 2.2.");
      if (type == Grading::tanh && strength.positive() > 10)
        entry.fail("this strength leaves the outer cells no width. Give 10 or less.");
      return {type, type == Grading::tanh ? strength.positive() : 0};
    }

    void read_corners(const Settings &settings, MeshParameters &mesh)
    {
      mesh.lower = settings["Mesh/Lower corner"].point(settings.dim);
      mesh.upper = settings["Mesh/Upper corner"].point(settings.dim);
      for (unsigned int d = 0; d < settings.dim; ++d)
        if (mesh.upper[d] <= mesh.lower[d])
          settings["Mesh/Upper corner"].fail(std::string("its ") + "xyz"[d] +
                                             " is not above Lower corner's. Make it larger.");
    }

    void read_box(const Settings &settings, MeshParameters &mesh)
    {
      read_corners(settings, mesh);
      const auto cells = settings["Mesh/Cells"].list(',', settings.dim);
      const Entry grading = settings["Mesh/Grading"];
      const bool one_for_all = grading.list(',').size() == 1;
      for (unsigned int d = 0; d < settings.dim; ++d)
      {
        mesh.cells[d] = cells[d].integer(1);
        mesh.grading[d] =
          read_grading(one_for_all ? grading.list(',')[0] : grading.list(',', settings.dim)[d]);
      }
      mesh.origin = cells[0].origin;
    }

    void read_cylinder(const Settings &settings, MeshParameters &mesh)
    {
      read_corners(settings, mesh);
      mesh.span.from = mesh.lower[2];
      mesh.span.to = mesh.upper[2];
      const Entry centre = settings["Mesh/Cylinder/Centre"];
      const Entry around = settings["Mesh/Cylinder/Cells around"];
      mesh.round = {centre.point(2), settings["Mesh/Cylinder/Diameter"].positive(),
                    static_cast<unsigned int>(around.integer(8, 4096))};
      mesh.origin = around.origin;
      if (mesh.round.cells_around % 4 != 0)
        around.fail(in_quotes(around.text) + " is not allowed. Give a multiple of 4.");
      for (unsigned int d = 0; d < 2; ++d)
        if (std::min(mesh.round.centre[d] - mesh.lower[d], mesh.upper[d] - mesh.round.centre[d]) <
            0.6 * mesh.round.diameter)
          centre.fail(
            "the cylinder comes within a tenth of a diameter of the channel's walls. Move "
            "it, shrink it, or set Mesh/Lower corner and Upper corner further out.");
    }

    void read_airfoil(const Settings &settings, MeshParameters &mesh)
    {
      const auto entry = [&](const std::string &name) { return settings["Mesh/Airfoil/" + name]; };
      const std::string digits = entry("NACA").text;
      if (digits.size() != 4 || digits.find_first_not_of("0123456789") != std::string::npos ||
          digits.substr(2) == "00" || (digits[0] != '0' && digits[1] == '0'))
        entry("NACA").fail(in_quotes(digits) +
                           " is not a four-digit section with some thickness. Write it like 2412.");
      auto &foil = mesh.foil;
      foil.camber = (digits[0] - '0') / 100.;
      foil.camber_position = (digits[1] - '0') / 10.;
      foil.thickness = std::stoi(digits.substr(2)) / 100.;
      foil.angle = entry("Angle of attack").real() * M_PI / 180;
      if (std::abs(foil.angle) > M_PI / 6 + 1e-9)
        entry("Angle of attack").fail("a C-mesh cannot turn so far. Stay within 30 degrees.");
      foil.surface_cells = entry("Surface cells").integer(4, 10000);
      foil.wake_cells = entry("Wake cells").integer(2, 10000);
      foil.normal_cells = entry("Normal cells").integer(2, 10000);
      foil.radius = entry("Radius").at_least(1);
      foil.outlet = entry("Outlet").at_least(1.5);
      foil.first_height = entry("First cell height").at_least(1e-8);
      if (foil.first_height * foil.normal_cells > foil.radius - 0.5)
        entry("First cell height")
          .fail("the cells would shrink away from the wall. Lower it, or Normal cells.");
      mesh.origin = entry("Surface cells").origin;
    }

    void read_periodic(const Settings &settings, MeshParameters &mesh)
    {
      Entry directions = settings["Mesh/Periodic"];
      directions.choices = {"x", "y", "z"};
      directions.choices.resize(settings.dim);
      for (const auto &entry : directions.list(','))
      {
        const std::string axis = directions.choices[entry.choice<unsigned int>()];
        mesh.periodic.push_back({{{axis + "min", entry.origin}, {axis + "max", entry.origin}}});
      }
      for (const auto &pair : settings["Mesh/Periodic pairs"].list(';'))
      {
        const auto names = pair.list(',', 2);
        mesh.periodic.push_back({{{names[0].text, pair.origin}, {names[1].text, pair.origin}}});
      }
    }

    void read_shapes(const Settings &settings, MeshParameters &mesh)
    {
      for (const auto &name : settings.boundaries())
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
        mesh.shapes.push_back(shape);
      }
    }
  } // namespace

  MeshParameters read_mesh_parameters(const Settings &settings)
  {
    MeshParameters mesh;
    mesh.type = settings["Mesh/Type"].choice<MeshParameters::Type>();
    mesh.span = {0, settings["Mesh/Span"].positive(),
                 static_cast<unsigned int>(settings["Mesh/Span cells"].integer(1)),
                 read_grading(settings["Mesh/Span grading"])};
    const Entry file = settings["Mesh/File"];
    mesh.file_name = {file.text, file.origin};
    mesh.origin = file.origin;
    if (mesh.type == MeshParameters::file && !file.given())
      file.fail("Mesh/Type is file, but no file is named. Give its name here.");
    if (file.given() && mesh.type != MeshParameters::file)
      file.fail("this file would be ignored. Set Mesh/Type = file, or leave File empty.");

    if (mesh.type == MeshParameters::box)
      read_box(settings, mesh);
    else if (mesh.type == MeshParameters::cylinder)
      read_cylinder(settings, mesh);
    else if (mesh.type == MeshParameters::airfoil)
      read_airfoil(settings, mesh);
    mesh.refinements = settings["Mesh/Refinements"].integer(0, 15);
    read_periodic(settings, mesh);
    read_shapes(settings, mesh);
    return mesh;
  }
} // namespace vms
