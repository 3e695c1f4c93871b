#pragma once

#include <vms/mesh/extrusion.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>

#include <variant>

namespace vms
{
  /// What a generator is told when the time comes to make its cells.
  struct MeshRequest
  {
    const MeshParameters &parameters;
    unsigned int dim; ///< Of the run.
    MPI_Comm comm;
    SizeCheck check_size;
    SizeCheck check_plane_size; ///< For a 2D mesh, which a 3D run will extrude.
  };

  using AnyCoarseMesh = std::variant<CoarseMesh<2>, CoarseMesh<3>>;

  /// One choice of Mesh/Type. Its constructor reads and checks its entries, and make() builds the
  /// coarse cells. Extrusion, periodic sides, round shapes and refinement then follow for all
  /// generators alike. To add one, write a file like generators/box.cc: a class derived from this,
  /// with a static function declare_entries(), and one line that registers it:
  ///
  ///     const AddMeshType pipe_type(mesh_type<PipeGenerator>("pipe"));
  class MeshGenerator
  {
  public:
    virtual ~MeshGenerator() = default;

    /// Collective. Every rank returns the same mesh.
    virtual AnyCoarseMesh make(const MeshRequest &request) const = 0;

    /// Called if another type was chosen, to refuse entries that show that this one was meant.
    static void check_not_chosen(const Settings & /*settings*/) {}

    std::string origin; ///< Of the entry that sets the size.
    Span span;          ///< To be read by a generator that may return a 2D mesh in a 3D run.
  };

  struct MeshType
  {
    std::string name;
    int position;
    void (*declare_entries)(Declarations &);
    void (*check_not_chosen)(const Settings &);
    std::shared_ptr<const MeshGenerator> (*read)(const Settings &);
  };

  using AddMeshType = Registry<MeshType>::Add;

  template <typename Generator>
  MeshType mesh_type(const std::string &name, const int position = last_position)
  {
    return {name, position, Generator::declare_entries, Generator::check_not_chosen,
            [](const Settings &settings) -> std::shared_ptr<const MeshGenerator>
            { return std::make_shared<Generator>(settings); }};
  }

  /// Mesh/Lower corner and Mesh/Upper corner, which several generators share.
  struct BoxCorners
  {
    static void declare_entries(Declarations &entries);
    explicit BoxCorners(const Settings &settings);

    Coordinates lower, upper;
  };
} // namespace vms
