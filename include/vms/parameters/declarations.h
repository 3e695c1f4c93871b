#pragma once

#include <vms/base/registry.h>

namespace vms
{
  /// What the program knows of one entry of a parameter file. The manual's page of parameters is
  /// made from these.
  struct Declaration
  {
    /// The words that the value must be among, in the order of any matching enumeration.
    Declaration &one_of(std::vector<std::string> words);

    /// The value is a path, relative to the file that gives it.
    Declaration &file_name();

    /// Completes the sentence "It applies only if ...". An entry that the user sets and no code
    /// reads gets a warning, and this is the reason that the warning gives.
    Declaration &only_if(std::string text);

    std::string path, default_value, help, condition;
    std::vector<std::string> choices;
    bool is_file_name = false;
  };

  struct Declarations : std::vector<Declaration>
  {
    /// In @p path, "*" stands for a subsection that the user names, such as a boundary's. In
    /// @p default_value, what is in [brackets] applies in 3D only.
    Declaration &add(const std::string &path, const std::string &default_value,
                     const std::string &help);
  };

  /// The entries of one feature. The file that reads them also declares them, like this:
  ///
  ///     void declare_wind_entries(Declarations &entries)
  ///     {
  ///       entries.add("Flow/Wind speed", "0", "Of the wind over the free surface.");
  ///     }
  ///     const DeclareEntries wind_entries({"wind", declare_wind_entries});
  struct EntryGroup
  {
    std::string name;
    void (*declare)(Declarations &); ///< Called after all files have registered themselves.
    int position = last_position;    ///< Among the groups that share a subsection.
  };

  using DeclareEntries = Registry<EntryGroup>::Add;

  /// Every entry, in the order of the manual.
  const Declarations &declarations();
} // namespace vms
