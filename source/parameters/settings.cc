#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>
#include <vms/parameters/table.h>

#include <deal.II/base/parameter_handler.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <sstream>
#include <utility>

namespace vms
{
  namespace
  {
    void declare_expression_entries(Declarations &entries)
    {
      entries.add("Dimension", "2", "2 or 3.");
      entries.add("Constants", "",
                  "Names for use in any expression, such as Re=1000, nu=1/Re. A later file or "
                  "--set changes the names that it lists and keeps the others.");
      entries
        .add("Flow/Profile table", "",
             "A text table. Any function may then call profile(s), which interpolates it linearly.")
        .file_name()
        .only_if("a function calls profile()");
      entries
        .add("Flow/Profile columns", "1, 2", "The table's columns for s and for the value, from 1.")
        .only_if("Flow/Profile table names a table");
    }

    const DeclareEntries expression_entries({"expression", declare_expression_entries, 50});

    const Declaration &declaration_of(const std::string &path)
    {
      // A name in place of a star may hold slashes.
      const auto ends = [](const std::string &text)
      { return text.substr(0, text.find('/')) + '/' + text.substr(text.rfind('/') + 1); };
      const auto depth = [](const std::string &text)
      { return std::count(text.begin(), text.end(), '/'); };
      for (const auto &declaration : declarations())
        if (const std::string &pattern = declaration.path;
            pattern == path || (pattern.find('*') != std::string::npos &&
                                ends(pattern) == ends(path) && depth(pattern) <= depth(path)))
          return declaration;
      throw std::logic_error("undeclared parameter " + path);
    }

    /// The entries, or the subsections, directly below @p prefix.
    std::vector<std::string> names_below(const std::string &prefix, const bool subsections)
    {
      std::vector<std::string> names;
      for (const auto &declaration : declarations())
        if (declaration.path.rfind(prefix, 0) == 0)
        {
          const auto rest = split(declaration.path.substr(prefix.size()), '/');
          if ((rest.size() > 1) == subsections && !find_name(rest[0], names))
            names.push_back(rest[0]);
        }
      return names;
    }

    [[noreturn]] void unknown(const std::string &name, const std::string &prefix,
                              const bool subsection, const std::string &place)
    {
      std::vector<std::string> elsewhere;
      for (const auto &declaration : declarations())
        if (!subsection && normalised(split(declaration.path, '/').back()) == normalised(name))
          elsewhere.push_back(boost::algorithm::replace_all_copy(declaration.path, "*", "NAME"));
      throw InputError(place + ": unknown " + (subsection ? "subsection " : "entry ") +
                       in_quotes(prefix + name) + ". " +
                       (elsewhere.empty() ? suggestion(name, names_below(prefix, subsection)) :
                                            "Did you mean " + join(elsewhere, " or ") + "?"));
    }

    std::string default_in(const unsigned int dim, const Declaration &declaration)
    {
      std::string value = declaration.default_value;
      if (const auto open = value.find('['); open != std::string::npos)
        value =
          value.substr(0, open) + (dim == 3 ? value.substr(open + 1, value.size() - open - 2) : "");
      return value;
    }

    /// Text for one line of a .prm file.
    std::string escaped(std::string text)
    {
      std::replace(text.begin(), text.end(), '\n', ' ');
      return boost::algorithm::replace_all_copy(text, "#", "\\#");
    }

    bool is_letter(const unsigned char c)
    {
      return std::isalnum(c) != 0 || c == '_';
    }

    /// The words of an expression, among which are the constants and functions that it uses.
    std::set<std::string> words_in(std::string text)
    {
      std::replace_if(text.begin(), text.end(), std::not_fn(is_letter), ' ');
      const auto words = split(text, ' ');
      return {words.begin(), words.end()};
    }

    bool is_identifier(const std::string &name)
    {
      return !name.empty() && name.size() < 64 && (name[0] < '0' || name[0] > '9') &&
             std::all_of(name.begin(), name.end(), is_letter);
    }
  } // namespace

