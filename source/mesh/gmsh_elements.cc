#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/mesh/elements.h>

#include <gmsh.h>
#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <unordered_map>

namespace vms
{
  namespace
  {
    /// Gmsh may crash on a file that stops short, and would run one that is no mesh as a script.
    void check_sections(const std::string &content)
    {
      if (content.rfind('$', 0) != 0)
        throw InputError("this is not a Gmsh mesh: it does not start with $MeshFormat. Save it "
                         "again from Gmsh.");
      for (std::size_t start = 0; start != std::string::npos;)
      {
        const std::string name = trim(
          content.substr(start + 1, std::min<std::size_t>(content.find('\n', start) - start, 40)));
        const auto end = content.find("$End" + name, start);
        if (end == std::string::npos)
          throw InputError("the file ends at line " +
                           std::to_string(1 + std::count(content.begin(), content.end(), '\n')) +
                           " (byte " + std::to_string(content.size()) + "), inside its section " +
                           in_quotes("$" + name) + ". It is truncated: save or copy it again.");
        start = content.find('$', end + 1);
      }
    }

    /// An open Gmsh, with the file loaded.
    class Session
    {
    public:
      Session()
      {
        gmsh::initialize(0, nullptr, false);
        std::setlocale(LC_ALL, "C");
        gmsh::option::setNumber("General.Terminal", 0);
        gmsh::option::setNumber("General.AbortOnError", 0);
        gmsh::logger::start();
      }
      Session(const Session &) = delete;
      ~Session()
      {
        gmsh::logger::stop();
        gmsh::finalize();
        if (!copy.empty())
          ::unlink(copy.c_str());
      }

      void open(const Path &file)
      {
        const bool is_script = normalised(file.extension()) == ".geo";
        const std::string bytes = read_bytes(file);
        const bool is_binary = bytes.substr(0, 24).find(" 1 8") != std::string::npos && !is_script;
        const std::string content = is_binary ? bytes : trim(decode_text(bytes)) + "\n";
        if (!is_script)
          check_sections(content);

        // Gmsh reads plain bytes only. A script stays in place if it can, for its includes.
        const bool is_plain =
          bytes.find('\0') == std::string::npos && bytes.rfind("\xEF\xBB", 0) != 0;
        if (is_script ? !is_plain : content != bytes)
        {
          copy = std::filesystem::temp_directory_path() / "step-vms-XXXXXX";
          copy += is_script ? ".geo" : ".msh";
          ::close(::mkstemps(copy.data(), 4));
          append_to_file(copy, content);
        }
        gmsh::open(copy.empty() ? file.string() : copy);
        raise_logged_error();

        std::vector<int> types;
        const int dim = gmsh::model::getDimension();
        if (is_script && dim >= 2 &&
            (gmsh::model::mesh::getElementTypes(types, dim), types.empty()))
          gmsh::model::mesh::generate(dim);
        raise_logged_error();
      }

      static void raise_logged_error()
      {
        std::vector<std::string> log;
        gmsh::logger::get(log);
        for (const auto &line : log)
          if (line.rfind("Error", 0) == 0)
            throw InputError("Gmsh says: " + trim(line.substr(line.find(':') + 1)).substr(0, 300) +
                             ". Correct the file, or save it again from Gmsh.");
      }

    private:
      std::string copy;
    };

    std::vector<std::string> physical_labels(const int dim, const int entity)
    {
      std::vector<int> groups;
      gmsh::model::getPhysicalGroupsForEntity(dim, entity, groups);
      std::vector<std::string> labels;
      for (const int group : groups)
      {
        std::string name;
        gmsh::model::getPhysicalName(dim, std::abs(group), name);
        if (!trim(name).empty())
          labels.push_back(trim(decode_text(name)));
        if (group != 0)
          labels.push_back(std::to_string(std::abs(group)));
      }
      return labels;
    }

    Elements::Block empty_block(const int type)
    {
      std::string name;
      int dim = 0, order = 0, n_nodes = 0, n_corners = 0;
      std::vector<double> reference;
      gmsh::model::mesh::getElementProperties(type, name, dim, order, n_nodes, reference,
                                              n_corners);

      Elements::Block block;
      block.dim = dim;
      block.order = order;
      block.n_nodes = n_nodes;
      block.n_corners = n_corners;
      block.basis = [=](const std::vector<double> &corner_weights)
      {
        std::vector<double> xi(3), values;
        for (int c = 0; c < n_corners; ++c)
          for (int d = 0; d < dim; ++d)
            xi[d] += corner_weights[c] * reference[c * dim + d];
        int n_components = 0, n_orientations = 0;
        gmsh::model::mesh::getBasisFunctions(type, xi, "Lagrange", n_components, values,
                                             n_orientations);
        return values;
      };
      return block;
    }

    Elements collect_elements()
    {
      Elements elements;
      std::vector<std::size_t> tags;
      std::vector<double> coordinates, parametric;
      gmsh::model::mesh::getNodes(tags, coordinates, parametric, -1, -1, false, false);
      std::unordered_map<std::size_t, unsigned int> position;
      for (std::size_t i = 0; i < tags.size(); ++i)
      {
        position[tags[i]] = i;
        elements.nodes.push_back(
          {coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]});
      }

      for (int dim = 1; dim <= 3; ++dim)
      {
        gmsh::vectorpair entities;
        gmsh::model::getEntities(entities, dim);
        const bool has_groups = std::any_of(
          entities.begin(), entities.end(),
          [](const auto &entity) { return !physical_labels(entity.first, entity.second).empty(); });
        for (const auto &entity : entities)
        {
          // As when Gmsh saves: once there are groups, what is in none is left out.
          const auto labels = has_groups ? physical_labels(dim, entity.second) :
                                           std::vector{std::to_string(entity.second)};
          std::vector<int> types;
          std::vector<std::vector<std::size_t>> numbers, nodes;
          if (!labels.empty())
            gmsh::model::mesh::getElements(types, numbers, nodes, dim, entity.second);
          for (std::size_t t = 0; t < types.size(); ++t)
          {
            auto &block = elements.blocks.emplace_back(empty_block(types[t]));
            block.labels = labels;
            block.numbers = numbers[t];
            for (const std::size_t tag : nodes[t])
              block.nodes.push_back(position.at(tag));
          }
        }
      }
      return elements;
    }
  } // namespace

  void with_gmsh_elements(const Path &file, const std::function<void(const Elements &)> &use)
  {
    Session session;
    try
    {
      session.open(file);
      use(collect_elements());
    }
    catch (const Error &)
    {
      throw;
    }
    catch (...) // Gmsh throws strings and integers too.
    {
      Session::raise_logged_error();
      throw InputError("Gmsh cannot read it. Save it again from Gmsh.");
    }
  }
} // namespace vms
