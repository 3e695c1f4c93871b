#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/boundaries/conditions.h>
#include <vms/weak_form/shifted_boundary.h>

namespace vms
{
  namespace
  {
    void declare_boundary_entries(Declarations &entries)
    {
      const auto types = Registry<BoundaryType>::names();
      entries
        .add(
          "Boundaries/Default", "",
          "Type of every boundary without one of its own. Left empty, such a boundary is an error.")
        .one_of(types);
      entries
        .add("Boundaries/*/Type", "",
             "The condition on the boundary of this name or number. Left empty, Default applies. "
             "Where two subsections cover the same face, the later one wins.")
        .one_of(types);
      entries
        .add("Boundaries/*/Value", "",
             "A function of x, y, z and t; left empty, zero. For velocity, u; where it meets a "
             "no-slip wall, the wall wins. For pressure, the static pressure p. For traction, -p n "
             "+ nu (grad u) n. For weak no slip and wall function, the wall's velocity. For flow "
             "rate, the volume that enters in a unit of time.")
        .only_if("Type takes a value: velocity for a moving wall or an inlet, pressure for a given "
                 "pressure, flow rate, traction, weak no slip or wall function");
    }

    const DeclareEntries boundary_entries({"boundaries", declare_boundary_entries, 0});

    std::shared_ptr<const BoundaryCondition> read_condition(const Entry &type_entry,
                                                            const BoundaryEntries &entries)
    {
      if (!type_entry.given())
        return nullptr;
      const BoundaryType &type = Registry<BoundaryType>::all()[type_entry.choice<unsigned int>()];
      const auto condition = type.read(entries);
      condition->type_name = type.name;
      return condition;
    }

    /// u = Value on a body's surface, or u = 0.
    class BodySurface : public BoundaryCondition
    {
    public:
      template <int dim, typename Number>
      WallIntegrand<dim, Number> integrand(const Scheme &scheme, const Wall<dim> &wall,
                                           const Tensor<1, dim, Number> &a,
                                           const WallFields<dim, Number> &x) const
      {
        return shifted_integrand(scheme, wall, a, x);
      }
    };

    /// What stands on a body for the condition that the user has @p given it, if any.
    std::shared_ptr<const BoundaryCondition> on_body(const BoundaryCondition *given,
                                                     const Name &name)
    {
      const auto surface = std::make_shared<Complete<BodySurface>>();
      surface->type_name = given != nullptr ? given->type_name : "no slip";
      if (surface->type_name != "no slip" && surface->type_name != "velocity")
        throw InputError(name.origin + ": " + in_quotes(name.value) +
                         " is a body, which cannot be of Type " + surface->type_name +
                         ". Use no slip or velocity.");
      surface->constraint = BoundaryCondition::Constraint::shifted;
      surface->has_friction = true;
      surface->value = given != nullptr ? given->value : Function();
      return surface;
    }
  } // namespace

  BoundaryParameters::BoundaryParameters(const Settings &settings)
  {
    const Entry default_type = settings["Boundaries/Default"];
    fallback = {read_condition(default_type, {settings, ""}), default_type.origin};
    for (const Entry &name : settings.subsections("Boundaries"))
    {
      const BoundaryEntries entries{settings, name.text};
      const Entry type = entries["Type"],
                  value = settings.peek("Boundaries/" + name.text + "/Value");
      Subsection &subsection = subsections.emplace_back();
      subsection.boundary = {name.text, name.origin};
      if (!type.given() && !value.given())
        continue;

      subsection.condition = read_condition(type.given() ? type : default_type, entries);
      const bool uses_value = subsection.condition && subsection.condition->value.given();
      if (!type.given() && !uses_value)
        value.fail("this value would be ignored. Set a Type that takes it, such as velocity or "
                   "pressure, beside it.");
      subsection.description =
        subsection.condition->type_name + (uses_value ? " " + in_quotes(value.text) : "");
    }
  }

  Conditions::Conditions(const BoundaryParameters &parameters, const Patches &patches,
                         const std::vector<bool> &wet)
    : precedence(patches.size())
    , conditions(patches.size())
  {
    for (const auto &labels : patches.labels)
      names.push_back({labels[0], parameters.fallback.origin});

    unsigned int n_assigned = 0;
    std::vector<std::string> descriptions(size());
    for (const auto &[boundary, condition, description] : parameters.subsections)
    {
      if (!condition)
      {
        patches.find(boundary); // A misspelt name is an error all the same.
        continue;
      }
      for (const unsigned int patch : patches.find_physical(boundary))
      {
        if (conditions[patch] && descriptions[patch] != description)
          warn(boundary.origin + ": some faces are both in " + in_quotes(names[patch].value) +
               " (" + descriptions[patch] + ") and in " + in_quotes(boundary.value) + " (" +
               description + "). The later subsection, " + in_quotes(boundary.value) +
               ", applies to them. Give each face one condition.");
        conditions[patch] = condition;
        names[patch] = boundary;
        descriptions[patch] = description;
        precedence[patch] = ++n_assigned;
      }
    }

    std::vector<std::string> missing;
    for (unsigned int patch = 0; patch < size(); ++patch)
    {
      if (patches.periodic.count(patch) > 0)
        continue;
      if (!wet[patch])
      {
        if (patches.is_body(patch))
          warn(
            names[patch].value +
            " in Bodies: the other bodies hide it, so no fluid touches it. Move it, or remove it.");
        else if (conditions[patch] &&
                 (conditions[patch]->is_open() || conditions[patch]->value.given()))
          throw InputError(names[patch].origin + ": all of " + in_quotes(names[patch].value) +
                           " lies in a body, so no fluid gets there. Let a vessel's open ends "
                           "reach out of the mesh, and check the body's side of the Fluid.");
        conditions[patch] = nullptr;
        continue;
      }
      if (patches.is_body(patch))
        conditions[patch] = on_body(conditions[patch].get(), names[patch]);
      if (!conditions[patch])
        conditions[patch] = parameters.fallback.value;
      if (!conditions[patch])
        missing.push_back(in_quotes(names[patch].value));
      else if (conditions[patch]->wins_shared_nodes)
        precedence[patch] = n_assigned + 1;
    }
    if (!missing.empty())
      throw InputError(parameters.fallback.origin + ": no condition is given on " + join(missing) +
                       ". Give each a subsection with a Type, or set Default.");
  }
} // namespace vms
