#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/parameters/expression.h>
#include <vms/parameters/expression_syntax.h>
#include <vms/parameters/table.h>

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <deque>

namespace vms
{
  namespace
  {
    double look_up_in_table(void *table_use, const double s)
    {
      TableUse &use = *static_cast<TableUse *>(table_use);
      use.lowest = std::min(use.lowest, s);
      use.highest = std::max(use.highest, s);
      return (*use.table)(s);
    }

    /// @p use must outlive the parser.
    void define(mu::Parser &parser, const Symbols &symbols, TableUse &use)
    {
      parser.DefineConst("pi", M_PI);
      parser.DefineConst("Pi", M_PI);
      for (const auto &[name, value] : symbols.constants)
        parser.DefineConst(name, value);

      using Unary = double (*)(double);
      for (const auto &[name, function] : {std::pair<const char *, Unary>{"log", std::log},
                                           {"floor", std::floor},
                                           {"ceil", std::ceil},
                                           {"erf", std::erf},
                                           {"erfc", std::erfc}})
        parser.DefineFun(name, function);
      parser.DefineFun("pow", static_cast<double (*)(double, double)>(std::pow));
      parser.DefineFun(
        "if", +[](double condition, double a, double b) { return condition != 0 ? a : b; });
      // deal.II's spelling of the logical operators.
      parser.DefineOprt(
        "&", +[](double a, double b) { return a != 0 && b != 0 ? 1. : 0.; }, mu::prLAND);
      parser.DefineOprt(
        "|", +[](double a, double b) { return a != 0 || b != 0 ? 1. : 0.; }, mu::prLOR);
      use.table = symbols.profile;
      if (symbols.profile)
        parser.DefineFunUserData("profile", look_up_in_table, &use);
    }

    /// Runs @p action, and turns muParser's complaints into ours.
    template <typename Action>
    auto explained(const std::string &text, const std::string &origin, const Action &action)
    {
      const std::string start = origin + ": cannot read " + in_quotes(text) + ": ";
      try
      {
        return action();
      }
      catch (const mu::ParserError &error)
      {
        if (error.GetCode() == mu::ecUNEXPECTED_ARG || error.GetCode() == mu::ecUNEXPECTED_ARG_SEP)
          throw InputError(start + "stray comma. Write numbers with a decimal point.");
        if (text.find("profile") != std::string::npos && error.GetCode() == mu::ecUNEXPECTED_PARENS)
          throw InputError(start + "profile() needs a table. Name one in Flow/Profile table.");
        throw InputError(start + in_quotes(error.GetMsg()) +
                         ". Write a number, or an expression such as 2*pi/3.");
      }
    }

    /// Compiles @p text, and returns its value at the variables' present values.
    double compile(mu::Parser &parser, const std::string &text, const Symbols &symbols,
                   const std::string &origin)
    {
      parser.SetExpr(to_muparser_syntax(text, origin));
      for (const auto &[name, address] : parser.GetUsedVar())
        if (address == nullptr)
        {
          const std::string start = origin + ": " + in_quotes(text) + " uses " + in_quotes(name);
          if (std::count(symbols.scalars.begin(), symbols.scalars.end(), name) > 0)
            throw InputError(
              start +
              ", which is one of the Scalars. No expression can depend on a scalar, so there are "
              "no reactions. Remove it. A scalar pushes the flow by its Buoyancy.");
          if (name == "shear_rate")
            throw InputError(start + ", on which only Flow/Viscosity can depend. Remove it.");
          std::vector<std::string> known;
          for (const auto &variable : parser.GetVar())
            known.push_back(variable.first);
          for (const auto &constant : parser.GetConst())
            if (constant.first[0] != '_' && constant.first != "Pi")
              known.push_back(constant.first);
          throw InputError(origin + ": unknown name " + in_quotes(name) + " in " + in_quotes(text) +
                           ". " + suggestion(name, known) +
                           (name.size() == 1 && name.find_first_of("uvwp") == 0 ?
                              " No expression can depend on the flow. If it is a fixed number, "
                              "define it in Constants." :
                            name == "r" ?
                              " For a radius, write sqrt(x^2 + y^2). Or define it in Constants." :
                              " Or define it in Constants."));
        }
      const double value = parser.Eval();
      if (parser.GetNumResults() != 1)
        throw InputError(origin + ": " + in_quotes(text) +
                         " has a comma. Write numbers with a decimal point, not a decimal comma, "
                         "and separate the components of a function with ';'.");
      // These take any number of arguments, so that max(0,5, x) would pass as max(0, 5, x).
      for (const std::string name : {"min(", "max("})
        for (auto at = parser.GetExpr().find(name); at != std::string::npos;
             at = parser.GetExpr().find(name, at + 1))
        {
          std::string arguments;
          int depth = 1;
          for (const char c : parser.GetExpr().substr(at + name.size()))
            if (depth > 0 && (depth += (c == '(') - (c == ')')) > 0)
              arguments += c;
          if (split(arguments, ',').size() > 2)
            throw InputError(origin + ": " + name + ") takes two arguments in " + in_quotes(text) +
                             ". Nest the calls, and write numbers with a decimal point.");
        }
      return value;
    }
  } // namespace

