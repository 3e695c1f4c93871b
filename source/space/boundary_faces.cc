#include <vms/space/boundary_faces.h>

#include <deal.II/base/qprojector.h>
#include <deal.II/base/quadrature_lib.h>

namespace vms
{
  template <int dim>
  std::vector<BoundaryFace<dim>> boundary_faces(const Space<dim> &space)
  {
    const dealii::QGauss<dim - 1> gauss(space.degree + 1);
    std::array<std::vector<Shapes<dim>>, 2 * dim> shapes;
    for (unsigned int number = 0; number < 2 * dim; ++number)
    {
      const auto on_face = dealii::QProjector<dim>::project_to_face(
        dealii::ReferenceCells::get_hypercube<dim>(), gauss, number);
      for (const auto &xi : on_face.get_points())
        shapes[number].push_back(space.basis.at(xi));
    }

    std::vector<BoundaryFace<dim>> faces;
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      for (unsigned int number = 0; number < 2 * dim; ++number)
      {
        const auto face = space.cells[cell]->face(number);
        if (!face->at_boundary() || space.mesh.patches.periodic.count(face->boundary_id()) > 0)
          continue;
        faces.push_back({cell, number, face->boundary_id(), {}});
        for (unsigned int q = 0; q < gauss.size(); ++q)
        {
          FacePoint<dim> &point = faces.back().points.emplace_back();
          const Tensor<2, dim> J = shapes[number][q].map(space.points_of(cell), point.shapes);
          // A column of the cofactors is the normal times the area.
          const Tensor<1, dim> area = transpose(cofactor(J))[number / 2];
          point.x = point.shapes.position(space.points_of(cell));
          point.wall.n = (number % 2 == 0 ? -1. : 1.) * area / area.norm();
          point.wall.height = determinant(J) / area.norm();
          point.JxW = area.norm() * gauss.weight(q);
        }
      }
    return faces;
  }

  template std::vector<BoundaryFace<2>> boundary_faces(const Space<2> &);
  template std::vector<BoundaryFace<3>> boundary_faces(const Space<3> &);
} // namespace vms
