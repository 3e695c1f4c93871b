#include <vms/mesh/generator.h>

namespace vms
{
  void BoxCorners::declare_entries(Declarations &entries)
  {
    const std::string help = "Of the box, or of the channel around the cylinder.";
    const std::string condition = "Mesh/Type is box or cylinder";
    entries.add("Mesh/Lower corner", "0, 0[, 0]", help).only_if(condition);
    entries.add("Mesh/Upper corner", "1, 1[, 1]", help).only_if(condition);
  }

  BoxCorners::BoxCorners(const Settings &settings)
    : lower(settings["Mesh/Lower corner"].point(settings.dim))
    , upper(settings["Mesh/Upper corner"].point(settings.dim))
  {
    for (unsigned int d = 0; d < settings.dim; ++d)
      if (upper[d] <= lower[d])
        settings["Mesh/Upper corner"].fail(std::string("its ") + "xyz"[d] +
                                           " is not above Lower corner's. Make it larger.");
  }
} // namespace vms
