#include "csv_number.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string_view>

namespace {

void replace_all(std::string& text, std::string_view from, char to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + 1)) {
    text.replace(at, from.size(), 1, to);
  }
}

/// Removes the separators from a whole part such as 12,345,678. False if they do not part threes.
bool ungroup(std::string& whole, char separator) {
  const auto is_separator = [&](char c) { return c == separator || c == ' ' || c == '\''; };
  const std::size_t first = std::ranges::find_if(whole, is_separator) - whole.begin();
  if (first == whole.size()) {
    return true;
  }
  if (first == 0 || first > 3 || whole[0] == '0' || (whole.size() - first) % 4 != 0) {
    return false;
  }
  for (std::size_t i = first; i < whole.size(); ++i) {
    if (is_separator(whole[i]) != ((i - first) % 4 == 0)) {
      return false;
    }
  }
  std::erase_if(whole, is_separator);
  return whole.find_first_not_of("0123456789") == std::string::npos;
}

} // namespace

std::string trimmed(std::string text) {
  for (const char* space : {"\u00a0", "\u2009", "\u202f"}) {
    replace_all(text, space, ' ');
  }
  text.erase(text.find_last_not_of(" \t") + 1);
  return text.erase(0, text.find_first_not_of(" \t"));
}

std::optional<double> read_number(const std::string& cell, char decimal) {
  constexpr std::size_t longest = 100;
  if (cell.size() > longest) {
    return {};
  }
  std::string text = cell;
  replace_all(text, "\u2212", '-');
  replace_all(text, "\u2019", '\'');
  const bool negative = text.starts_with('-');
  text.erase(0, negative || text.starts_with('+') ? 1 : 0);

  std::string digits = text.substr(0, text.find(decimal));
  const std::string rest = text.substr(digits.size());
  if (text.starts_with('-') || rest == "," || !ungroup(digits, decimal == '.' ? ',' : '.')) {
    return {};
  }
  digits += rest.empty() ? rest : '.' + rest.substr(1);

  double number = 0;
  const char* last = digits.data() + digits.size();
  const auto [end, error] = std::from_chars(digits.data(), last, number);
  if (error != std::errc{} || end != last || !std::isfinite(number)) {
    return {};
  }
  return negative ? -number : number;
}

bool is_number(const std::string& cell) { return read_number(cell, '.') || read_number(cell, ','); }
