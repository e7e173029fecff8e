#include "simulation/output/csv.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

namespace thermovem::output {
namespace {

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

double number_in(std::string_view text) {
  double number = NAN;
  const char* end = text.data() + text.size();
  return std::from_chars(text.data(), end, number).ptr == end ? number : NAN;
}

} // namespace

std::string csv_text(const std::string& text) {
  const bool is_formula = text.find_first_of("=+-@\t\r") == 0 && std::isnan(number_in(text));
  std::string field = is_formula ? "'" : "";
  for (const char c : text) {
    field.append(c == '"' ? 2 : 1, c);
  }
  return text.find_first_of(",\"\r\n") == std::string::npos ? field : '"' + field + '"';
}

std::string csv_number(double number) {
  return std::isfinite(number) ? fmt::format("{}", number) : "";
}

std::string csv_row(const Table& table, std::size_t row) {
  std::string line;
  for (const auto& column : table) {
    line += csv_number(column.second[row]) + (&column == &table.back() ? "\n" : ",");
  }
  return line;
}

std::string csv_heading(const Table& table) {
  std::string text;
  for (const auto& column : table) {
    text += csv_text(column.first) + (&column == &table.back() ? "\n" : ",");
  }
  return text;
}

std::string to_csv(const Table& table) {
  std::string text = csv_heading(table);
  for (std::size_t row = 0; !table.empty() && row < table.front().second.size(); ++row) {
    text += csv_row(table, row);
  }
  return text;
}

Table from_csv(const std::string& text) {
  Table table;
  auto lines = split(text, '\n');
  lines.pop_back(); // Empty, or cut short by a kill.
  for (std::string_view line : lines) {
    line.remove_suffix(line.ends_with('\r') ? 1 : 0);
    const auto fields = split(line, ',');
    if (table.empty()) {
      for (const std::string_view name : fields) {
        table.emplace_back(name, std::vector<double>{});
      }
    } else if (fields.size() == table.size()) {
      for (std::size_t i = 0; i < fields.size(); ++i) {
        table[i].second.push_back(number_in(fields[i]));
      }
    }
  }
  return table;
}

} // namespace thermovem::output
