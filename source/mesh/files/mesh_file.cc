#include <vms/base/errors.h>
#include <vms/base/isolated.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/mesh/files/groups.h>
#include <vms/mesh/files/mesh_file.h>
#include <vms/mesh/files/tensor_cells.h>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/binary_object.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

namespace vms
{
  namespace
  {
    using boost::archive::binary_iarchive;
    using boost::archive::binary_oarchive;

    // Each transfer() writes or reads, as its archive does.

    template <typename Archive>
    void transfer(Archive &&archive, MeshFile &file)
    {
      archive &file.name.value &file.scale &file.regions &file.names_with_condition;
    }

    template <typename Archive, int dim>
    void transfer(Archive &archive, TensorCells<dim> &cells)
    {
      const auto as_bytes = [&](auto &items)
      {
        std::size_t size = items.size();
        archive &size;
        items.resize(size);
        archive &boost::serialization::make_binary_object(items.data(), size * sizeof items[0]);
      };
      CoarseMesh<dim> &mesh = cells.mesh;
      as_bytes(mesh.cells);
      as_bytes(mesh.boundary);
      as_bytes(cells.points);
      as_bytes(cells.straight_corners);
      archive &cells.order &mesh.first_added_vertex &mesh.is_split;
      archive &mesh.patches.labels &mesh.patches.why_no_boundary;
      archive &mesh.survey.regions &mesh.survey.interior_faces;
      archive &mesh.survey.faces_in_overlaps &mesh.survey.n_touching_faces;
    }

    template <int dim>
    std::string fluid_as_bytes(Elements &elements, const MeshFile &file)
    {
      std::vector<std::string> warnings = elements.warnings;
      const auto face_groups = groups_in(elements, dim - 1), cell_groups = groups_in(elements, dim);
      for (const auto &groups :
           {face_groups, file.regions.empty() ? std::set<Group>() : cell_groups})
        for (const std::string &clash : name_clashes(groups))
          warnings.push_back(clash);

      const auto regions = keep_regions(elements, dim, file.regions);
      TensorCells<dim> cells = to_tensor_cells<dim>(elements);
      cells.mesh.survey.regions = regions;
      make_boundaries(cells, file.names_with_condition, warnings);

      auto &reasons = cells.mesh.patches.why_no_boundary;
      for (const std::string &label : labels_of({face_groups.begin(), face_groups.end()}))
        reasons.try_emplace(label, "no face of that group touches the fluid. Check Mesh/Regions, "
                                   "and that the group is part of the fluid's mesh.");
      for (const Group &group : cell_groups)
        if (!group.name.empty())
          reasons.try_emplace(group.name, "that is a group of cells. Name a group of faces.");

      std::ostringstream bytes;
      binary_oarchive archive(bytes);
      const unsigned int dimension = dim;
      archive << dimension << warnings;
      transfer(archive, cells);
      return bytes.str();
    }

    /// Gmsh and GridIn may crash or spin on a damaged file, so this runs in a process of its own.
    std::string read_in_worker(const std::string &request)
    {
      MeshFile file;
      std::istringstream stream(request);
      transfer(binary_iarchive(stream), file);

      std::string bytes;
      const auto convert = [&](Elements elements)
      {
        for (Coordinates &node : elements.nodes)
          for (double &coordinate : node)
            coordinate *= file.scale;
        unsigned int dim = 0;
        for (const auto &block : elements.blocks)
          if (!block.numbers.empty())
            dim = std::max(dim, block.dim);
        if (dim < 2)
          throw InputError(
            "it has no surface or volume cells. Gmsh saves only what is in a physical "
            "group: add a Physical Surface or Volume, and mesh it again.");
        bytes = dim == 2 ? fluid_as_bytes<2>(elements, file) : fluid_as_bytes<3>(elements, file);
      };
      const Path path = file.name.value;
      if (is_gmsh_script(path) || normalised(path.extension()).rfind(".msh", 0) == 0)
        with_gmsh_elements(path, convert);
      else
        convert(read_other_elements(path));
      return bytes;
    }

    std::string read_as_bytes(MeshFile file)
    {
      const Path path = file.name.value;
      require_readable(path, file.name.origin);
      // Meshing may take any time. Reading takes a second or two a megabyte, and gets 50.
      constexpr unsigned long least_seconds = 3, bytes_per_second = 20'000;
      const unsigned long seconds =
        is_gmsh_script(path) ? 0 :
                               least_seconds + std::filesystem::file_size(path) / bytes_per_second;

      // The worker's working directory is the one that the program started in.
      const std::string start = file.name.origin + ": " + file.name.value + ": ";
      file.name.value = std::filesystem::absolute(path);
      std::ostringstream request;
      transfer(binary_oarchive(request), file);
      IsolatedResult result = run_isolated(read_in_worker, request.str(), seconds);

      if (result.outcome == IsolatedResult::returned)
        return std::move(result.bytes);
      if (result.outcome == IsolatedResult::refused)
        throw InputError(start + result.bytes);
      if (result.outcome == IsolatedResult::interrupted)
        throw ComputationError(
          start +
          "interrupted by a signal before the mesh was ready. Nothing was computed or written.");
      if (result.outcome == IsolatedResult::exited && is_gmsh_script(path))
        throw InputError(
          start +
          "the script ends Gmsh with 'Exit;' before step-vms can take the mesh. Remove that line.");
      throw InputError(start +
                       "its reader crashed or did not end: the file is damaged, or too large for "
                       "the memory. Save it again, or use a coarser mesh.");
    }

    template <int dim>
    CoarseMesh<dim> received_mesh(binary_iarchive &archive)
    {
      TensorCells<dim> cells;
      transfer(archive, cells);
      cells.make_charts();
      return std::move(cells.mesh);
    }
  } // namespace

  AnyCoarseMesh read_mesh_file(const MeshFile &file, MPI_Comm comm)
  {
    std::string bytes;
    on_root(comm, [&] { bytes = read_as_bytes(file); });
    mpi::broadcast(bytes, comm);

    std::istringstream stream(bytes);
    binary_iarchive archive(stream);
    unsigned int dim = 0;
    std::vector<std::string> warnings;
    archive >> dim >> warnings;
    for (const std::string &warning : warnings)
      warn(file.name.origin + ": " + file.name.value + ": " + warning);
    return dim == 2 ? AnyCoarseMesh(received_mesh<2>(archive)) : received_mesh<3>(archive);
  }
} // namespace vms
