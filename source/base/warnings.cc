#include <vms/base/mpi.h>
#include <vms/base/warnings.h>

#include <iostream>
#include <set>

namespace vms
{
  namespace
  {
    std::vector<std::string> given_warnings;
    std::set<std::string> warned_topics;
    unsigned int n_silences = 0;
  } // namespace

  void warn(const std::string &message, const std::string &topic)
  {
    if (mpi::rank(MPI_COMM_WORLD) != 0 || n_silences > 0 ||
        !warned_topics.insert(topic.empty() ? message : topic).second)
      return;
    given_warnings.push_back(message);
    std::cerr << "warning: " + message + '\n';
  }

  SilencedWarnings::SilencedWarnings()
  {
    ++n_silences;
  }

  SilencedWarnings::~SilencedWarnings()
  {
    --n_silences;
  }

  const std::vector<std::string> &warnings()
  {
    return given_warnings;
  }
} // namespace vms