  double evaluate(const std::string &text, const Symbols &symbols, const std::string &origin)
  {
    const double value = explained(text, origin,
                                   [&]
                                   {
                                     TableUse use;
                                     mu::Parser parser;
                                     define(parser, symbols, use);
                                     return compile(parser, text, symbols, origin);
                                   });
    if (!std::isfinite(value))
      throw InputError(origin + ": " + in_quotes(text) +
                       " is not a finite number. Look for a division by zero.");
    return value;
  }

  std::vector<std::string> unknown_names(const std::string &text, const Symbols &symbols,
                                         const std::string &origin)
  {
    return explained(text, origin,
                     [&]
                     {
                       TableUse use;
                       mu::Parser parser;
                       define(parser, symbols, use);
                       parser.SetExpr(to_muparser_syntax(text, origin));
                       std::vector<std::string> names;
                       for (const auto &variable : parser.GetUsedVar())
                         names.push_back(variable.first);
                       return names;
                     });
  }

  struct Function::Compiled
  {
    std::vector<std::string> texts;
    std::shared_ptr<TableUse> table_use = std::make_shared<TableUse>();
    std::array<double, 4> xyzt{};
    double shear_rate = 1;
    std::deque<mu::Parser> parsers;

    Values evaluate(const double *x, const unsigned int dim, const double t)
    {
      xyzt = {0, 0, 0, t};
      std::copy_n(x, dim, xyzt.begin());
      Values values{};
      for (unsigned int i = 0; i < parsers.size(); ++i)
        values[i] = parsers[i].Eval();
      return values;
    }
  };

  Function::Function(const std::vector<std::string> &components, const Symbols &symbols,
                     std::string origin_)
    : origin(std::move(origin_))
    , compiled(std::make_shared<Compiled>())
  {
    compiled->texts = components;
    for (const auto &text : components)
      explained(
        text, origin,
        [&]
        {
          auto &parser = compiled->parsers.emplace_back();
          define(parser, symbols, *compiled->table_use);
          for (unsigned int i = 0; i < 4; ++i)
            parser.DefineVar({"xyzt"[i]}, &compiled->xyzt[i]);
          if (symbols.has_shear_rate && symbols.constants.count("shear_rate") == 0)
            parser.DefineVar("shear_rate", &compiled->shear_rate);
          compile(parser, text, symbols, origin);
          for (const auto &variable : parser.GetUsedVar())
            (variable.first == "t"          ? uses_time :
             variable.first == "shear_rate" ? uses_shear_rate :
                                              uses_space) = true;
          if (symbols.dim == 2 && parser.GetUsedVar().count("z") > 0)
            warn(
              origin +
              ": uses z, which is 0 in two dimensions. Use x and y alone, or set Dimension = 3.");
        });
    if (!uses_time && !uses_space && !uses_shear_rate)
      for (const auto &text : components)
        vms::evaluate(text, symbols, origin);

    // The trial evaluation at the origin was no use of the table.
    *compiled->table_use = {symbols.profile, origin, HUGE_VAL, -HUGE_VAL, uses_time, uses_space};
    if (symbols.profile)
      symbols.table_uses->push_back(compiled->table_use);
  }

  Function::Values Function::evaluate(const double *x, const unsigned int dim, const double t) const
  {
    if (!given())
      return {};
    const Values values = compiled->evaluate(x, dim, t);
    for (unsigned int i = 0; i < compiled->parsers.size(); ++i)
      if (!std::isfinite(values[i]))
        throw ComputationError(origin + ": " + in_quotes(compiled->texts[i]) +
                               " is not finite at " + point_text(x, dim) + ", t = " + to_text(t) +
                               ". Guard that point with if(condition, a, b).");
    return values;
  }

  Function::Values Function::preview(const double *x, const unsigned int dim, const double t,
                                     const double shear_rate) const
  {
    if (!given())
      return {};
    compiled->shear_rate = shear_rate;
    TableUse &use = *compiled->table_use;
    const std::pair range(use.lowest, use.highest);
    const Values values = compiled->evaluate(x, dim, t);
    std::tie(use.lowest, use.highest) = range;
    return values;
  }
} // namespace vms
