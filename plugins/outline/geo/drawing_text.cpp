#include "geo/drawing_text.hpp"

#include <thermovem/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace thermovem::outline {
namespace {

/// The whole number that the text starts with, or 0.
std::int64_t leading_number(std::string_view text) {
  std::int64_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

/// A record starts with "#12 =", and others refer to it as "#12".
void check_step_references(std::string_view text, const std::string& path) {
  std::vector<std::int64_t> defined{0}; // Some programs write #0 for nothing.
  std::vector<std::pair<std::int64_t, std::size_t>> used;
  for (std::size_t at = 0; (at = text.find_first_of("#'/", at)) != text.npos;) {
    if (text[at] == '#') {
      const std::size_t next = text.find_first_not_of("0123456789 \t\r\n", at + 1);
      const std::int64_t number = leading_number(text.substr(at + 1));
      if (next != text.npos && text[next] == '=') {
        defined.push_back(number);
      } else {
        used.emplace_back(number, at);
      }
    } else if (text[at] == '\'') {
      at = text.find('\'', at + 1);
    } else if (text.substr(at).starts_with("/*")) {
      at = std::min(text.find("*/", at), text.size() - 1) + 1;
    }
    at = std::min(at, text.size()) + 1;
  }
  std::ranges::sort(defined);
  for (const auto& [number, at] : used) {
    if (!std::ranges::binary_search(defined, number)) {
      throw InputError(fmt::format("{}:{}: record #{} is missing; the file is damaged, so export "
                                   "it again",
                                   path, 1 + std::ranges::count(text.substr(0, at), '\n'), number));
    }
  }
}

/// Each of the shapes that it counts ends in an asterisk, and then the whole is named.
bool is_whole_brep(std::string_view text) {
  constexpr std::string_view header = "\nTShapes ";
  const std::size_t at = text.find(header);
  return at != text.npos &&
         leading_number(text.substr(at + header.size())) ==
             std::ranges::count(text.substr(at), '*') &&
         text.find_first_of("0123456789", text.rfind('*')) != text.npos;
}

/// The last line is that of the section T.
bool is_whole_iges(std::string_view text) {
  text = text.substr(0, text.find_last_of("0123456789"));
  const std::size_t letter = text.find_last_not_of(" 0");
  return letter != text.npos && text[letter] == 'T';
}

} // namespace

std::optional<std::string> drawing_format(std::string_view contents) {
  const std::string_view start = contents.substr(0, 256);
  if (start.find("ISO-10303-21;") != start.npos) {
    return "step";
  }
  if (start.find("CASCADE Topology V") != start.npos) {
    return "brep";
  }
  // Each line of IGES ends in the letter of its section and a number.
  if (start.size() >= 80 && (start[72] == 'S' || start[72] == 'G') && start[79] == '1' &&
      start.substr(73, 6).find_first_not_of(" 0") == start.npos) {
    return "iges";
  }
  return std::nullopt;
}

void check_drawing(std::string_view contents, const std::string& format, const std::string& path) {
  const bool is_whole =
      format == "step" ? contents.rfind("END-ISO-10303-21") != contents.npos
                       : (format == "brep" ? is_whole_brep(contents) : is_whole_iges(contents));
  if (!is_whole) {
    throw InputError(path + ": the file is truncated or damaged; export or copy it again");
  }
  if (format == "step") {
    check_step_references(contents, path);
  }
}

} // namespace thermovem::outline
