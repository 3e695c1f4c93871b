#pragma once

#include <vms/weak_form/dual.h>

/// Spalding's law (1961) gives the mean speed near a smooth wall, from the viscous layer to the
/// logarithmic one, in wall units: u+ = u / u_tau, and y+ = y u_tau / nu.
///
///     y+ = u+ + exp(-kappa B) (exp(z) - 1 - z - z^2/2 - z^3/6),    z = kappa u+
namespace vms::spalding
{
  /// With these the law is within 3% of direct simulations of channels.
  constexpr double kappa = 0.4, B = 5.5;

  /// y+, and dy+/du+.
  template <typename Number>
  std::array<Number, 2> distance_and_slope(const Number &u_plus)
  {
    using std::exp;
    const Number z = kappa * u_plus, rest = exp(z) - 1. - z - 0.5 * (z * z);
    const double factor = std::exp(-kappa * B);
    return {{u_plus + factor * (rest - (1. / 6) * (z * z * z)), 1. + (kappa * factor) * rest}};
  }

  /// u+ where u+ y+ = u y / nu is @p reynolds, by Newton's method.
  template <typename Number>
  Number u_plus_at_reynolds(const Number &reynolds)
  {
    const auto improved = [](const auto &u_plus, const auto &wanted)
    {
      const auto [y_plus, slope] = distance_and_slope(u_plus);
      return u_plus - (u_plus * y_plus - wanted) / (y_plus + u_plus * slope);
    };

    // The lesser of the viscous law and a fit to the logarithmic one is a close guess.
    const double Re = value_of(reynolds);
    double u_plus = std::min(std::sqrt(Re), 2.3 * std::log(Re + 10) - 0.5);
    constexpr unsigned int most_iterations = 50;
    double before = 0;
    for (unsigned int k = 0; k < most_iterations && std::abs(u_plus - before) > 1e-6 * u_plus; ++k)
    {
      before = u_plus;
      u_plus = improved(u_plus, Re);
    }
    // A last step on dual numbers brings the exact derivative.
    return improved(Number(u_plus), reynolds);
  }
} // namespace vms::spalding
