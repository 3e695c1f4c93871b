#include <vms/space/boundary_faces.h>
#include <vms/space/wall_gaps.h>

namespace vms
{
  template <int dim>
  WallGaps<dim>::WallGaps(const Mesh<dim> &mesh)
  {
    struct Chord
    {
      Tensor<1, dim> normal;
      double size;
    };
    std::map<unsigned int, std::vector<Chord>> chords_at_vertex;
    const auto corners = Basis<dim>::at_nodes(1);
    for (const auto &cell : mesh.triangulation.cell_iterators_on_level(0))
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) && mesh.patches.periodic.count(cell->face(f)->boundary_id()) == 0)
        {
          Point<dim> centre = (corners.points.front() + corners.points.back()) / 2;
          centre[f / 2] = f % 2;
          const auto J = corners.at(centre).jacobian(mesh.positions(cell, corners.points).data());
          const Tensor<1, dim> area = (f % 2 == 0 ? -1. : 1.) * transpose(cofactor(J))[f / 2];
          const Chord chord{area / area.norm(), cell->face(f)->diameter()};
          for (const unsigned int v : cell->face(f)->vertex_indices())
            chords_at_vertex[cell->face(f)->vertex_index(v)].push_back(chord);
        }

    // An arc that turns by an angle over a chord lies angle / 8 of the chord from it. The face of a
    // split triangle is half a chord.
    for (const auto &[vertex, chords] : chords_at_vertex)
      for (const Chord &a : chords)
        for (const Chord &b : chords)
          if (const double angle = std::acos(std::min(1., a.normal * b.normal));
              angle < corner_angle)
            gap_at_vertex[vertex] = std::max(gap_at_vertex[vertex], a.size * angle / 2);
  }

  template <int dim>
  double WallGaps<dim>::near(const typename Mesh<dim>::Cell &cell) const
  {
    if (cell->level() > 0)
      return near(cell->parent());
    double gap = 0;
    for (const unsigned int v : cell->vertex_indices())
      if (const auto found = gap_at_vertex.find(cell->vertex_index(v));
          found != gap_at_vertex.end())
        gap = std::max(gap, found->second);
    return gap;
  }

  template class WallGaps<2>;
  template class WallGaps<3>;
} // namespace vms
