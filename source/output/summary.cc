#include <vms/base/text.h>
#include <vms/output/summary.h>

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
