// Parameter files pass between the program and deal.II's ParameterHandler, in both directions.
// The fixture is that of readers.cc, which comes before this file in the same unit.

#include <vms/base/text.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>

#include <deal.II/base/parameter_handler.h>

#include <gtest/gtest.h>

#include <sstream>

namespace vms
{
  namespace
  {
    using Handler = dealii::ParameterHandler;
    using EntryPath = std::vector<std::string>;
    using EntryValues = std::map<EntryPath, std::string>;

    /// Names with blanks, slashes and accents, and values that are long or look like syntax.
    EntryValues awkward_values()
    {
      std::string long_sum = "0";
      for (unsigned int k = 1; k < 400; ++k)
        long_sum += " + sin(" + std::to_string(k) + "*x)";
      return {{{"Dimension"}, "3"},
              {{"Constants"}, "Re=100, nu=1/Re"},
              {{"Mesh", "Type"}, "file"},
              {{"Mesh", "File"}, "/my meshes/caf\xc3\xa9 {2}.msh"},
              {{"Mesh", "Cylinder", "Cells around"}, "64"},
              {{"Bodies", "wing-tip (left)", "Level set"}, "if(x <= 0 && y == 1, -1, 1)"},
              {{"Flow", "Body force"}, long_sum + "; 0; 0"},
              {{"Boundaries", "inlet/upper half", "Type"}, "flow rate"},
              {{"Boundaries", "pipe_20mm", "Type"}, "slip"},
              {{"Boundaries", "caf\xc3\xa9", "Value"}, "1; 0; 0"},
              {{"Boundaries", "value", "Type"}, "outflow"},
              {{"Boundaries", "end", "Type"}, "outflow"},
              {{"Scalars", "red dye", "Diffusivity"}, "nu"},
              {{"Scalars", "red dye", "inlet/upper half", "Type"}, "value"},
              {{"Scheme", "Grad-div metric"}, "paper"},
              {{"Output", "Forces"}, "\"end\", pipe_20mm"}};
    }

    Assignments as_assignments(const EntryValues &values)
    {
      Assignments assignments;
      for (const auto &[path, value] : values)
        assignments.push_back({path, value, "--set", ""});
      return assignments;
    }

    /// Every entry with its value, and with each of the user's names in place of each star.
    EntryValues all_values(const Settings &settings)
    {
      std::vector<EntryPath> paths;
      for (const Declaration &declaration : declarations())
        paths.push_back(split(declaration.path, '/'));
      EntryValues values;
      while (!paths.empty())
      {
        EntryPath path = paths.back();
        paths.pop_back();
        if (const auto star = std::find(path.begin(), path.end(), "*"); star == path.end())
          values[path] = settings.peek(join(path, "/")).text;
        else
          for (const Entry &name : settings.subsections(join({path.begin(), star}, "/")))
          {
            *star = name.text;
            paths.push_back(path);
          }
      }
      return values;
    }

    /// Calls @p act with the name of the entry, inside its subsection.
    template <typename Action>
    void at_entry(Handler &handler, const EntryPath &path, const Action &act)
    {
      for (std::size_t k = 0; k + 1 < path.size(); ++k)
        handler.enter_subsection(path[k]);
      act(path.back());
      for (std::size_t k = 0; k + 1 < path.size(); ++k)
        handler.leave_subsection();
    }

    void declare_all(Handler &handler, const EntryValues &values)
    {
      for (const auto &entry : values)
        at_entry(handler, entry.first,
                 [&](const std::string &name)
                 {
                   handler.declare_entry(name, "not read", dealii::Patterns::Anything(),
                                         "Help that holds # and = and ends in a word: end");
                 });
    }

    void expect_equal_values(const EntryValues &found, const EntryValues &wanted)
    {
      ASSERT_EQ(found.size(), wanted.size());
      for (const auto &[path, value] : wanted)
        EXPECT_EQ(found.count(path) > 0 ? found.at(path) : "no entry", value) << join(path, "/");
    }

    void expect_handler_reads(const Settings &settings)
    {
      const EntryValues wanted = all_values(settings);
      Handler handler;
      declare_all(handler, wanted);
      handler.parse_input_from_string(settings.as_prm());

      EntryValues found = wanted;
      for (auto &entry : found)
        at_entry(handler, entry.first,
                 [&](const std::string &name) { entry.second = handler.get(name); });
      expect_equal_values(found, wanted);
    }

    void expect_program_reads(const EntryValues &given, const Handler::OutputStyle style,
                              const Path &file)
    {
      SCOPED_TRACE("ParameterHandler's style " + std::to_string(style));
      const EntryValues wanted = all_values(Settings(as_assignments(given)));
      Handler handler;
      declare_all(handler, wanted);
      for (const auto &entry : wanted)
        at_entry(handler, entry.first,
                 [&](const std::string &name) { handler.set(name, entry.second); });
      std::ostringstream text;
      handler.print_parameters(text, style);

      const EntryValues found = all_values(Settings(parse_assignments(text.str(), file)));
      expect_equal_values(found, wanted);
      for (const auto &[path, value] : given)
        EXPECT_EQ(found.at(path), value);
    }

    TEST_F(Readers, ParameterHandlerReadsWhatIsPrinted)
    {
      expect_handler_reads(Settings(Assignments()));
      expect_handler_reads(Settings(as_assignments(awkward_values())));
    }

    TEST_F(Readers, WhatParameterHandlerWritesIsRead)
    {
      for (const auto style : {Handler::PRM, Handler::ShortPRM})
        expect_program_reads(awkward_values(), style, "case.prm");
      for (const auto style : {Handler::JSON, Handler::ShortJSON})
        expect_program_reads(awkward_values(), style, "case.json");
    }

    /// deal.II 9.4 takes every '#' in a .prm file for a comment, and a dot in a JSON name for a
    /// subsection. So each of these can pass in the other format only.
    TEST_F(Readers, HashesAndDotsPassWhereParameterHandlerAllowsThem)
    {
      const EntryValues hashes = {{{"Mesh", "File"}, "/meshes/#2.msh"},
                                  {{"Boundaries", "wall #2", "Type"}, "slip"}};
      for (const auto style : {Handler::JSON, Handler::ShortJSON})
        expect_program_reads(hashes, style, "case.json");
      const Settings with_hashes(as_assignments(hashes));
      expect_equal_values(all_values(Settings(parse_assignments(with_hashes.as_prm(), "case.prm"))),
                          all_values(with_hashes));

      const EntryValues dots = {{{"Boundaries", "pipe 1.5", "Type"}, "slip"}};
      expect_handler_reads(Settings(as_assignments(dots)));
      for (const auto style : {Handler::PRM, Handler::ShortPRM})
        expect_program_reads(dots, style, "case.prm");
    }
  } // namespace
} // namespace vms