  Settings::Settings(const Assignments &assignments)
  {
    for (const auto &assignment : assignments)
      assign(assignment);
    for (const Entry &scalar : subsections("Scalars"))
      symbols.scalars.push_back(scalar.text);
    evaluate_constants();
    dim = symbols.dim = (*this)["Dimension"].integer(2, 3);

    if (const Entry table = peek("Flow/Profile table"); table.given())
    {
      const auto columns = (*this)["Flow/Profile columns"].list(',', 2);
      symbols.profile = std::make_shared<Table>(read_text(table.text, table.origin), table.text,
                                                columns[0].integer(1), columns[1].integer(1));
    }
  }

  void Settings::assign(const Assignment &assignment)
  {
    if (assignment.place.rfind("--", 0) != 0)
      case_file = assignment.place.substr(0, assignment.place.rfind(':'));

    std::string declared, path;
    for (const auto &name : assignment.path)
    {
      const bool subsection = &name != &assignment.path.back();
      if (name.empty() && !subsection)
        return;
      if (subsection && !name.empty() && find_name("*", names_below(declared, true)))
      {
        std::vector<Entry> &given = named_subsections[path];
        auto known =
          std::find_if(given.begin(), given.end(),
                       [&](const Entry &e) { return normalised(e.text) == normalised(name); });
        if (known == given.end())
          known = given.insert(known, {name, assignment.place + ": " + path + name, {}});
        declared += "*/";
        path += known->text + "/";
        continue;
      }
      const auto names = names_below(declared, subsection);
      const auto index = find_name(name, names);
      // JSON cannot tell an empty subsection from an empty value.
      if (!index && assignment.value.empty() && find_name(name, names_below(declared, true)))
        return;
      if (!index)
        unknown(name, declared, subsection, assignment.place);
      declared += names[*index] + (subsection ? "/" : "");
      path += names[*index] + (subsection ? "/" : "");
    }

    const Declaration &declaration = declaration_of(declared);
    Entry entry{assignment.value, assignment.place + ": " + path, declaration.choices, &symbols};
    if (declaration.is_file_name && entry.given())
    {
      if (entry.text.size() > 2 && entry.text.front() == '"' && entry.text.back() == '"')
        entry.text = entry.text.substr(1, entry.text.size() - 2);
      entry.text = (assignment.directory / entry.text).string();
    }
    if (path == "Constants")
      merge_constants(entry);
    else
      overridden_names.merge(words_in(std::exchange(values[path], entry).text));
  }

  void Settings::merge_constants(const Entry &list)
  {
    for (Entry item : list.list(','))
    {
      const auto equals = item.text.find('=');
      const std::string name = trim(item.text.substr(0, equals));
      if (equals == std::string::npos || !is_identifier(name))
        list.fail("cannot read " + in_quotes(item.text) +
                  ". Write name=value, with a decimal point, not a decimal comma, in numbers.");
      if (name.size() == 1 && name.find_first_of("xyzt") == 0)
        list.fail(in_quotes(name) + " is a variable of functions. Choose another name.");
      item.text = trim(item.text.substr(equals + 1));
      if (constants.count(name) > 0)
        redefined_constants.insert(name);
      overridden_names.merge(words_in(std::exchange(constants[name], item).text));
    }
  }

  void Settings::evaluate_constants()
  {
    // Constants may use each other in any order, so evaluate whichever is ready.
    for (auto waiting = constants; !waiting.empty();)
    {
      const std::size_t n_waiting = waiting.size();
      for (auto constant = waiting.begin(); constant != waiting.end();)
      {
        const auto &[name, entry] = *constant;
        const auto needed = unknown_names(entry.text, symbols, entry.origin);
        if (std::any_of(needed.begin(), needed.end(), [&](auto &n) { return waiting.count(n); }))
          ++constant;
        else
        {
          const double value = entry.real();
          symbols.constants[name] = value;
          constant = waiting.erase(constant);
        }
      }
      if (waiting.size() == n_waiting)
        waiting.begin()->second.fail(in_quotes(waiting.begin()->first) +
                                     " depends on a circular definition. Give it a number.");
    }

    std::vector<std::string> definitions;
    for (const auto &[name, entry] : constants)
      definitions.push_back(name + "=" + entry.text);
    values["Constants"].text = join(definitions);
  }

  Entry Settings::operator[](const std::string &path) const
  {
    used_paths.insert(path);
    return peek(path);
  }

  Entry Settings::peek(const std::string &path) const
  {
    if (const auto found = values.find(path); found != values.end())
      return found->second;
    const Declaration &declaration = declaration_of(path);
    return {default_in(dim, declaration), case_file + ": " + path, declaration.choices, &symbols};
  }

