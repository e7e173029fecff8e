// Takes words, numbers and binary values from a file's contents, and says where it is when it
// fails.
#pragma once

#include <thermovem/mesh_source.hpp>

#include <algorithm>
#include <bit>
#include <cstring>
#include <optional>

namespace thermovem::readers {

/// Of any list in a file: enough for the largest mesh, and safe to count with an int.
inline constexpr int max_list_length = 400'000'000;

/// The whole word must be a number. Takes Fortran's 1.0D+00 too, and "nan".
std::optional<double> to_number(std::string_view word);
std::optional<std::int64_t> to_integer(std::string_view word);
std::string lower_case(std::string_view text);
/// A piece of a file as it may stand in a message: quoted, short and printable.
std::string quoted(std::string_view text);

template <class Type> Type from_bytes(const char* bytes, std::endian order) {
  std::array<char, sizeof(Type)> copy{};
  std::memcpy(copy.data(), bytes, sizeof(Type));
  if (order != std::endian::native) {
    std::reverse(copy.begin(), copy.end());
  }
  return std::bit_cast<Type>(copy);
}

class Scanner {
public:
  /// With `comments`, text from '#' to the end of its line is blank.
  Scanner(std::string_view contents, std::string path, bool comments = false)
      : text_(contents), path_(std::move(path)), comments_(comments) {}

  /// Throws InputError "PATH:LINE: MESSAGE", with a byte offset once binary data have been read.
  [[noreturn]] void fail(const std::string& message) const;

  bool at_end();
  bool at_line_end();
  /// The next word, on whatever line; empty at the end.
  std::string_view peek();
  std::string_view word();
  /// The rest of the line without blanks at its ends. Moves to the start of the next.
  std::string_view line();
  /// The words of the next line that has any; for recognising formats, so at most 32.
  std::vector<std::string_view> words_of_line();
  /// Fails unless only blanks are left on the line, and moves to the start of the next.
  void end_line();
  void expect(std::string_view keyword);
  /// Moves past the next occurrence.
  void skip_past(std::string_view marker);

  double number();
  /// A finite number.
  double coordinate();
  std::int64_t integer();
  /// Reads a vertex's number, counted from `first`, and gives its index.
  int vertex(std::size_t vertex_count, std::int64_t first) {
    return checked_vertex(integer(), vertex_count, first);
  }
  [[nodiscard]] int checked_vertex(std::int64_t number, std::size_t vertex_count,
                                   std::int64_t first) const;
  /// Reads a number of items, each of which needs at least `bytes_each` of the rest of the file.
  int count(const char* items, int bytes_each) {
    return checked_count(integer(), items, bytes_each);
  }
  [[nodiscard]] int checked_count(std::int64_t count, const char* items, int bytes_each) const;

  std::string_view bytes(std::size_t count);
  template <class Type> Type binary() {
    return from_bytes<Type>(bytes(sizeof(Type)).data(), order);
  }
  /// For a format that has its own idea of a word: what is left, and a way to move past some of it.
  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }
  void skip(std::size_t count);
  [[nodiscard]] std::size_t position() const { return at_; }

  std::endian order = std::endian::little;

private:
  void skip_blanks(bool across_lines);
  [[noreturn]] void fail_truncated() const;

  std::string_view text_;
  std::string path_;
  bool comments_;
  bool binary_ = false;
  std::size_t at_ = 0;
};

} // namespace thermovem::readers
