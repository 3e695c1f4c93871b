#include <vms/base/text.h>
#include <vms/linear_algebra/linear_system.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>
#include <vms/scalars/scalar_parameters.h>

namespace vms
{
  namespace
  {
    void declare_scalar_entries(Declarations &entries)
    {
      entries.add("Scalars/*/Diffusivity", "0",
                  "kappa in dT/dt + u.grad T - kappa laplace T = Source. For heat, the "
                  "conductivity over the density and the heat capacity.");
      entries.add(
        "Scalars/*/Initial value", "",
        "T(x, y, z) at t = 0. Left empty, zero; a steady solve then starts from pure conduction.");
      entries.add("Scalars/*/Source", "0", "A function of x, y, z and t.");
      entries.add("Scalars/*/Buoyancy", "",
                  "The body force for each unit of T - Reference value, such as 0; 9.81*beta. It "
                  "may depend on x, y, z and t.");
      entries
        .add("Scalars/*/Reference value", "0",
             "The T at which there is no buoyancy. Between walls it changes only the pressure.")
        .only_if("Buoyancy is given");
      entries.add(
        "Scalars/*/Capture fronts", "false",
        "Add a diffusivity at fronts that are thinner than a cell, so that they hardly overshoot.");
      entries.add("Scalars/*/Exact value", "", "If given, the L2 error is reported.");

      entries
        .add("Scalars/*/*/Type", "",
             "The scalar's condition on the boundary of this name or number. Without one, nothing "
             "diffuses through. Where two subsections meet or overlap, the later one wins.")
        .one_of({"value", "flux", "transfer"});
      entries
        .add("Scalars/*/*/Value", "0",
             "A function of x, y, z and t. For value, T. For flux, what diffuses into the fluid: "
             "kappa dT/dn. For transfer, T outside.")
        .only_if("Type is given");
      entries
        .add(
          "Scalars/*/*/Coefficient", "",
          "h in the flux h (Value - T) into the fluid: a speed, and a function of x, y, z and t.")
        .only_if("Type is transfer");
    }

    const DeclareEntries scalar_entries({"scalars", declare_scalar_entries});

    /// The columns and fields that a scalar's might be mistaken for.
    std::vector<std::string> names_of_the_flow()
    {
      std::vector<std::string> names =
        split("step time probe line distance boundary area x y z nx ny nz uu uv uw vv vw ww u_plus "
              "uv_plus u_rms_plus v_rms_plus w_rms_plus "
              "viscosity wall_shear mean_wall_shear tawss osi vorticity q_criterion tau_m tau_c "
              "fine_velocity linear_iterations newton_iterations",
              ' ');
      for (const std::string &name :
           split("u v w p velocity pressure cp cf shear_x shear_y shear_z y_plus", ' '))
        names.insert(names.end(), {name, "mean_" + name});
      for (const std::string &pair : split("uu uv uw vv vw ww", ' '))
        names.push_back("reynolds_stress_" + pair);
      return names;
    }

    /// Adds the names of a scalar's columns and fields to @p taken, which must not have them yet.
    void claim_names(const Entry &scalar, std::vector<std::string> &taken)
    {
      const auto is_plain = [](const unsigned char c)
      { return std::isalnum(c) != 0 || c == '_' || c == '-' || c == ' ' || c > 0x7f; };
      if (!std::all_of(scalar.text.begin(), scalar.text.end(), is_plain))
        scalar.fail("a scalar's name heads columns, so it may hold only letters, digits, blanks, "
                    "'-' and '_'. Rename it.");
      for (std::string name :
           split("* mean_* variance_* turbulent_flux_* turbulent_flux_*_x turbulent_flux_*_y "
                 "turbulent_flux_*_z *_diffusive *_advective mean_*_diffusive "
                 "*_mean *_min *_max *_iterations *_error_l2",
                 ' '))
      {
        name.replace(name.find('*'), 1, scalar.text);
        if (const auto other = find_name(name, taken))
          scalar.fail("its results would clash with the column or field " +
                      in_quotes(taken[*other]) + ". Give the scalar another name.");
        taken.push_back(name);
      }
    }
  } // namespace

  ScalarParameters::ScalarParameters(const Settings &settings, const Entry &subsection,
                                     const bool is_steady)
    : name(subsection.text)
    , origin(subsection.origin)
  {
    const std::string path = "Scalars/" + name;
    const auto entry = [&](const std::string &below) { return settings[path + "/" + below]; };
    diffusivity = entry("Diffusivity").real();
    if (diffusivity < 0)
      entry("Diffusivity")
        .fail("is negative, and would sharpen every ripple without bound. Give 0 or more.");
    if (diffusivity == 0 && is_steady)
      entry("Diffusivity")
        .fail("is zero, so nothing fixes a steady " + in_quotes(name) +
              " where the fluid rests or circles. Give the fluid's own, which is above 0.");
    initial_value = entry("Initial value").function(1);
    source = entry("Source").function(1);
    exact_value = entry("Exact value").function(1);
    buoyancy = entry("Buoyancy").function(settings.dim);
    if (is_buoyant())
      reference_value = entry("Reference value").real();
    captures_fronts = entry("Capture fronts").boolean();
    if (captures_fronts && is_buoyant() && is_steady)
      entry("Capture fronts")
        .fail("does not work with Buoyancy in a steady solve. Remove it, or march: set Time/Steady "
              "= false, with a Step and an End.");

    for (const Entry &boundary : settings.subsections(path))
    {
      ScalarCondition &condition = conditions.emplace_back();
      condition.boundary = {boundary.text, boundary.origin};
      const Entry type = entry(boundary.text + "/Type"), value = entry(boundary.text + "/Value");
      if (!type.given() && value.text != "0")
        value.fail("this value would be ignored. Set Type = value, flux or transfer beside it.");
      if (!type.given())
        continue;
      condition.type = type.choice<ScalarCondition::Type>();
      condition.value = value.function(1);
      if (condition.type != ScalarCondition::Type::transfer)
        continue;
      const Entry coefficient = entry(boundary.text + "/Coefficient");
      if (!coefficient.given())
        coefficient.fail("is missing. Give h for the flux h (Value - " + name + ").");
      condition.coefficient = coefficient.function(1);
    }
  }

  std::vector<ScalarParameters> read_scalars(const Settings &settings, const bool is_steady)
  {
    std::vector<ScalarParameters> scalars;
    std::vector<std::string> taken = names_of_the_flow();
    const unsigned int most_coupled = most_components - (settings.dim + 1);
    unsigned int n_buoyant = 0;
    for (const Entry &subsection : settings.subsections("Scalars"))
    {
      claim_names(subsection, taken);
      n_buoyant += scalars.emplace_back(settings, subsection, is_steady).is_buoyant() ? 1 : 0;
      if (is_steady && n_buoyant > most_coupled)
        subsection.fail("a steady solve takes at most " + std::to_string(most_coupled) +
                        " scalars with Buoyancy. Set Time/Steady = false, with a Step and an End.");
    }
    return scalars;
  }
} // namespace vms