  std::vector<Entry> Settings::subsections(const std::string &path) const
  {
    const auto found = named_subsections.find(path + '/');
    return found == named_subsections.end() ? std::vector<Entry>() : found->second;
  }

  void Settings::warn_of_unused() const
  {
    std::set<std::string> used_names, written_names;
    for (const auto &[path, entry] : values)
      if (path != "Constants" && !declaration_of(path).is_file_name)
        (used_paths.count(path) > 0 ? used_names : written_names).merge(words_in(entry.text));
    for (std::size_t before = 0; std::exchange(before, used_names.size()) != used_names.size();)
      for (const auto &[name, entry] : constants)
        (used_names.count(name) > 0 ? used_names : written_names).merge(words_in(entry.text));
    if (used_names.count("profile") > 0)
      used_paths.insert("Flow/Profile table");

    // A file that lists every entry, as parameters.prm does, has many at their defaults.
    for (const auto &[path, entry] : values)
      if (const Declaration &declaration = declaration_of(path);
          path != "Constants" && used_paths.count(path) == 0 &&
          normalised(entry.text) != normalised(default_in(dim, declaration)))
        warn_of_no_effect(entry.origin, declaration.condition.empty() ?
                                          "this run does not use it" :
                                          "it applies only if " + declaration.condition);

    // In these entries, a scalar's name looks like the scalar.
    for (const auto &[path, entry] : values)
      if (const std::string last = path.substr(path.rfind('/') + 1);
          find_name(last, {"Source", "Diffusivity", "Viscosity", "Body force", "Coefficient"}))
        for (const std::string &name : symbols.scalars)
          if (constants.count(name) > 0 && words_in(entry.text).count(name) > 0)
            warn(entry.origin + ": " + in_quotes(name) + " is here the constant " +
                 to_text(symbols.constants.at(name)) +
                 ", and not the scalar of that name, on which no expression can depend. If you "
                 "mean the constant, rename it.");

    // A constant may lose its use to a later file. That is worth a word only if the user then
    // tries to change it.
    for (const auto &[name, entry] : constants)
      if (used_names.count(name) == 0 &&
          (redefined_constants.count(name) > 0 ||
           written_names.count(name) + overridden_names.count(name) == 0))
        warn(entry.origin + ": " + in_quotes(name) +
             " has no effect, because no entry that this run reads uses it. Check its spelling "
             "and its letter case, or remove it.");
  }

  std::string Settings::as_prm() const
  {
    dealii::ParameterHandler handler;
    const auto declare = [&](const Declaration &declaration, const std::vector<std::string> &path)
    {
      std::string value = peek(join(path, "/")).text;
      if (declaration.is_file_name && !value.empty() && value != declaration.default_value)
        value = std::filesystem::absolute(value).string();
      std::string help = declaration.help;
      if (!declaration.choices.empty())
        help += " One of: " + join(declaration.choices) + ".";
      if (!declaration.condition.empty())
        help += " Applies only if " + declaration.condition + ".";

      for (std::size_t i = 0; i + 1 < path.size(); ++i)
        handler.enter_subsection(escaped(path[i]));
      handler.declare_entry(path.back(), escaped(value), dealii::Patterns::Anything(), help);
      for (std::size_t i = 0; i + 1 < path.size(); ++i)
        handler.leave_subsection();
    };

    // Once for each of the user's names in place of each star.
    const std::function<void(const Declaration &, std::vector<std::string>, std::size_t)> expand =
      [&](const Declaration &declaration, std::vector<std::string> path, const std::size_t from)
    {
      const auto star = std::find(path.begin() + std::ptrdiff_t(from), path.end(), "*");
      if (star == path.end())
        return declare(declaration, path);
      for (const Entry &name : subsections(join({path.begin(), star}, "/")))
      {
        *star = name.text;
        expand(declaration, path, star - path.begin() + 1);
      }
    };
    for (const auto &declaration : declarations())
      expand(declaration, split(declaration.path, '/'), 0);

    std::ostringstream text;
    handler.print_parameters(text, dealii::ParameterHandler::PRM |
                                     dealii::ParameterHandler::KeepDeclarationOrder);
    return text.str();
  }
} // namespace vms
