#include "framework/case/syntax_hints.hpp"

#include <algorithm>
#include <initializer_list>

namespace thermovem {
namespace {

bool holds(std::string_view text, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(
      parts, [&](std::string_view part) { return text.find(part) != std::string_view::npos; });
}

/// The line without its comment, its spaces and the contents of its strings, and with each run of
/// digits as one 0. `a = { b = "c", d = 12,5 }` becomes `a={b="",d=0,0}`.
std::string outline_of(std::string_view line) {
  std::string outline;
  char quote = 0;
  for (const char letter : line) {
    if (quote != 0 && letter != quote) {
      continue;
    }
    if (letter == '#') {
      break;
    }
    if (letter == '"' || letter == '\'') {
      quote = quote == 0 ? letter : '\0';
      outline += '"';
    } else if (letter >= '0' && letter <= '9') {
      outline += outline.ends_with('0') ? "" : "0";
    } else if (letter != ' ' && letter != '\t') {
      outline += letter;
    }
  }
  return outline;
}

} // namespace

std::string syntax_hint(std::string_view line, std::string_view complaint) {
  const std::string outline = outline_of(line);
  if (holds(complaint, {"redefine"})) {
    return "each key and each [table] may be written only once";
  }
  if (holds(outline, {"“", "”", "‘", "’", "„", "«", "»"})) {
    return "replace the typographic quotes with straight ones: \"";
  }
  if (holds(outline, {"−", "–", "—"})) {
    return "replace the typographic dash with a plain minus sign: -";
  }
  if (holds(outline, {"\xc2\xa0"})) {
    return "replace the no-break space with a plain one";
  }
  if (holds(complaint, {"escape sequence", "unicode scalar"})) {
    return "write a path with / in place of \\, or between single quotes";
  }
  if (std::ranges::count(outline, '"') % 2 != 0) {
    return "a closing quote is missing";
  }
  if (holds(outline, {"=0,0", "=-0,0", "=0.0,0"})) {
    return "write numbers with a decimal point and no comma: 0.5, not 0,5";
  }
  if (holds(outline, {"=.0", "-.0", "[.0", ",.0", "0.,", "0.]", "0.}", "0.e"}) ||
      outline.ends_with("0.")) {
    return "a decimal point needs a digit on both sides: 0.5, 1.0";
  }
  if (holds(outline, {"=True", "=False", "=TRUE", "=FALSE", "=yes", "=no"})) {
    return "a flag is true or false, and text goes in quotes";
  }
  if (std::ranges::count(outline, '{') > std::ranges::count(outline, '}')) {
    return "a table in { } must end on the line where it starts";
  }
  if (outline.starts_with("//") || outline.starts_with('%') || outline.starts_with(';')) {
    return "a comment starts with #";
  }
  if (holds(complaint, {"parsing array"})) {
    return "a list has commas between its items, and formulas in it go in quotes; look at the line "
           "before too";
  }
  if (outline.ends_with('=')) {
    return "the value is missing";
  }
  if (holds(outline, {"="}) && !holds(complaint, {"parsing key:"})) {
    return "text and formulas go in quotes, as in \"2*x\", and numbers have no units";
  }
  return "a case file holds [table] headers and lines of key = value";
}

} // namespace thermovem
