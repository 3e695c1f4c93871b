#pragma once

#include <vms/base/registry.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>
#include <vms/weak_form/boundary_form.h>
#include <vms/weak_form/dual.h>

#include <optional>

namespace vms
{
  /// The subsection of Boundaries that a condition is read from.
  struct BoundaryEntries
  {
    /// Such as entries["Value"]. The Default condition has no subsection, and gets the defaults.
    Entry operator[](const std::string &entry) const
    {
      return settings["Boundaries/" + name + "/" + entry];
    }

    unsigned int dim() const { return settings.dim; }

    /// For a type that cannot be the Default.
    void require_name(const std::string &type) const
    {
      if (name.empty())
        settings["Boundaries/Default"].fail(
          "a " + type +
          " belongs to one boundary. Set it as the Type in that boundary's subsection.");
    }

    const Settings &settings;
    std::string name;
  };

  /// The vessels beyond an outlet, as a circuit. With Q the flow out, the outlet's pressure is
  ///
  ///     p = proximal Q + pc,    capacitance dpc/dt = Q - (pc - pd) / distal,
  ///
  /// where pd is the condition's value. All are in the user's units.
  struct Windkessel
  {
    double proximal = 0, capacitance = 0, distal = 0;
    std::optional<double> initial_pressure;
  };

  /// How a flow rate is spread over its boundary.
  struct Inlet
  {
    enum class Profile
    {
      developed,
      flat,
      womersley
    };

    Profile profile = Profile::developed;
    double period = 0;
  };

  /// A condition on a boundary. It acts in two ways: it may fix the velocity at the boundary's
  /// nodes, and it may add an integral over the boundary to the weak form.
  ///
  /// To add a type, derive from this class in a new file in source/boundaries/types/. Its
  /// constructor reads its entries and sets the members below. If it has an integral, give it a
  /// function integrand() like the one here. Register it with RegisterBoundaryType. Both
  /// assemblies, Newton's Jacobian and the forces follow from that.
  class BoundaryCondition
  {
  public:
    virtual ~BoundaryCondition() = default;

    /// What is fixed at the nodes.
    enum class Constraint
    {
      none,            ///< The fluid chooses its flux, so the boundary sets the pressure's level.
      normal_velocity, ///< u . n = 0.
      velocity,        ///< u = value.
      shifted          ///< Nothing, for this is a body, and its integral holds u = value.
    };

    /// Declares entries beyond Type and Value, as "Boundaries/*/Name".
    static void declare(Declarations & /*entries*/) {}

    /// The integrand on the boundary, where @p a is the convecting velocity. It may use u and its
    /// gradient, and for the linear schemes must be linear in both. Write it for any Number: on
    /// dual numbers it gives its own derivative.
    template <int dim, typename Number>
    Integrand<dim, Number> integrand(const Scheme & /*scheme*/, const Wall<dim> & /*wall*/,
                                     const Tensor<1, dim, Number> & /*a*/,
                                     const Fields<dim, Number> & /*x*/) const
    {
      return {};
    }

    /// The derived class's integrand(). A template cannot be virtual, hence one for each use.
    virtual WallIntegrand<2, double> evaluate(const Scheme &, const Wall<2> &, const Tensor<1, 2> &,
                                              const WallFields<2, double> &) const = 0;
    virtual WallIntegrand<3, double> evaluate(const Scheme &, const Wall<3> &, const Tensor<1, 3> &,
                                              const WallFields<3, double> &) const = 0;
    virtual WallIntegrand<2, Dual<double>> evaluate(const Scheme &, const Wall<2> &,
                                                    const Tensor<1, 2, Dual<double>> &,
                                                    const WallFields<2, Dual<double>> &) const = 0;
    virtual WallIntegrand<3, Dual<double>> evaluate(const Scheme &, const Wall<3> &,
                                                    const Tensor<1, 3, Dual<double>> &,
                                                    const WallFields<3, Dual<double>> &) const = 0;

    /// The pressure that an open boundary would put on a fluid at rest.
    template <int dim>
    double pressure_at_rest(const Scheme &scheme, const Wall<dim> &wall) const
    {
      return evaluate(at_wall(scheme, wall), wall, {}, WallFields<dim, double>()).v * wall.n;
    }

