#pragma once

#include <string>
#include <vector>

namespace vms
{
  struct Declaration
  {
    std::string path;          ///< "Section/Entry"; "*" stands for any boundary.
    std::string default_value; ///< What is in [brackets] applies in 3D only.
    std::string help;
    std::vector<std::string> choices = {}; ///< In the order of the matching enumeration.
    bool is_file_name = false;
  };

  /// In the order of BoundaryType.
  const std::vector<std::string> &boundary_type_names();

  /// Every parameter, in the order of the manual.
  const std::vector<Declaration> &declarations();
} // namespace vms
