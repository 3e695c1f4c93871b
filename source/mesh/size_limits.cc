#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/mesh/memory_limit.h>
#include <vms/mesh/mesh.h>
#include <vms/weak_form/layout.h>

namespace vms
{
  void require_fits(const double n_cells, const unsigned int dim, const unsigned int degree,
                    const std::string &origin, MPI_Comm comm)
  {
    const double n_nodes = n_cells * std::pow(degree, dim);
    const double n_unknowns =
      n_nodes * (dim == 2 ? Layout<2>::n_components : Layout<3>::n_components);
    const std::string start = origin +
                              ": with Mesh/Refinements and Scheme/Degree, this makes about " +
                              to_text(n_unknowns, 3) + " unknowns, ";
    if (n_unknowns > std::numeric_limits<int>::max())
      throw InputError(start + "and Trilinos counts to 2.1e9. Use fewer cells.");

    // A little below what the leanest solver takes, so that nothing that fits is refused.
    const double bytes_per_node = dim == 2 ? 1200 : 3000;
    const double needed = n_nodes * bytes_per_node, memory = total_memory(comm);
    if (needed > memory)
      throw InputError(start + "which need over " + to_text(needed / 1e9, 3) + " GB; there are " +
                       to_text(memory / 1e9, 3) + " GB. Use fewer cells or more machines.");
  }
} // namespace vms
