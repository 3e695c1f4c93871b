#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/parameters/assignments.h>

#include <boost/property_tree/json_parser.hpp>

namespace vms
{
  namespace
  {
    constexpr unsigned int deepest_include = 16, most_includes = 256, deepest_section = 8;

    /// A '#' starts a comment unless a backslash comes before it.
    std::string without_comment(const std::string &line)
    {
      std::string result;
      for (const char c : line)
        if (c != '#')
          result += c;
        else if (!result.empty() && result.back() == '\\')
          result.back() = c;
        else
          break;
      return trim(result);
    }

    class Reader
    {
    public:
      void read(const std::string &text, const Path &file, const unsigned int depth)
      {
        if (normalised(file.extension()) == ".json")
          read_json(text, file);
        else
          read_prm(text, file, depth);
      }

      Assignments assignments;

    private:
      void add(const std::string &name, const std::string &value, const std::string &place,
               const Path &file)
      {
        assignments.push_back({sections, value, place, file.parent_path()});
        assignments.back().path.push_back(name);
      }

      void enter(const std::string &name, const std::string &place, const Path &file)
      {
        if (name.empty() || sections.size() == deepest_section)
          throw InputError(place + ": this subsection has no name or is nested too deeply. "
                                   "Name it, and close the ones before it with 'end'.");
        sections.push_back(name);
        add("", "", place, file);
      }

      void include(const Path &file, const std::string &place, const unsigned int depth)
      {
        if (depth > deepest_include || ++n_includes > most_includes)
          throw InputError(place + ": includes go deeper than 16 files or number more than 256. "
                                   "Check that no file includes itself.");
        read(read_text(file, place), file, depth);
      }

      void read_prm(const std::string &text, const Path &file, const unsigned int depth)
      {
        const std::size_t outer_sections = sections.size();
        const auto lines = lines_of(text);
        for (std::size_t n = 0; n < lines.size(); ++n)
        {
          const std::string place = file.string() + ":" + std::to_string(n + 1);
          std::string line = without_comment(lines[n]);
          while (!line.empty() && line.back() == '\\')
          {
            line.pop_back();
            if (n + 1 < lines.size())
              line += without_comment(lines[++n]);
          }
          if (line.empty())
            continue;

          const auto blank = std::min(line.find_first_of(" \t"), line.size());
          const std::string keyword = normalised(line.substr(0, blank));
          const std::string rest = trim(line.substr(blank));
          const auto equals = rest.find('=');
          if (keyword == "set" && equals != std::string::npos && equals > 0)
            add(trim(rest.substr(0, equals)), trim(rest.substr(equals + 1)), place, file);
          else if (keyword == "subsection")
            enter(rest, place, file);
          else if (keyword == "include")
            include(file.parent_path() / rest, place, depth + 1);
          else if (keyword != "end" || !rest.empty())
            throw InputError(place + ": cannot read " + in_quotes(line) +
                             ". Write 'set Name = value', 'subsection Name', 'end' or "
                             "'include FILE'.");
          else if (sections.size() > outer_sections)
            sections.pop_back();
          else
            throw InputError(place + ": this 'end' closes no subsection. Remove it.");
        }
        if (sections.size() > outer_sections)
          throw InputError(file.string() + ": subsection " + in_quotes(sections.back()) +
                           " is not closed. Add 'end' after its last entry.");
      }

      void read_json(const std::string &text, const Path &file)
      {
        // Boost's parser recurses without a limit.
        int depth = 0;
        for (const char c : text)
          if ((depth += (c == '{' || c == '[') - (c == '}' || c == ']')) > 100)
            throw InputError(file.string() + ": is nested too deeply. Check its brackets.");

        boost::property_tree::ptree tree;
        try
        {
          std::istringstream stream(text);
          boost::property_tree::read_json(stream, tree);
        }
        catch (const boost::property_tree::json_parser_error &error)
        {
          throw InputError(file.string() + ":" + std::to_string(error.line()) + ": " +
                           error.message() + ". Correct the JSON there.");
        }
        walk(tree, file);
      }

      void walk(const boost::property_tree::ptree &tree, const Path &file)
      {
        for (const auto &[name, node] : tree)
        {
          if (trim(name).empty() || node.count("") > 0)
            throw InputError(
              file.string() + ": " + in_quotes(name) +
              " is an array or has no name. Write a list as a string, like \"8, 8\".");
          if (node.empty())
            add(name, trim(node.data()), file.string(), file);
          else if (node.count("value") > 0 && node.count("default_value") > 0)
            add(name, trim(node.get<std::string>("value")), file.string(), file);
          else
          {
            enter(name, file.string(), file);
            walk(node, file);
            sections.pop_back();
          }
        }
      }

      std::vector<std::string> sections;
      unsigned int n_includes = 0;
    };
  } // namespace

  Assignments read_assignments(const Path &file)
  {
    return parse_assignments(read_text(file, "command line"), file);
  }

  Assignments parse_assignments(const std::string &text, const Path &file)
  {
    Reader reader;
    reader.read(text, file, 0);
    return reader.assignments;
  }

  Assignment parse_override(const std::string &text)
  {
    const auto equals = text.find('=');
    auto path = split(text.substr(0, equals), '/');
    if (equals == std::string::npos || path.empty() || path.back().empty())
      throw InputError("--set: cannot read " + in_quotes(text) +
                       ". Write it as --set \"Time/Step=0.1\".");
    // A boundary's name may hold slashes.
    const std::size_t boundary = normalised(path[0]) == "scalars" ? 2 : 1;
    for (; path.size() > boundary + 2; path.erase(path.begin() + std::ptrdiff_t(boundary) + 1))
      path[boundary] += "/" + path[boundary + 1];
    return {path, trim(decode_text(text.substr(equals + 1))), "--set", ""};
  }
} // namespace vms
