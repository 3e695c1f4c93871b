#include <vms/assembly/inlet_profile.h>
#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

namespace vms
{
  namespace
  {
    /// The stiffness and mass matrices of a cross-section. It is small, so every rank solves all of
    /// it.
    class CrossSection
    {
    public:
      /// By the global numbers of free nodes.
      struct Entry
      {
        unsigned int row, column;
        double stiffness, mass;
        bool is_on_rim; ///< The column is.
      };

      explicit CrossSection(std::vector<Entry> all)
        : entries(std::move(all))
      {
        for (const Entry &entry : entries)
          numbers.try_emplace(entry.row, numbers.size());
      }

      /// Solves (stiffness + shift mass) phi = integrals of the shape functions.
      std::vector<std::complex<double>> solve(const std::complex<double> shift) const
      {
        // The real and the imaginary part of a node lie side by side.
        const auto for_each_entry = [&](const auto &add)
        {
          for (const Entry &entry : entries)
            if (!entry.is_on_rim)
            {
              const unsigned int i = 2 * numbers.at(entry.row), j = 2 * numbers.at(entry.column);
              const std::complex<double> a = entry.stiffness + shift * entry.mass;
              add(i, j, a.real());
              add(i, j + 1, -a.imag());
              add(i + 1, j, a.imag());
              add(i + 1, j + 1, a.real());
            }
        };
        dealii::DynamicSparsityPattern couplings(2 * numbers.size());
        for_each_entry([&](const unsigned int i, const unsigned int j, double)
                       { couplings.add(i, j); });
        dealii::SparsityPattern pattern;
        pattern.copy_from(couplings);
        dealii::SparseMatrix<double> matrix(pattern);
        for_each_entry([&](const unsigned int i, const unsigned int j, const double a)
                       { matrix.add(i, j, a); });

        dealii::Vector<double> x(matrix.m());
        for (const Entry &entry : entries)
          x[2 * numbers.at(entry.row)] += entry.mass;
        dealii::SparseDirectUMFPACK().solve(matrix, x);
        std::vector<std::complex<double>> phi;
        for (unsigned int i = 0; i < x.size(); i += 2)
          phi.emplace_back(x[i], x[i + 1]);
        return phi;
      }

      std::vector<Entry> entries;
      std::unordered_map<unsigned int, unsigned int> numbers;
    };

    template <int dim>
    std::vector<unsigned int> nodes_of_face(const Space<dim> &space, const BoundaryFace<dim> &face)
    {
      std::vector<unsigned int> on_face;
      for (unsigned int i = 0; i < space.nodes.nodes_per_cell; ++i)
        if (space.is_on_face(i, face.number))
          on_face.push_back(i);
      return on_face;
    }

    /// Where a body bounds the section, the equation of a node says that the cell's polynomial
    /// vanishes across the gap. Marks such nodes in @p has_equation.
    template <int dim>
    void add_shifted_rim(const Space<dim> &space, const BoundaryFace<dim> &face,
                         const BoundaryFace<dim> &bare, const Vector &is_on_rim,
                         Vector &has_equation, std::vector<CrossSection::Entry> &entries)
    {
      const NodeMap &map = space.nodes;
      const std::vector<unsigned int> on_bare = nodes_of_face(space, bare);
      for (std::size_t k = 0; k < on_bare.size(); ++k)
        if (const unsigned int row = map.nodes_of(face.cell)[on_bare[k]];
            space.is_on_face(on_bare[k], face.number) && !map.is_hanging(row) &&
            is_on_rim[row] == 0)
        {
          has_equation[row] = 1;
          Point<dim> xi = space.basis.reach_out(
            space.points_of(face.cell), space.basis.points[on_bare[k]], bare.surface_nodes[k]);
          xi[face.number / 2] = face.number % 2;
          const std::vector<double> values = space.basis.at(xi).values;
          for (const unsigned int j : nodes_of_face(space, face))
            map.for_each_master(map.nodes_of(face.cell)[j],
                                [&](const unsigned int column, const double weight)
                                {
                                  entries.push_back({map.halo.global(row), map.halo.global(column),
                                                     weight * values[j], 0, is_on_rim[column] > 0});
                                });
        }
    }

