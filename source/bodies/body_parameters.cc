#include <vms/base/text.h>
#include <vms/bodies/body.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>

namespace vms
{
  namespace
  {
    void declare_body_entries(Declarations &entries)
    {
      entries
        .add("Bodies/*/File", "",
             "The body's surface in 3D: an STL file, ASCII or binary, gzipped or not. The "
             "subsection's name serves wherever a boundary's does.")
        .file_name();
      entries.add("Bodies/*/Level set", "",
                  "In place of a File, a function of x, y and z that is negative inside the "
                  "surface. It need not be a distance.");
      entries
        .add("Bodies/*/Fluid", "outside",
             "On which side of the surface the fluid is. In a vessel, inside.")
        .one_of({"outside", "inside"});
      entries.add("Bodies/*/Level", "0", "How many times the cells near the surface are refined.");
      entries
        .add("Bodies/*/Distance", "0",
             "Cells this much further from the surface get that Level too.")
        .only_if("Level is above 0");
      entries.add("Bodies/*/Scale", "1",
                  "Multiplies the body's coordinates: 1e-3 for millimetres.");
      entries.add("Bodies/*/Rotation", "0[, 0, 0]",
                  "Then the body is turned about the origin, anticlockwise, by these degrees: in "
                  "3D about x, then y, then z.");
      entries.add("Bodies/*/Translation", "0, 0[, 0]", "Last, it is shifted by this vector.");
    }

    const DeclareEntries body_entries({"bodies", declare_body_entries});

    dealii::Tensor<2, 3> rotation_about(const unsigned int axis, const double degrees)
    {
      const unsigned int i = (axis + 1) % 3, j = (axis + 2) % 3;
      dealii::Tensor<2, 3> R;
      R[axis][axis] = 1;
      R[i][i] = R[j][j] = std::cos(degrees * M_PI / 180);
      R[j][i] = std::sin(degrees * M_PI / 180);
      R[i][j] = -R[j][i];
      return R;
    }
  } // namespace

  std::string Extent::text(const unsigned int dim) const
  {
    return point_text(lower.begin_raw(), dim) + " to " + point_text(upper.begin_raw(), dim);
  }

  BodyParameters::BodyParameters(const Settings &settings, const Entry &subsection)
    : dim(settings.dim)
    , name{subsection.text, subsection.origin}
  {
    const auto entry = [&](const std::string &below)
    { return settings["Bodies/" + name.value + "/" + below]; };
    file = {entry("File").text, entry("File").origin};
    level_set = entry("Level set").function(1);
    if (file.value.empty() != level_set.given())
      subsection.fail("a body needs a File or a Level set. Give one of the two.");
    if (!file.value.empty() && dim == 2)
      entry("File").fail("an STL file needs Dimension = 3. In 2D, give a Level set.");
    if (level_set.depends_on_time())
      entry("Level set")
        .fail("uses t, but bodies cannot move. Remove t. For a body that moves at U(t) without "
              "turning, work in its frame: give the far fluid the velocity -U, and set Flow/Body "
              "force to -dU/dt.");

    holds_fluid = entry("Fluid").choice<bool>();
    level = {unsigned(entry("Level").integer(0, most_refinement_levels)), entry("Level").origin};
    refined_distance = level.value > 0 ? entry("Distance").at_least(0) : 0;

    scale = entry("Scale").positive();
    const Coordinates angles =
      dim == 2 ? Coordinates{{0, 0, entry("Rotation").real()}} : entry("Rotation").point(3);
    rotation =
      rotation_about(2, angles[2]) * rotation_about(1, angles[1]) * rotation_about(0, angles[0]);
    const Coordinates shift = entry("Translation").point(dim);
    translation = {shift[0], shift[1], shift[2]};
  }
} // namespace vms
