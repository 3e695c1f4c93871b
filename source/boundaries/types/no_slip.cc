#include <vms/boundaries/boundary_condition.h>

namespace vms
{
  namespace
  {
    /// u = 0: a wall at rest.
    class NoSlip : public BoundaryCondition
    {
    public:
      explicit NoSlip(const BoundaryEntries & /*entries*/)
      {
        constraint = Constraint::velocity;
        has_friction = true;
        // Or fluid would leak through the wall beside a moving lid or an inlet.
        wins_shared_nodes = true;
      }
    };

    const RegisterBoundaryType<NoSlip> no_slip_type("no slip", 10);
  } // namespace
} // namespace vms
