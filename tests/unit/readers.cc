// Seeded property tests and a bounded fuzz run. Any exception but an Error fails a test.

#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/bodies/body.h>
#include <vms/checkpoint/checkpoint_file.h>
#include <vms/mesh/files/mesh_file.h>
#include <vms/parameters/settings.h>
#include <vms/parameters/table.h>
#include <vms/run/parameters.h>

#include <gtest/gtest.h>

#include <unistd.h>

#include <fstream>
#include <random>

namespace vms
{
  namespace
  {
    const Path source_directory = VMS_SOURCE_DIR;

    class Readers : public testing::Test
    {
    protected:
      void SetUp() override { std::filesystem::create_directories(scratch); }
      void TearDown() override { std::filesystem::remove_all(scratch); }

      std::size_t below(const std::size_t n) { return chance() % n; }

      std::string mutated(std::string text)
      {
        const std::vector<std::string> tokens = {
          "\n", "\\\n", "=",           ",",   ";",        "(",           ")",
          "\"", "{",    "}",           "#",   "end\n",    "subsection ", "1e999",
          "-1", "nan",  "99999999999", " 0 ", "\xff\xfe", "\xe9",        std::string(1, '\0')};
        for (std::size_t n = 1 + below(3); n-- > 0 && !text.empty();)
        {
          const std::size_t at = below(text.size());
          switch (below(5))
          {
            case 0:
              text[at] = static_cast<char>(chance());
              break;
            case 1:
              text.erase(at, below(12));
              break;
            case 2:
              text.insert(at, text.substr(below(text.size()), below(60)));
              break;
            case 3:
              text.insert(at, tokens[below(tokens.size())]);
              break;
            default:
              text.resize(below(4) == 0 ? at : text.size());
          }
        }
        return text;
      }

      /// Some mutants must be taken and some refused, or the run has tested nothing.
      void fuzz(const std::string &sample, const int n,
                const std::function<void(const std::string &)> &read)
      {
        read(sample);
        int n_refused = 0;
        for (int k = 0; k < n; ++k)
          try
          {
            read(mutated(sample));
          }
          catch (const Error &error)
          {
            ++n_refused;
            EXPECT_EQ(error.exit_status, 2);
            EXPECT_EQ(std::string(error.what()).find('\n'), std::string::npos) << error.what();
          }
        EXPECT_GT(n_refused, 0);
        EXPECT_LT(n_refused, n);
      }

      const Path scratch =
        std::filesystem::temp_directory_path() / ("vms-" + std::to_string(getpid()));
      std::mt19937 chance{2025};
    };

    TEST_F(Readers, ParameterFiles)
    {
      const auto read_as = [](const char *name)
      {
        return [name](const std::string &bytes)
        { const Parameters parameters{Settings(parse_assignments(decode_text(bytes), name))}; };
      };
      for (const char *name :
           {"schaefer-turek/2d-1.prm", "airfoil/naca0012.prm", "channel/channel.prm"})
        fuzz(read_bytes(source_directory / "prm" / name), 700, read_as("case.prm"));
      fuzz(R"({"Constants": "a=2", "Mesh": {"Cells": "4, 4"}, "Flow": {"Viscosity": "1/a"}})", 700,
           read_as("case.json"));
    }

    TEST_F(Readers, Tables)
    {
      fuzz("# Title\ny, u\n0, 0\n0.25, 1e-2\n0.5, -3\n1, 0\n", 5000,
           [](const std::string &bytes)
           { EXPECT_TRUE(std::isfinite(Table(decode_text(bytes), "table")(0.3))); });
    }

    TEST_F(Readers, MeshFiles)
    {
      const std::string msh =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 7 \"wall\"\n$EndPhysicalNames\n"
        "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 2 0 0\n$EndNodes\n"
        "$Elements\n3\n1 1 2 7 1 1 2\n2 3 2 0 1 1 2 3 4\n3 2 2 0 1 2 5 3\n$EndElements\n";
      const std::string ucd = "6 2 0 0 0\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 1 1 0\n6 2 1 0\n"
                              "1 0 quad 1 2 5 4\n2 0 quad 2 3 6 5\n";
      for (const auto &sample : {std::pair{"mesh.msh", msh}, {"mesh.inp", ucd}})
        fuzz(sample.second, 150,
             [&](const std::string &bytes)
             {
               write_file(scratch / sample.first, bytes);
               read_mesh_file({{(scratch / sample.first).string(), "Mesh/File"}, 1, {}, {"wall"}},
                              MPI_COMM_SELF);
             });
    }

    TEST_F(Readers, ACheckpointOpensWholeOrNotAtAll)
    {
      const std::string sample = read_bytes(source_directory / "tests/data/version-1.vms");
      std::string content;
      fuzz(sample, 500,
           [&](const std::string &bytes)
           {
             write_file(scratch / CheckpointFile::newest, bytes);
             const CheckpointFile file(scratch, "--resume", MPI_COMM_SELF);
             const std::string found = file.header + file.chunk(0) + file.chunk(1);
             EXPECT_EQ(found, content = content.empty() ? found : content);
           });
    }

