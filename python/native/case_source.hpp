// A case as Python gives it: a file, or a dict that was spelt as one TOML table.
#pragma once

#include <thermovem/settings.hpp>

#include <string>
#include <vector>

namespace thermovem::python {

struct CaseSource {
  std::string file;  ///< Empty for a dict.
  std::string table; ///< Empty for a file.
  std::vector<std::string> overrides, plugin_path;

  /// Its paths do not depend on the working directory, which a script may change.
  [[nodiscard]] Value read() const;
  [[nodiscard]] std::string title() const;
};

} // namespace thermovem::python