    /// About what an impermeable wall must exert on the fluid to keep it from passing.
    template <int dim>
    Tensor<1, dim> normal_reaction(const Scheme &scheme, const Wall<dim> &wall,
                                   const WallFields<dim, double> &x) const
    {
      return ((natural_traction(scheme.nu, x, wall.n) + evaluate(scheme, wall, x.u, x).v) *
              wall.n) *
             wall.n;
    }

    /// The fields that integrand() is given at a FacePoint, from the cell's nodal unknowns.
    template <typename FacePoint>
    auto fields_at(const FacePoint &point, const double *local) const
    {
      return reads_far_side ? point.fields_with_far_velocity(local) : point.fields(local);
    }

    bool is_open() const { return constraint == Constraint::none; }
    bool is_impermeable() const { return constraint == Constraint::normal_velocity; }
    bool is_prescribed() const { return constraint == Constraint::velocity; }

    bool is_shifted() const { return constraint == Constraint::shifted; }

    std::string type_name;
    Constraint constraint = Constraint::none;
    Function value;             ///< The entry Value, if the type takes one.
    std::optional<Inlet> inlet; ///< If so, the value is a flow rate.
    std::optional<Windkessel> windkessel;
    bool value_is_stress = false;       ///< So integrand() gets it divided by the density.
    bool has_friction = false;          ///< It holds the fluid back along it, as a wall does.
    bool reads_far_side = false;        ///< Its a and u are those on the far side of the cell.
    bool has_nonlinear_stress = false;  ///< So the mean stress is not that of the mean flow.
    bool wins_shared_nodes = false;     ///< Against any other prescribed velocity.
    bool is_unsafe_inlet = false;       ///< Fluid that enters through it may make the flow blow up.
    bool brakes_inflow = false;         ///< So its pressure is wrong if the whole flow turns round.
    bool admits_kinetic_energy = false; ///< Entering fluid keeps the pressure, however fast it is.
  };

  /// A Condition with the virtual functions that call its integrand().
  template <typename Condition>
  class Complete : public Condition
  {
  public:
    using Condition::Condition;

    WallIntegrand<2, double> evaluate(const Scheme &scheme, const Wall<2> &wall,
                                      const Tensor<1, 2> &a,
                                      const WallFields<2, double> &x) const override
    {
      return this->integrand(scheme, wall, a, x);
    }
    WallIntegrand<3, double> evaluate(const Scheme &scheme, const Wall<3> &wall,
                                      const Tensor<1, 3> &a,
                                      const WallFields<3, double> &x) const override
    {
      return this->integrand(scheme, wall, a, x);
    }
    WallIntegrand<2, Dual<double>> evaluate(const Scheme &scheme, const Wall<2> &wall,
                                            const Tensor<1, 2, Dual<double>> &a,
                                            const WallFields<2, Dual<double>> &x) const override
    {
      return this->integrand(scheme, wall, a, x);
    }
    WallIntegrand<3, Dual<double>> evaluate(const Scheme &scheme, const Wall<3> &wall,
                                            const Tensor<1, 3, Dual<double>> &a,
                                            const WallFields<3, Dual<double>> &x) const override
    {
      return this->integrand(scheme, wall, a, x);
    }
  };

  struct BoundaryType
  {
    std::string name;
    std::shared_ptr<BoundaryCondition> (*read)(const BoundaryEntries &);
    int position;
  };

  /// A constant of this type makes `set Type = name` mean a Condition.
  template <typename Condition>
  class RegisterBoundaryType
  {
  public:
    explicit RegisterBoundaryType(const std::string &name, const int position = last_position)
      : type({name, read, position})
      , entries({name, Condition::declare, position})
    {
    }

  private:
    static std::shared_ptr<BoundaryCondition> read(const BoundaryEntries &subsection)
    {
      return std::make_shared<Complete<Condition>>(subsection);
    }

    Registry<BoundaryType>::Add type;
    DeclareEntries entries;
  };
} // namespace vms