    /// Raises an InputError unless the faces lie near a plane. Smoothed caps of vessels are rough,
    /// or a little bent. @p normal is the mean one.
    template <int dim>
    void check_flatness(const std::vector<const BoundaryFace<dim> *> &faces,
                        const Tensor<1, dim> &normal, const double area, const Name &name,
                        const Mesh<dim> &mesh)
    {
      constexpr double most_degrees = 20, most_depth = 0.1;
      double lowest = HUGE_VAL, highest = -HUGE_VAL;
      for (const auto *face : faces)
        for (const auto &point : face->points)
        {
          lowest = std::min(lowest, (point.x - mesh.lower) * normal);
          highest = std::max(highest, (point.x - mesh.lower) * normal);
        }
      const double length = normal.norm(), degrees = std::acos(std::min(length, 1.)) * 180 / M_PI;
      const double depth = (mpi::max(highest, mesh.comm) - mpi::min(lowest, mesh.comm)) / length /
                           std::pow(area * length, 1. / (dim - 1));
      if (degrees > most_degrees && !(depth < most_depth))
        throw InputError(
          name.origin + ": " + in_quotes(name.value) +
          " is not flat, so it has no profile. Its faces tilt by about " + to_text(degrees, 2) +
          " degrees from their mean plane. The limit is " + to_text(most_degrees) +
          ", unless they all lie within a tenth of its width of that plane. Give each flat part a "
          "name and a flow rate of its own, or set Type = velocity.");
    }

    template <int dim>
    void add_to_section(const NodeMap &map, const BoundaryFace<dim> &face,
                        const std::vector<unsigned int> &on_face, const Vector &is_on_rim,
                        const Vector &has_equation, std::vector<CrossSection::Entry> &entries)
    {
      for (const unsigned int i : on_face)
        for (const unsigned int j : on_face)
        {
          double stiffness = 0, mass = 0;
          for (const auto &point : face.points)
          {
            const auto &[phi, grad_phi] = point.shapes;
            stiffness += (grad_phi[i] * grad_phi[j] -
                          (grad_phi[i] * point.wall.n) * (grad_phi[j] * point.wall.n)) *
                         point.JxW;
            mass += phi[i] * phi[j] * point.JxW;
          }
          map.for_each_master(map.nodes_of(face.cell)[i],
                              [&](const unsigned int row, const double a)
                              {
                                map.for_each_master(
                                  map.nodes_of(face.cell)[j],
                                  [&](const unsigned int column, const double b)
                                  {
                                    if (is_on_rim[row] == 0 && has_equation[row] == 0)
                                      entries.push_back({map.halo.global(row),
                                                         map.halo.global(column), a * b * stiffness,
                                                         a * b * mass, is_on_rim[column] > 0});
                                  });
                              });
        }
    }
  } // namespace

