#pragma once

#include <vms/mesh/files/elements.h>
#include <vms/mesh/mesh_survey.h>

namespace vms
{
  /// The names and numbers of these groups, each once.
  std::vector<std::string> labels_of(const std::vector<Group> &groups);

  /// Whether one of the @p names means this group.
  bool is_among(const Group &group, const std::vector<std::string> &names);

  /// The groups of the elements with this dimension.
  std::set<Group> groups_in(const Elements &elements, unsigned int dim);

  /// A warning for each two groups that one name would mean.
  std::vector<std::string> name_clashes(const std::set<Group> &groups);

  /// Removes the cells that are in none of the @p regions, if there are any, and lists all regions.
  std::vector<MeshSurvey::Item> keep_regions(Elements &elements, unsigned int dim,
                                             const std::vector<std::string> &regions);
} // namespace vms
