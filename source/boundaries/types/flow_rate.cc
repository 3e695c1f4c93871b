#include <vms/base/files.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/boundaries/boundary_condition.h>
#include <vms/parameters/table.h>

namespace vms
{
  namespace
  {
    /// Value is the volume that enters in a unit of time. InletProfile spreads it over the
    /// boundary.
    class FlowRate : public BoundaryCondition
    {
    public:
      static void declare(Declarations &entries)
      {
        entries
          .add("Boundaries/*/Profile", "developed",
               "developed is that of steady flow in a straight duct of this cross-section: "
               "laminar, or beside a wall function flat from Re 4000. womersley is that of "
               "periodic flow. flat is uniform but for its rim.")
          .one_of({"developed", "flat", "womersley"})
          .only_if("Type is flow rate");
        entries
          .add("Boundaries/*/Table", "",
               "In place of Value, a text table of time and flow rate, which is repeated.")
          .file_name()
          .only_if("Type is flow rate");
        entries
          .add("Boundaries/*/Table columns", "1, 2",
               "Its columns for the time and for the rate, from 1.")
          .only_if("Table names a table");
        entries
          .add("Boundaries/*/Table scales", "1, 1",
               "Multiply these columns: 1e-3, 1e-6 from ms and ml/s to SI units.")
          .only_if("Table names a table");
        entries
          .add("Boundaries/*/Period", "",
               "Of the flow rate. Left empty, the time from the table's first row to its last.")
          .only_if("Table names a table, or Profile is womersley");
      }

      explicit FlowRate(const BoundaryEntries &entries)
      {
        entries.require_name("flow rate");
        constraint = Constraint::velocity;
        // Or a neighbour's velocity would add to the rate.
        wins_shared_nodes = true;
        inlet.emplace().profile = entries["Profile"].choice<Inlet::Profile>();

        if (entries["Value"].given() == entries["Table"].given())
          entries["Type"].fail("a flow rate needs a Value or a Table. Give one of the two.");
        value =
          entries["Table"].given() ? read_table(entries) : entries["Value"].function_of_time();
        if (inlet->profile != Inlet::Profile::womersley || inlet->period > 0)
          return;
        if (!entries["Period"].given())
          entries["Profile"].fail("womersley needs the Period of the flow rate. Give it.");
        inlet->period = entries["Period"].positive();
      }

    private:
      Function read_table(const BoundaryEntries &entries)
      {
        const Entry file = entries["Table"], period = entries["Period"];
        const auto columns = entries["Table columns"].list(',', 2),
                   scales = entries["Table scales"].list(',', 2);
        Table table(read_text(file.text, file.origin), file.text, columns[0].integer(1),
                    columns[1].integer(1));
        table.scale(scales[0].positive(), scales[1].real());

        const double first = table.first_coordinate(), last = table.last_coordinate();
        inlet->period = period.given() ? period.positive() : last - first;
        if (inlet->period < (1 - 1e-9) * (last - first) || inlet->period > 2 * (last - first))
          period.fail("is " + to_text(inlet->period) + ", but the table runs from " +
                      to_text(first) + " to " + to_text(last) +
                      ". Give it one period, and check Table scales.");
        constexpr double noticeable_jump = 0.05;
        if (inlet->period < (1 + 1e-9) * (last - first) &&
            std::abs(table(last) - table(first)) > noticeable_jump * table.largest_magnitude())
          warn(file.origin + ": ends at " + to_text(table(last)) + " and starts again at " +
               to_text(table(first)) +
               ", so the flow jumps. Add a last row with the first rate, one period after the "
               "first row, or give a Period that is longer than the table.");
        table.repeat(inlet->period);

        Symbols symbols;
        symbols.profile = std::make_shared<Table>(table);
        return {{"profile(t)"}, symbols, file.origin};
      }
    };

    const RegisterBoundaryType<FlowRate> flow_rate_type("flow rate", 80);
  } // namespace
} // namespace vms
