#include <vms/assembly/viscosity_law.h>
#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/base/timer.h>
#include <vms/base/warnings.h>

namespace vms
{
  template <int dim>
  double ViscosityLaw<dim>::value(const Point<dim> &x, const double t,
                                  const double squared_rate) const
  {
    return function.preview(x.begin_raw(), dim, t,
                            std::sqrt(squared_rate + least_rate * least_rate))[0];
  }

  template <int dim>
  double ViscosityLaw<dim>::at(const Point<dim> &x, const double t,
                               const Tensor<2, dim> &grad_u) const
  {
    return value(x, t, strain_product(grad_u, grad_u));
  }

  template <int dim>
  PointViscosity ViscosityLaw<dim>::checked(const Point<dim> &x, const double t,
                                            const double squared_rate, const bool with_slope) const
  {
    // A flow that has blown up is for the solver to report.
    if (!std::isfinite(squared_rate))
      return {1, 0, 0};
    const double nu = value(x, t, squared_rate);
    if (!(nu > 0 && nu < HUGE_VAL))
      throw ComputationError(function.origin + ": is " + to_text(nu) + " at " +
                             point_text(x.begin_raw(), dim) + ", t = " + to_text(t) +
                             (function.depends_on_shear_rate() ?
                                ", where shear_rate = " + to_text(std::sqrt(squared_rate)) :
                                "") +
                             ". Keep it above zero and finite, with max() and min().");
    if (!with_slope)
      return {nu, std::log(nu), 0};

    // A central difference of this size is right to ten digits.
    const double step = 1e-5 * (squared_rate + least_rate * least_rate);
    const double slope =
      (value(x, t, squared_rate + step) - value(x, t, squared_rate - step)) / (2 * step * nu);
    return {nu, std::log(nu), std::isfinite(slope) ? slope : 0};
  }

  template <int dim>
  double ViscosityLaw<dim>::own_rate(const double t) const
  {
    // The root of nu(rate) = rate L^2, by bisection of its logarithm.
    const Point<dim> middle = (space.mesh.lower + space.mesh.upper) / 2;
    double low = -70, high = 70;
    while (high - low > 1e-12)
    {
      const double rate = std::exp((low + high) / 2);
      const double nu = function.preview(middle.begin_raw(), dim, t, rate)[0];
      (nu > rate * std::pow(space.mesh.length(), 2) ? low : high) = (low + high) / 2;
    }
    // A law that thickens faster than the rate has no such root, but is harmless at rest.
    return std::abs(low) < 69 ? std::exp(low) : 1e-6;
  }

  template <int dim>
  void ViscosityLaw<dim>::find_rates(const CellTerms<dim> &cell_terms, const Vector &a,
                                     const StepData<dim> &step)
  {
    squared_rates.resize(space.cell_points.size());
    cell_terms.squared_shear_rates(a, squared_rates.data());
    const double largest = std::sqrt(mpi::max(
      squared_rates.empty() ? 0 : *std::max_element(squared_rates.begin(), squared_rates.end()),
      space.mesh.comm));

    // A power law is infinite without shear, so it is never given a rate below a share of the
    // largest. Where there is none but rounding, the law's own rate stands in, in any units.
    // Nor may the floor follow a fluid with a yield stress to rest, for it would never flow again.
    constexpr double least_share = 1e-6, least_strain_of_step = 1e-8, rounding = 1e-9;

    is_at_rest = function.depends_on_shear_rate() &&
                 largest <= rounding * top_speed(space, a) / space.mesh.length();
    least_rate = is_at_rest ?
                   own_rate(step.time) :
                   std::max(least_share * largest, least_strain_of_step * step.scheme.sigma);
  }

  template <int dim>
  double ViscosityLaw<dim>::lag(const CellTerms<dim> &cell_terms, const Vector &x,
                                const StepData<dim> &step)
  {
    const TimedSection timed("viscosity");
    // Summed over the points without their weights, for the stress matters most where cells are
    // small.
    std::array<double, 2> sums{};
    find_rates(cell_terms, x, step);
    if (is_at_rest)
      return 0;
    for (std::size_t k = 0; k < squared_rates.size(); ++k)
    {
      const double nu =
        value(function.depends_on_space() ? place(k) : Point<dim>(), step.time, squared_rates[k]);
      sums[0] += squared_rates[k] * std::pow(nu - step.viscosity[k].nu, 2);
      sums[1] += squared_rates[k] * nu * nu;
    }
    mpi::reduce_each(sums, MPI_SUM, space.mesh.comm);
    return sums[1] > 0 ? std::sqrt(sums[0] / sums[1]) : 0;
  }

  template <int dim>
  void ViscosityLaw<dim>::evaluate(const CellTerms<dim> &cell_terms, const Vector &a,
                                   bool with_slopes, StepData<dim> &step)
  {
    MPI_Comm comm = space.mesh.comm;
    if (!step.scheme.nu_varies)
    {
      // All ranks fail alike.
      step.scheme.nu = checked(space.mesh.lower, step.time, 0, false).nu;
      return;
    }

    const TimedSection timed("viscosity");
    find_rates(cell_terms, a, step);

    // Now and then, a linear scheme looks whether the fluid thickens too fast for it.
    constexpr unsigned int looking_interval = 16;
    const bool looks = step.advection != nullptr && step.scheme.extrapolation_order == 2 &&
                       ++n_evaluations % looking_interval == 2;
    with_slopes = (with_slopes || looks) && function.depends_on_shear_rate();

    double sum_of_logs = 0, steepest = 0;
    step.viscosity.resize(squared_rates.size());
    collectively(comm,
                 [&]
                 {
                   for (std::size_t k = 0; k < squared_rates.size(); ++k)
                   {
                     // The place is dear, so it is found only for a law that uses it, or for the
                     // message.
                     try
                     {
                       step.viscosity[k] =
                         checked(function.depends_on_space() ? place(k) : Point<dim>(), step.time,
                                 squared_rates[k], with_slopes);
                     }
                     catch (const Error &)
                     {
                       checked(place(k), step.time, squared_rates[k], false);
                     }
                     sum_of_logs += step.viscosity[k].log_nu;
                     steepest = std::max(steepest, 2 * squared_rates[k] * step.viscosity[k].slope);
                   }
                   for (auto &face : faces)
                   {
                     const auto local = space.cell_values(face.cell, a);
                     for (auto &point : face.points)
                     {
                       const Tensor<2, dim> grad_u = point.fields(local.data()).grad_u;
                       const PointViscosity found =
                         checked(point.x, step.time, strain_product(grad_u, grad_u), with_slopes);
                       point.wall.nu = found.nu;
                       point.wall.dnu_dgrad_u =
                         2 * found.nu * found.slope * (grad_u + transpose(grad_u));
                     }
                   }
                 });
    step.scheme.nu = std::exp(mpi::sum(sum_of_logs, comm) /
                              (space.n_global_cells * double(space.gauss_shapes.size())));

    // With nu ~ shear_rate^c from extrapolation, the stiffest mode obeys z^2 + 2 c z - c = 0.
    constexpr double steepest_stable = 1. / 3;
    if (looks && mpi::max(steepest, comm) > steepest_stable)
      warn(function.origin +
           ": rises faster than shear_rate^(1/3), so that with an extrapolated velocity the flow "
           "may swing from step to step. "
           "Set Scheme/Formulation = nonlinear.");
  }

  template class ViscosityLaw<2>;
  template class ViscosityLaw<3>;
} // namespace vms
