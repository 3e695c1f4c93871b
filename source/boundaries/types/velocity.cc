#include <vms/boundaries/boundary_condition.h>

namespace vms
{
  namespace
  {
    /// u = Value: an inlet, or a moving wall.
    class PrescribedVelocity : public BoundaryCondition
    {
    public:
      explicit PrescribedVelocity(const BoundaryEntries &entries)
      {
        constraint = Constraint::velocity;
        has_friction = true;
        value = entries["Value"].function(entries.dim());
      }
    };

    const RegisterBoundaryType<PrescribedVelocity> velocity_type("velocity", 20);
  } // namespace
} // namespace vms
