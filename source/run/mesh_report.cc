#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/parameters/declarations.h>
#include <vms/run/mesh_report.h>

#include <iomanip>

namespace vms
{
  namespace
  {
    template <int dim>
    void report_boundaries(const Equations<dim> &equations, std::ostream &out)
    {
      const Mesh<dim> &mesh = equations.space.mesh;
      std::vector<double> n_faces(mesh.patches.size()), areas = n_faces;
      for (const auto &face : equations.faces)
      {
        ++n_faces[face.patch];
        for (const auto &point : face.points)
          areas[face.patch] += point.JxW;
      }
      mpi::reduce_each(n_faces, MPI_SUM, mesh.comm);
      mpi::reduce_each(areas, MPI_SUM, mesh.comm);

      out << "Boundaries:\n";
      for (unsigned int patch = 0; patch < mesh.patches.size(); ++patch)
      {
        out << "  " << std::left << std::setw(23) << join(mesh.patches.labels[patch], " = ") << ' ';
        if (equations.conditions.has_condition(patch))
          out << std::setw(14) << equations.conditions[patch].type_name
              << to_text(n_faces[patch], 15) << " faces, " << (dim == 2 ? "length " : "area ")
              << to_text(areas[patch]) << '\n';
        else
          out << "periodic\n";
      }
    }

    template <int dim>
    void report_quality(const Space<dim> &space, std::ostream &out)
    {
      double shortest = HUGE_VAL, longest = 0, aspect = 0, worst = HUGE_VAL;
      std::vector<double> worst_place(dim);
      for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
        for (const auto &shapes : space.gauss_shapes)
        {
          const Tensor<2, dim> edges = transpose(shapes.jacobian(space.points_of(cell)));
          double scaled_jacobian = determinant(edges), least = HUGE_VAL, most = 0;
          for (unsigned int d = 0; d < dim; ++d)
          {
            scaled_jacobian /= edges[d].norm();
            least = std::min(least, edges[d].norm());
            most = std::max(most, edges[d].norm());
          }
          shortest = std::min(shortest, least);
          longest = std::max(longest, most);
          aspect = std::max(aspect, most / least);
          if (scaled_jacobian < worst)
            std::copy_n(space.points_of(cell)->begin_raw(), dim, worst_place.begin());
          worst = std::min(worst, scaled_jacobian);
        }

      MPI_Comm comm = space.mesh.comm;
      const double worst_of_all = mpi::min(worst, comm);
      mpi::broadcast(worst_place, comm,
                     int(mpi::min(worst == worst_of_all ? mpi::rank(comm) : HUGE_VAL, comm)));
      shortest = mpi::min(shortest, comm);
      longest = mpi::max(longest, comm);
      aspect = mpi::max(aspect, comm);
      out << "Cell quality:\n"
          << "  volume                  " << to_text(space.volume) << '\n'
          << "  edge lengths            " << to_text(shortest, 3) << " to " << to_text(longest, 3)
          << '\n'
          << "  largest aspect ratio    " << to_text(aspect, 3) << '\n'
          << "  least scaled Jacobian   " << to_text(worst_of_all, 3)
          << " (1 is a rectangle, 0 is flat)";
      if (worst_of_all < 0.5)
        out << ", at " << point_text(worst_place.data(), dim);
      out << '\n';
    }
  } // namespace

  template <int dim>
  void report_mesh(const Equations<dim> &equations, std::ostream &out)
  {
    report_boundaries(equations, out);
    report_quality(equations.space, out);
  }

  template void report_mesh(const Equations<2> &, std::ostream &);
  template void report_mesh(const Equations<3> &, std::ostream &);
} // namespace vms
