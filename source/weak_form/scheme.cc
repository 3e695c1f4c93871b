#include <vms/base/text.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>
#include <vms/weak_form/scheme.h>

namespace vms
{
  namespace
  {
    void declare_scheme_entries(Declarations &entries)
    {
      entries
        .add("Scheme/Formulation", "oseen",
             "oseen takes one linear solve a step. nonlinear is fully implicit. supg is oseen with "
             "the operator in place of its adjoint.")
        .one_of({"oseen", "nonlinear", "supg"});
      entries.add(
        "Scheme/Convection form", "0.5",
        "s in (a.grad)u + s (div a)u: 0, 0.5 or 1, or convective, skew-symmetric or divergence.");
      entries
        .add("Scheme/Extrapolation order", "2",
             "Of the convecting velocity a: 1 or 2. Order 1 settles better on a steady state.")
        .only_if("Time/Steady is false and Formulation is not nonlinear");
      entries.add("Scheme/Degree", "1",
                  "Of the velocity and pressure elements. Above 2, the textbook assembly is used.");
      entries
        .add("Scheme/Grad-div metric", "trace",
             "gamma in tau_c = 1/(tau_m gamma): tr G, or the paper's g.g, which on skewed cells "
             "depends on the vertex numbering.")
        .one_of({"trace", "paper"});
      entries
        .add("Scheme/Fine scales", "quasi-static",
             "dynamic keeps the fine-scale velocity in time, and so takes the step out of tau.")
        .one_of({"quasi-static", "dynamic"})
        .only_if("Time/Steady is false");
    }

    const DeclareEntries scheme_entries({"scheme", declare_scheme_entries});

    double read_convection_form(Entry entry)
    {
      entry.choices = {"convective", "skew-symmetric", "divergence"};
      const bool is_word = entry.text.size() > 3 && std::isalpha(entry.text[0] & 0x7f) != 0;
      const double s = is_word ? entry.choice<int>() / 2. : entry.real();
      if (s != 0 && s != 0.5 && s != 1)
        entry.fail(in_quotes(entry.text) + " is not a choice. Use 0, 0.5 or 1.");
      return s;
    }
  } // namespace

  SchemeParameters read_scheme_parameters(const Settings &settings, const bool is_steady)
  {
    const auto entry = [&](const std::string &name) { return settings["Scheme/" + name]; };
    SchemeParameters scheme;
    scheme.formulation = entry("Formulation").choice<Formulation>();
    scheme.s = read_convection_form(entry("Convection form"));
    if (!is_steady && scheme.formulation != Formulation::nonlinear)
      scheme.extrapolation_order = entry("Extrapolation order").integer(1, 2);
    scheme.degree = entry("Degree").integer(1, 8);
    scheme.paper_gamma = entry("Grad-div metric").choice<bool>();
    scheme.dynamic_fine_scales = !is_steady && entry("Fine scales").choice<bool>();
    return scheme;
  }
} // namespace vms
