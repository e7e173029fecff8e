// A file's group answers to its name and to its number.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

namespace thermovem {

inline bool is_group_number(const std::string& name) {
  return name.find_first_not_of("-0123456789") == std::string::npos;
}

/// If `name` is only the number of a boundary or region that also has a name, that name.
inline std::string named_twin(const std::map<std::string, std::vector<int>>& groups,
                              const std::string& name) {
  if (!is_group_number(name)) {
    return {};
  }
  const std::vector<int>& members = groups.at(name);
  // Names that begin with a letter sort after the numbers.
  const auto twin = std::find_if(groups.lower_bound(":"), groups.end(),
                                 [&](const auto& other) { return other.second == members; });
  return twin == groups.end() ? std::string() : twin->first;
}

inline bool is_number_of_named(const std::map<std::string, std::vector<int>>& groups,
                               const std::string& name) {
  return !named_twin(groups, name).empty();
}

} // namespace thermovem
