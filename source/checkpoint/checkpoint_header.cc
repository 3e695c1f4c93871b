#include <vms/checkpoint/checkpoint_header.h>

#include <boost/property_tree/json_parser.hpp>

namespace vms
{
  namespace
  {
    using Tree = boost::property_tree::ptree;

    /// Names may hold dots, which put() would take for a path.
    Tree &add_child(Tree &tree, const std::string &name)
    {
      return tree.push_back({name, {}})->second;
    }

    template <typename T>
    void put_lists(Tree &tree, const std::map<std::string, std::vector<T>> &lists)
    {
      for (const auto &[name, items] : lists)
      {
        Tree &list = add_child(tree, name);
        for (const T &item : items)
          add_child(list, "").put_value(item);
      }
    }

    template <typename T>
    void get_lists(const Tree &tree, std::map<std::string, std::vector<T>> &lists)
    {
      for (const auto &[name, list] : tree)
      {
        std::vector<T> &items = lists[name];
        for (const auto &item : list)
          items.push_back(item.second.template get_value<T>());
      }
    }

    /// Version 1 had a fixed list of things to save. This gives them the names that they have now.
    /// Its pressure is the full one, as the lack of a reference pressure says.
    void read_version_1(const Tree &tree, const unsigned int dim, FlowState &state)
    {
      const auto number = [&](const std::string &name) { return tree.get<double>(name); };
      state.numbers["step_control.anchor"] = {number("anchor_step"), number("anchor_time")};
      state.number("flow_rate.drag") = number("drag");
      state.number("averages.start") = number("averages.start");
      state.number("averages.duration") = number("averages.duration");
      for (const std::string axis : {"x", "y", "z"})
        state.numbers["averages.wall_force"].push_back(number("averages.wall_force_" + axis));
      if (number("averages.duration") > 0)
        state.fields["averages.sums"] = {StateField::Place::nodes, dim == 2 ? 6U : 10U, {}};
      for (unsigned int k = 0; k < tree.get<unsigned int>("fine_levels"); ++k)
        state.fields["fine_velocity." + std::to_string(k)] = {
          StateField::Place::gauss_points, dim, {}};
      for (const auto &[name, time] : tree.get_child("field_files"))
      {
        state.texts["field_files.names"].push_back(name);
        state.numbers["field_files.times"].push_back(time.get_value<double>());
      }
    }
  } // namespace

  CheckpointHeader::CheckpointHeader(const std::string &json, const std::uint64_t version)
  {
    Tree tree;
    std::istringstream stream(json);
    boost::property_tree::read_json(stream, tree);
    dim = tree.get<unsigned int>("dimension");
    degree = tree.get<unsigned int>("degree");
    n_nodes = tree.get<std::uint64_t>("nodes");
    n_base_cells = tree.get<std::uint64_t>("base_cells");
    base_level = tree.get<unsigned int>("base_level");
    for (const auto &[path, text] : tree.get_child("entries"))
      entries[path] = text.data();

    state.step = tree.get<unsigned int>("step");
    state.time = tree.get<double>("time");
    if (const auto last_step = tree.get<double>("last_step"); last_step > 0)
      state.steps = {last_step};
    state.levels.resize(state.steps.size() + 1);
    if (version == 1)
    {
      read_version_1(tree, dim, state);
      return;
    }
    for (const auto &[name, field] : tree.get_child("fields"))
      state.fields[name] = {field.get<std::string>("place") == "nodes" ?
                              StateField::Place::nodes :
                              StateField::Place::gauss_points,
                            field.get<unsigned int>("width"),
                            {}};
    get_lists(tree.get_child("numbers"), state.numbers);
    get_lists(tree.get_child("texts"), state.texts);
  }

  std::string CheckpointHeader::json(const FlowState &saved) const
  {
    Tree tree;
    tree.put("dimension", dim);
    tree.put("degree", degree);
    tree.put("nodes", n_nodes);
    tree.put("base_cells", n_base_cells);
    tree.put("base_level", base_level);
    tree.put("step", saved.step);
    tree.put("time", saved.time);
    tree.put("last_step", saved.steps.empty() ? 0 : saved.steps[0]);
    Tree &texts_of_entries = add_child(tree, "entries");
    for (const auto &[path, text] : entries)
      add_child(texts_of_entries, path).put_value(text);
    Tree &fields = add_child(tree, "fields");
    for (const auto &[name, field] : saved.fields)
    {
      Tree &description = add_child(fields, name);
      description.put("place", field.place == StateField::Place::nodes ? "nodes" : "gauss_points");
      description.put("width", field.width);
    }
    put_lists(add_child(tree, "numbers"), saved.numbers);
    put_lists(add_child(tree, "texts"), saved.texts);

    std::ostringstream text;
    boost::property_tree::write_json(text, tree);
    return text.str();
  }
} // namespace vms