  template <int dim>
  InletProfile<dim>::InletProfile(
    const Space<dim> &space, const std::vector<BoundaryFace<dim>> &faces,
    const Conditions &conditions, const unsigned int patch, const Function &viscosity,
    const std::function<Tensor<1, dim>(unsigned int, const Tensor<1, dim> &)> &along_walls)
    : condition(conditions[patch])
    , boundary(conditions.names[patch])
  {
    MPI_Comm comm = space.mesh.comm;
    const NodeMap &map = space.nodes;
    const auto is_own = [&](const unsigned int other) { return &conditions[other] == &condition; };
    const Vector is_on_inlet = nodes_on(space, faces, is_own);
    const Vector is_on_rim =
      nodes_on(space, faces,
               [&](const unsigned int other)
               {
                 return !is_own(other) && !conditions[other].is_shifted() &&
                        (!conditions[other].is_impermeable() || conditions[other].has_friction);
               });

    std::vector<CrossSection::Entry> entries;
    Vector has_equation(is_on_rim.size());
    const auto by_cell = [](const BoundaryFace<dim> &a, const BoundaryFace<dim> &b)
    { return a.cell < b.cell; };
    for (const auto &face : faces)
      for (auto [other, last] = std::equal_range(faces.begin(), faces.end(), face, by_cell);
           other != last; ++other)
        if (is_own(face.patch) && other->is_shifted())
          add_shifted_rim(space, face, *other, is_on_rim, has_equation, entries);
    map.halo.share(has_equation.data(), 1, Halo::maximum);

    // The matrices, and this rank's share of each node's integral of shape function times normal.
    std::vector<Tensor<1, dim>> outflow(is_on_rim.size());
    Tensor<1, dim> normal;
    std::vector<const BoundaryFace<dim> *> own_faces;
    double area = 0;
    for (const auto &face : faces)
      if (is_own(face.patch))
      {
        own_faces.push_back(&face);
        const std::vector<unsigned int> on_face = nodes_of_face(space, face);
        add_to_section(map, face, on_face, is_on_rim, has_equation, entries);
        for (const auto &point : face.points)
        {
          area += point.JxW;
          normal += point.wall.n * point.JxW;
          for (const unsigned int i : on_face)
            map.for_each_master(
              map.nodes_of(face.cell)[i], [&](const unsigned int node, const double weight)
              { outflow[node] += weight * point.shapes.values[i] * point.JxW * point.wall.n; });
        }
      }
    area = mpi::sum(area, comm);
    for (unsigned int d = 0; d < dim; ++d)
      normal[d] = mpi::sum(normal[d], comm) / area;
    const CrossSection section(mpi::gather_everywhere(entries, comm));

    const auto &[name, origin] = boundary;
    check_flatness(own_faces, normal, area, boundary, space.mesh);
    if (section.numbers.empty())
      throw InputError(
        origin + ": all nodes of " + in_quotes(name) +
        " lie on its rim, so no fluid can pass. Use more cells across it, or Scheme/Degree = 2.");

    for (unsigned int node = 0; node < is_on_rim.size(); ++node)
      if (is_on_inlet[node] > 0 && is_on_rim[node] == 0)
        directions.push_back(along_walls(nodes.emplace_back(node), -normal));

    analyse_rate();
    // A fluid whose viscosity varies gets that of the shear rate 8 U / D, as at the wall of a pipe.
    double mean_square = 0;
    for (const Mode &mode : modes)
      mean_square += std::norm(mode.rate) / (mode.omega > 0 ? 2 : 1);
    const double width = std::pow(area, 1. / (dim - 1));
    const Point<dim> middle = (space.mesh.lower + space.mesh.upper) / 2;
    const double nu =
      viscosity.preview(middle.begin_raw(), dim, 0, 8 * std::sqrt(mean_square) / (area * width))[0];

    const auto at_nodes = [&](const std::vector<Complex> &on_section)
    {
      std::vector<Complex> phi;
      phi.reserve(nodes.size());
      Complex flow = 0;
      for (std::size_t k = 0; k < nodes.size(); ++k)
        flow -= phi.emplace_back(on_section[section.numbers.at(map.halo.global(nodes[k]))]) *
                (directions[k] * outflow[nodes[k]]);
      flow = {mpi::sum(flow.real(), comm), mpi::sum(flow.imag(), comm)};
      for (Complex &value : phi)
        value /= flow;
      return std::pair(phi, flow.real());
    };
    const auto flat = [&]
    { return at_nodes(std::vector<Complex>(section.numbers.size(), 1)).first; };
    if (condition.inlet->profile == Inlet::Profile::flat)
    {
      modes[0].phi = flat();
      return;
    }

    // Without a rim, only this tiny shift keeps the steady matrix regular.
    const double tiny_shift = 1e-10 / (width * width);
    const auto [laminar, flow] = at_nodes(section.solve(tiny_shift));
    modes[0].phi = laminar;
    for (std::size_t k = 1; k < modes.size(); ++k)
      modes[k].phi = at_nodes(section.solve({tiny_shift, nu > 0 ? modes[k].omega / nu : 0})).first;

    // In a pipe, the mean of the unscaled phi is D^2 / 32. So this is about the hydraulic diameter
    // of any section, also of one that planes of symmetry have cut.
    const bool has_rim = flow / area < 0.5 / tiny_shift;
    reynolds_per_rate = has_rim && nu > 0 ? std::sqrt(32 * flow / area) / (area * nu) : 0;

    const Vector is_on_turbulent_wall = nodes_on(
      space, faces, [&](const unsigned int other) { return conditions[other].reads_far_side; });
    if (!mpi::any(std::inner_product(is_on_inlet.begin(), is_on_inlet.end(),
                                     is_on_turbulent_wall.begin(), 0.) > 0,
                  comm))
      return;
    // The turbulent profile is nearly flat, and the first cells of a wall function hold its fall.
    turbulent_phi = flat();
  }

