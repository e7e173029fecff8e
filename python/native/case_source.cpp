#include "python/native/case_source.hpp"

#include "framework/case/case_file.hpp"

#include <filesystem>

namespace thermovem::python {
namespace {

void anchor(Value& value, const std::filesystem::path& working_directory) {
  value.folder = value.folder.empty() ? working_directory : working_directory / value.folder;
  if (value.origin == "--set") {
    value.origin = "overrides";
  }
  for (Value& item : value.items) {
    anchor(item, working_directory);
  }
}

} // namespace

Value CaseSource::read() const {
  Value root = table.empty() ? read_case(file, overrides)
                             : with_overrides(parse_value(table, "", "case"), overrides);
  anchor(root, std::filesystem::current_path());
  return root;
}

std::string CaseSource::title() const {
  return table.empty() ? std::filesystem::path(file).stem().string() : "case";
}

} // namespace thermovem::python
