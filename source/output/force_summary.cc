#include <vms/base/text.h>
#include <vms/output/csv.h>
#include <vms/output/force_summary.h>

namespace vms
{
  namespace
  {
    using Force = dealii::Tensor<1, 3>;

    struct ForceHistory
    {
      Signal along(const Force &direction) const
      {
        Signal signal{times, {}};
        for (const Force &force : forces)
          signal.values.push_back(force * direction);
        return signal;
      }

      std::vector<double> times;
      std::vector<Force> forces;
    };

    ForceHistory read_forces(const std::vector<std::string> &table, const std::string &boundary,
                             const double from, const unsigned int last_step)
    {
      const auto header = csv_fields(table.empty() ? "" : table[0]);
      const auto fx = find_name("fx", header);
      ForceHistory history;
      for (std::size_t i = 1; i < table.size() && fx; ++i)
        if (const auto fields = csv_fields(table[i]);
            fields.size() == header.size() && fields[2] == csv_text(boundary))
        {
          const auto number = [&](const std::size_t column)
          { return std::strtod(fields[column].c_str(), nullptr); };
          if (number(0) == last_step || number(1) >= from)
          {
            history.times.push_back(number(1));
            history.forces.push_back(Force({number(*fx), number(*fx + 1), number(*fx + 2)}));
          }
        }
      return history;
    }

    /// Shedding pushes a body sideways once a period, and along the stream twice. In 3D, sideways
    /// may be along any axis.
    Signal strongest_side_force(const ForceHistory &history, const Force &stream)
    {
      Signal strongest;
      for (unsigned int d = 0; d < 3; ++d)
      {
        Force direction = -stream[d] * stream;
        direction[d] += 1;
        if (Signal signal = history.along(direction);
            d == 0 || signal.amplitude() > strongest.amplitude())
          strongest = std::move(signal);
      }
      return strongest;
    }
  } // namespace

  void summarise_forces(const std::vector<std::string> &table, const std::string &boundary,
                        const double from, const unsigned int last_step, const ForceScales &scales,
                        const Force &of_reference, const Force &stream, Summary &all)
  {
    ForceHistory history = read_forces(table, boundary, from, last_step);
    if (history.times.empty())
      return;
    for (Force &force : history.forces)
      force -= of_reference;
    const Signal cd = history.along(scales.drag_direction / scales.force);
    const Signal cl = history.along(scales.lift_direction / scales.force);

    // The solver's own errors stay below this share of the drag. A drag that is mostly a constant
    // pressure says nothing of them, and then the unit of the coefficients does.
    constexpr double noise_share = 1e-4;
    const double noise =
      noise_share * std::min(std::abs(history.along(stream).highest()), scales.force);
    const Oscillation swing = strongest_side_force(history, stream).oscillation(noise);

    Summary &summary = all["forces"][boundary];
    summary.set("from", swing.from);
    summary.set("to", swing.to);
    summary.set("mean_drag", cd.mean(swing.from, swing.to) * scales.force +
                               of_reference * scales.drag_direction);
    summary.set("mean_cd", cd.mean(swing.from, swing.to));
    summary.set("mean_cl", cl.mean(swing.from, swing.to));
    summary.set("max_cd", cd.highest());
    summary.set("max_cl", cl.highest());
    summary.set("lift_amplitude", cl.amplitude());
    summary.set("strouhal", swing.frequency * scales.length / scales.velocity);
    if (!swing.reason.empty())
      summary.set("strouhal_reason", swing.reason);
  }
} // namespace vms