  template <int dim>
  void InletProfile<dim>::analyse_rate()
  {
    modes = {{0, 0}};
    if (condition.inlet->profile != Inlet::Profile::womersley)
      return;

    // The fourth period, after any gentle start.
    constexpr unsigned int n_samples = 512, most_harmonics = 24, periods_before = 3;
    constexpr double negligible = 1e-6;
    const double period = condition.inlet->period;
    std::vector<Complex> rates(most_harmonics + 1);
    double largest = 0;
    for (unsigned int k = 0; k < n_samples; ++k)
    {
      const double share = double(k) / n_samples,
                   rate = condition.value(Point<dim>(), (periods_before + share) * period)[0];
      largest = std::max(largest, std::abs(rate));
      for (unsigned int n = 0; n < rates.size(); ++n)
        rates[n] += (n > 0 ? 2 : 1) * rate / n_samples * std::polar(1., -2 * M_PI * n * share);
    }
    modes[0].rate = rates[0];
    for (unsigned int n = 1; n < rates.size(); ++n)
      if (std::abs(rates[n]) > negligible * largest)
        modes.push_back({2 * M_PI * n / period, rates[n]});
  }

  template <int dim>
  double InletProfile<dim>::turbulent_share(const double rate) const
  {
    // Between these Reynolds numbers, the flow in a pipe turns turbulent.
    constexpr double laminar_below = 2300, turbulent_above = 4000;
    const double reynolds = std::abs(rate) * reynolds_per_rate;
    if (turbulent_phi)
      return std::clamp((reynolds - laminar_below) / (turbulent_above - laminar_below), 0., 1.);
    if (reynolds > turbulent_above)
      warn(boundary.origin + ": the Profile is that of laminar flow, but at a Reynolds number of " +
             to_text(reynolds, 2) +
             " the flow in a long duct is turbulent, and far flatter. Unless yours stays laminar, "
             "set Profile = flat.",
           boundary.origin + ": laminar");
    return 0;
  }

  template <int dim>
  std::vector<Tensor<1, dim>> InletProfile<dim>::velocities(const double t) const
  {
    // The steady profile takes whatever the harmonics leave of the rate.
    double rest = condition.value(Point<dim>(), t)[0];
    std::vector<Tensor<1, dim>> result(nodes.size());
    for (auto mode = modes.rbegin(); mode != modes.rend(); ++mode)
    {
      const Complex rate = mode->omega > 0 ? mode->rate * std::polar(1., mode->omega * t) : rest;
      rest -= rate.real();
      const double share =
        mode->omega > 0 ? 0 : turbulent_share(modes.size() > 1 ? mode->rate.real() : rate.real());
      for (std::size_t k = 0; k < nodes.size(); ++k)
        result[k] +=
          (rate *
           (share > 0 ? (1 - share) * mode->phi[k] + share * turbulent_phi->at(k) : mode->phi[k]))
            .real() *
          directions[k];
    }
    return result;
  }

  template class InletProfile<2>;
  template class InletProfile<3>;
} // namespace vms