    TEST_F(Readers, AnyLayoutOfATableGivesTheSameNumbers)
    {
      for (int trial = 0; trial < 300; ++trial)
      {
        const std::string separator = std::array{",", ";", "\t", "  ", ", ", " | "}[below(6)];
        const std::string end = std::array{"\n", "\r\n", "\r"}[below(3)];
        std::string text = below(2) == 0 ? "" : "A title" + end + "y" + separator + "u" + end;
        std::vector<double> values(3 + below(9));
        for (std::size_t k = 0; k < values.size(); ++k)
        {
          values[k] = (double(below(2000)) - 1000.5) / 64;
          text += to_text(double(k) + 0.5) + separator + to_text(values[k], 17) + end;
        }
        const Table table(decode_text(text), "table");
        for (std::size_t k = 0; k < values.size(); ++k)
          ASSERT_DOUBLE_EQ(table(double(k) + 0.5), values[k]) << text;
      }
    }

    TEST_F(Readers, StlFiles)
    {
      std::string binary = std::string(80, ' ') + std::string("\x08\0\0\0", 4),
                  text = "solid octahedron\n";
      for (int k = 0; k < 8; ++k)
      {
        std::array<float, 12> numbers{};
        text += "facet normal 0 0 0\nouter loop\n";
        for (int d = 0; d < 3; ++d)
        {
          numbers[3 + 4 * d] = (k >> d & 1) == 0 ? 1 : -1;
          text += "vertex " + to_text(numbers[3 + 3 * d]) + " " + to_text(numbers[4 + 3 * d]) +
                  " " + to_text(numbers[5 + 3 * d]) + "\n";
        }
        text += "endloop\nendfacet\n";
        binary.append(reinterpret_cast<const char *>(numbers.data()), sizeof(numbers))
          .append(2, '\0');
      }

      const Settings settings({parse_override("Dimension=3"),
                               parse_override("Bodies/b/File=" + (scratch / "b.stl").string())});
      const BodyParameters parameters(settings, settings.subsections("Bodies")[0]);
      const auto read = [&](const std::string &bytes)
      {
        std::ofstream(scratch / "b.stl", std::ios::binary) << bytes;
        const auto body = make_stl_body(parameters, {{-2, -2, -2}, {2, 2, 2}});
        body->nearest({0.3, 0.2, 0.1}, 1);
        return std::pair(body->measures->volume, body->is_solid({0, 0, 0}));
      };
      const SilencedWarnings silence;
      for (const std::string &sample : {binary, text})
      {
        EXPECT_NEAR(read(sample).first, 4. / 3, 1e-12);
        EXPECT_TRUE(read(sample).second);
        fuzz(sample, 3000, read);
      }
    }

    TEST_F(Readers, ASpoiltFirstRowIsNoTitle)
    {
      for (const std::string first : {"nan", "n/a", "", "#N/A", "about 0"})
        EXPECT_THROW(Table("y;u\n" + first + ";0\n1;1\n2;4\n", "table"), InputError) << first;
    }

    TEST_F(Readers, ANoteMayHoldAnySeparator)
    {
      for (const std::string separator : {",", ", ", ";", "|", "\t", "\t\t", " "})
        for (const std::string note : {"at the wall", "a\tb", "a; b", "a|b", "\"a, b\"", "a,b", ""})
        {
          std::string text = "y,u,note\n";
          for (const auto &field : {"0", "7", note.c_str()})
            text.append(field).append(separator);
          text.append("\n1").append(separator).append("9\n2").append(separator).append("9\n");
          EXPECT_DOUBLE_EQ(Table(text, "table")(0.5), 8) << text;
        }
    }

    TEST_F(Readers, AChainOfComparisonsMeansWhatItSays)
    {
      for (const double y : {0.2, 0.4, 0.5, 0.8})
      {
        const auto value = [&](const char *text) {
          return evaluate(text, {{{"s", y}}, {}}, "entry");
        };
        const double inside = y > 0.4 && y < 0.6 ? 1 : 0;
        EXPECT_EQ(value("0.4 < s < 0.6"), inside);
        EXPECT_EQ(value("0.6>s>0.4"), inside);
        EXPECT_EQ(value("0.4 <= s < 0.6 <= 2"), y == 0.4 ? 1 : inside);
        EXPECT_EQ(value("2*(0.8 < 2*s < 1 + 0.2) + 1"), 2 * inside + 1);
        EXPECT_EQ(value("if (s > 0.7 || 0.4 < min(s, 1) < 0.6 && 1, 3, if(0 < s < 0.3, 4, 5))"),
                  y > 0.4 ? 3 : (y < 0.3 ? 4 : 5));
        EXPECT_EQ(value("s < 0.45 == 0"), y < 0.45 ? 0 : 1);
        EXPECT_EQ(value("s == 0.5 == 1/2"), y == 0.5 ? 1 : 0);
        EXPECT_EQ(value("-if(s < 1, 2, 1/0)^2"), -4);
      }
    }

    TEST_F(Readers, ADecimalCommaIsNeverMisread)
    {
      for (int trial = 0; trial < 200; ++trial)
      {
        const std::string whole = std::to_string(1 + below(99)), part = std::to_string(below(1000));
        const std::string number = whole + "," + part;
        EXPECT_THROW(evaluate(number, {}, "entry"), InputError);
        const std::string row = number + std::array{";", "\t", " "}[below(3)] + number + "\n";
        // Before three digits, it might also group thousands.
        if (part.size() == 3)
          EXPECT_THROW(Table("1" + row + "2" + row, "table"), InputError) << row;
        else
          EXPECT_EQ(Table("1" + row + "2" + row, "table")(0), std::stod(whole + "." + part)) << row;
      }
    }
  } // namespace
} // namespace vms
