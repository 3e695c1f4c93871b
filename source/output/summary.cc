#include <vms/base/text.h>
#include <vms/output/summary.h>

#include <algorithm>
#include <cmath>

namespace vms
{
  void Summary::set(const std::string &name, const double number)
  {
    (*this)[name].value = std::isfinite(number) ? to_text(number, 15) : "null";
  }

  void Summary::set(const std::string &name, const std::string &text)
  {
    (*this)[name].value = json_text(text);
  }

  void Summary::set(const std::string &name, const std::vector<std::string> &texts)
  {
    std::vector<std::string> items(texts.size());
    std::transform(texts.begin(), texts.end(), items.begin(), json_text);
    (*this)[name].value = '[' + join(items) + ']';
  }

  Summary &Summary::operator[](const std::string &name)
  {
    for (Summary &member : members)
      if (member.key == name)
        return member;
    members.emplace_back().key = name;
    return members.back();
  }

  std::string Summary::json(const std::string &indent) const
  {
    if (!value.empty())
      return value;
    std::vector<std::string> lines;
    for (const Summary &member : members)
      lines.push_back('\n' + indent + "  " + json_text(member.key) + ": " +
                      member.json(indent + "  "));
    return '{' + join(lines, ",") + '\n' + indent + '}';
  }
} // namespace vms
