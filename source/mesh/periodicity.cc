#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/mesh/mesh.h>

#include <deal.II/grid/grid_tools.h>

namespace vms
{
  namespace
  {
    /// The coarse faces of one boundary, sorted along an oblique direction so that a partner is
    /// found by bisection. deal.II's own search takes quadratic time and wants them equal to 1e-10.
    template <int dim>
    struct Side
    {
      using Face = std::pair<typename Mesh<dim>::Cell, unsigned int>;

      Side(const dealii::Triangulation<dim> &triangulation, const std::set<unsigned int> &patches)
      {
        for (const auto &cell : triangulation.active_cell_iterators())
          for (const unsigned int f : cell->face_indices())
            if (cell->at_boundary(f) && patches.count(cell->face(f)->boundary_id()) > 0)
            {
              faces.emplace(key(cell->face(f)->center()), Face(cell, f));
              centre += cell->face(f)->center();
            }
        centre /= faces.size();
      }

      static double key(const Point<dim> &x)
      {
        return x * to_point<dim>({0.7548776662, 0.5698402910, 0.3247179572});
      }

      const Face *find(const Point<dim> &x, const double tolerance) const
      {
        const auto end = faces.upper_bound(key(x) + tolerance);
        for (auto entry = faces.lower_bound(key(x) - tolerance); entry != end; ++entry)
          if (entry->second.first->face(entry->second.second)->center().distance(x) < tolerance)
            return &entry->second;
        return nullptr;
      }

      std::multimap<double, Face> faces;
      Point<dim> centre;
    };
  } // namespace

  template <int dim>
  void Mesh<dim>::join(const std::vector<std::array<Name, 2>> &pairs)
  {
    std::vector<dealii::GridTools::PeriodicFacePair<Cell>> matched;
    for (const auto &pair : pairs)
    {
      const auto take = [&](const Name &name)
      {
        const auto numbers = patches.find(name);
        for (const unsigned int patch : numbers)
          if (!patches.periodic.insert(patch).second)
            throw InputError(name.origin + ": " + in_quotes(name.value) +
                             " is joined twice. Name it once.");
        return Side<dim>(triangulation, numbers);
      };
      const Side<dim> first = take(pair[0]), second = take(pair[1]);
      const Tensor<1, dim> period = periods.emplace_back(second.centre - first.centre);
      int direction = 0;
      for (int d = 1; d < dim; ++d)
        direction = std::abs(period[d]) > std::abs(period[direction]) ? d : direction;

      for (const auto &entry : first.faces)
      {
        const auto &[cell, f] = entry.second;
        const auto face = cell->face(f);
        const double tolerance = 1e-3 * cell->minimum_vertex_distance();
        const auto *partner = second.find(face->center() + period, tolerance);
        auto &match = matched.emplace_back();
        if (partner != nullptr)
        {
          std::tie(match.cell[0], match.face_idx[0]) = entry.second;
          std::tie(match.cell[1], match.face_idx[1]) = *partner;
          const auto other = partner->first->face(partner->second);
          for (const unsigned int v : face->vertex_indices())
            for (const unsigned int w : other->vertex_indices())
              if (other->vertex(w).distance(face->vertex(v) + period) < tolerance)
                other->vertex(w) = face->vertex(v) + period;
        }
        if (partner == nullptr || first.faces.size() != second.faces.size() ||
            !dealii::GridTools::orthogonal_equality(
              match.orientation, face, partner->first->face(partner->second), direction, period))
          throw InputError(
            pair[0].origin + ": the face of " + in_quotes(pair[0].value) + " at " +
            point_text(face->center().begin_raw(), dim) + " has no partner in " +
            in_quotes(pair[1].value) +
            ". Mesh one boundary as a translated copy of the other (Periodic Curve or "
            "Surface in Gmsh).");
      }
    }
    if (!matched.empty())
      triangulation.add_periodicity(matched);
  }

  template <int dim>
  bool Mesh<dim>::flag_periodic_mismatch()
  {
    bool found = false;
    for (const auto &cell : triangulation.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (cell->is_locally_owned() && cell->at_boundary(f) && cell->has_periodic_neighbor(f) &&
            cell->periodic_neighbor(f)->has_children())
        {
          cell->set_refine_flag();
          found = true;
        }
    return mpi::any(found, comm);
  }

  template void Mesh<2>::join(const std::vector<std::array<Name, 2>> &);
  template void Mesh<3>::join(const std::vector<std::array<Name, 2>> &);
  template bool Mesh<2>::flag_periodic_mismatch();
  template bool Mesh<3>::flag_periodic_mismatch();
} // namespace vms
