#pragma once

// Parameter files in JSON and XML, as deal.II's ParameterHandler writes them or as people do.

#include <optional>
#include <string>
#include <vector>

namespace boltzsweep
{
  struct TreeEntry
  {
    std::string key; // "Section/Key"
    std::string value;
  };

  // The entries of the file `name`, in their order, or nothing if its lines are neither JSON nor
  // XML. What is doubtful is added to `warnings`. Throws an InputError that starts with the name.
  std::optional<std::vector<TreeEntry>> parse_tree(const std::vector<std::string> &lines,
                                                   const std::string &name,
                                                   std::vector<std::string> &warnings);
}
