#include "scanner.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

namespace thermovem::readers {
namespace {

bool ends_line(char letter) { return letter == '\n' || letter == '\r'; }
bool is_blank(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

template <class Type> std::optional<Type> parse(std::string_view word) {
  if (word.starts_with('+')) {
    word.remove_prefix(1);
  }
  Type value{};
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc{} || end != word.data() + word.size()) {
    return {};
  }
  return value;
}

} // namespace

std::optional<double> to_number(std::string_view word) {
  if (const auto value = parse<double>(word)) {
    return value;
  }
  const std::size_t exponent = word.find_first_of("Dd");
  if (exponent == std::string_view::npos) {
    return {};
  }
  return parse<double>(std::string(word).replace(exponent, 1, 1, 'e'));
}

std::optional<std::int64_t> to_integer(std::string_view word) {
  if (const auto value = parse<std::int64_t>(word)) {
    return value;
  }
  // Array languages write 3.000e+00.
  const auto value = to_number(word);
  if (value && std::abs(*value) < 1e15 && *value == std::round(*value)) {
    return static_cast<std::int64_t>(*value);
  }
  return {};
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return lower;
}

std::string quoted(std::string_view text) {
  std::string shown(text.substr(0, 40));
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return fmt::format("'{}{}'", shown, text.size() > shown.size() ? "..." : "");
}

void Scanner::fail(const std::string& message) const {
  if (binary_) {
    throw InputError(fmt::format("{}: byte {}: {}", path_, at_, message));
  }
  const std::string_view before = text_.substr(0, at_);
  const char line_end = text_.find('\n') == std::string_view::npos ? '\r' : '\n';
  throw InputError(fmt::format("{}:{}: {}", path_,
                               1 + std::count(before.begin(), before.end(), line_end), message));
}

void Scanner::fail_truncated() const {
  fail("the file ends too early; it is truncated, so save or copy it again");
}

void Scanner::skip_blanks(bool across_lines) {
  bool in_comment = false;
  for (; at_ < text_.size(); ++at_) {
    const char letter = text_[at_];
    if (ends_line(letter)) {
      if (!across_lines) {
        return;
      }
      in_comment = false;
    } else if (comments_ && letter == '#') {
      in_comment = true;
    } else if (!in_comment && !is_blank(letter)) {
      return;
    }
  }
}

bool Scanner::at_end() {
  skip_blanks(true);
  return at_ == text_.size();
}

bool Scanner::at_line_end() {
  skip_blanks(false);
  return at_ == text_.size() || ends_line(text_[at_]);
}

std::string_view Scanner::peek() {
  skip_blanks(true);
  std::size_t end = at_;
  while (end < text_.size() && !is_blank(text_[end]) && !(comments_ && text_[end] == '#')) {
    ++end;
  }
  return text_.substr(at_, end - at_);
}

std::string_view Scanner::word() {
  const std::string_view next = peek();
  if (next.empty()) {
    fail_truncated();
  }
  at_ += next.size();
  return next;
}

std::string_view Scanner::line() {
  skip_blanks(false);
  const std::size_t start = at_;
  while (at_ < text_.size() && !ends_line(text_[at_])) {
    ++at_;
  }
  std::string_view rest = text_.substr(start, at_ - start);
  at_ = std::min(text_.size(), at_ + (text_.substr(at_).starts_with("\r\n") ? 2 : 1));
  while (!rest.empty() && is_blank(rest.back())) {
    rest.remove_suffix(1);
  }
  return rest;
}

std::vector<std::string_view> Scanner::words_of_line() {
  std::vector<std::string_view> words;
  skip_blanks(true);
  while (!at_line_end() && words.size() < 32) {
    words.push_back(word());
  }
  return words;
}

void Scanner::end_line() {
  if (!at_line_end()) {
    fail("expected the end of the line, but found " + quoted(peek()));
  }
  line();
}

void Scanner::expect(std::string_view keyword) {
  if (const std::string_view found = word(); lower_case(found) != lower_case(keyword)) {
    fail(fmt::format("expected {}, but found {}", quoted(keyword), quoted(found)));
  }
}

void Scanner::skip_past(std::string_view marker) {
  const std::size_t found = text_.find(marker, at_);
  if (found == std::string_view::npos) {
    fail(quoted(marker) + " is missing; the file is truncated, so save or copy it again");
  }
  at_ = found + marker.size();
}

double Scanner::number() {
  const std::string_view found = word();
  const std::optional<double> value = to_number(found);
  if (!value) {
    fail("expected a number, but found " + quoted(found) +
         (found.find(',') == std::string_view::npos ? "" : "; write decimals with a point"));
  }
  return *value;
}

double Scanner::coordinate() {
  const double value = number();
  if (!std::isfinite(value)) {
    fail(std::isnan(value) ? "a coordinate is NaN" : "a coordinate is infinite");
  }
  return value;
}

std::int64_t Scanner::integer() {
  const std::string_view found = word();
  const std::optional<std::int64_t> value = to_integer(found);
  if (!value) {
    fail("expected a whole number, but found " + quoted(found));
  }
  return *value;
}

int Scanner::checked_vertex(std::int64_t number, std::size_t vertex_count,
                            std::int64_t first) const {
  if (number < first || static_cast<std::size_t>(number - first) >= vertex_count) {
    fail(fmt::format("vertex index {} is out of range: there are {} vertices, counted from {}",
                     number, vertex_count, first));
  }
  return static_cast<int>(number - first);
}

int Scanner::checked_count(std::int64_t count, const char* items, int bytes_each) const {
  const auto left = static_cast<std::int64_t>(text_.size() - at_);
  if (count < 0) {
    fail(fmt::format("the count of {} is negative: {}", items, count));
  }
  if (count > left / bytes_each) {
    fail(fmt::format("the count of {} {} is more than the remaining {} bytes could hold; the file "
                     "is truncated or damaged",
                     count, items, left));
  }
  if (count > max_list_length) {
    fail(fmt::format("{} {} exceed the limit of {}", count, items, max_list_length));
  }
  return static_cast<int>(count);
}

void Scanner::skip(std::size_t count) {
  if (count > text_.size() - at_) {
    fail_truncated();
  }
  at_ += count;
}

std::string_view Scanner::bytes(std::size_t count) {
  binary_ = true;
  skip(count);
  return text_.substr(at_ - count, count);
}

} // namespace thermovem::readers
