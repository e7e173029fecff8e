#include <thermovem/error.hpp>
#include <thermovem/files.hpp>

#include <boost/locale/utf.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <iterator>
#include <memory>
#include <string_view>
#include <system_error>
#include <utility>

namespace thermovem {
namespace {

namespace utf = boost::locale::utf;

[[noreturn]] void cannot_read(const std::string& path, const std::string& reason) {
  throw InputError(path + ": cannot read the file: " + reason);
}

void append_utf8(std::string& text, utf::code_point letter) {
  utf::utf_traits<char>::encode(letter, std::back_inserter(text));
}

bool is_letter(utf::code_point decoded) {
  return decoded != utf::illegal && decoded != utf::incomplete;
}

bool is_utf8(const std::string& bytes) {
  for (auto next = bytes.begin(); next != bytes.end();) {
    if (!is_letter(utf::utf_traits<char>::decode(next, bytes.end()))) {
      return false;
    }
  }
  return true;
}

/// From UTF-16 or UTF-32, by the size of Unit.
template <class Unit>
std::string from_wide(const std::string& bytes, bool big_endian, const std::string& path) {
  constexpr std::size_t width = sizeof(Unit);
  std::basic_string<Unit> units(bytes.size() / width, 0);
  for (std::size_t i = 0; i < units.size() * width; ++i) {
    const std::size_t place = big_endian ? width - 1 - i % width : i % width;
    units[i / width] |= static_cast<Unit>(static_cast<unsigned char>(bytes[i])) << (8 * place);
  }
  std::string text;
  bool intact = bytes.size() % width == 0;
  for (auto next = units.begin(); intact && next != units.end();) {
    const utf::code_point letter = utf::utf_traits<Unit>::decode(next, units.end());
    intact = is_letter(letter);
    append_utf8(text, intact ? letter : '?');
  }
  if (!intact) {
    cannot_read(path, "it starts like UTF-" + std::to_string(8 * width) +
                          " text, but is damaged or is not text; save it as UTF-8");
  }
  return text;
}

std::string from_windows_1252(const std::string& bytes) {
  // Bytes 0x80 to 0x9f; every other byte is its own code point.
  constexpr std::u16string_view special = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  static_assert(special.size() == 32);
  std::string text;
  for (const unsigned char byte : bytes) {
    append_utf8(text, byte >= 0x80 && byte < 0xa0 ? special[byte - 0x80] : byte);
  }
  return text;
}

std::string to_utf8(std::string bytes, const std::string& path) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) {
    return from_wide<char32_t>(bytes, bytes[0] == 0, path);
  }
  if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) {
    return from_wide<char16_t>(bytes, bytes[0] == '\xfe', path);
  }
  // Without a mark, UTF-16 shows by its first letter, which is ASCII in every format read here.
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
    return from_wide<char16_t>(bytes, bytes[0] == 0, path);
  }
  if (bytes.starts_with("\xef\xbb\xbf")) {
    bytes.erase(0, 3);
  }
  return is_utf8(bytes) ? std::move(bytes) : from_windows_1252(bytes);
}

void unify_line_ends(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

} // namespace

std::string read_bytes(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error) {
    cannot_read(path, error.message());
  }
  if (!fs::is_regular_file(status) && !fs::is_fifo(status)) {
    cannot_read(path, fs::is_directory(status) ? "it is a folder" : "it is not an ordinary file");
  }
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file) {
    cannot_read(path, std::generic_category().message(errno));
  }
  std::string bytes;
  if (const auto size = fs::file_size(path, error); !error) {
    bytes.reserve(size);
  }
  std::array<char, 65536> block;
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0) {
    cannot_read(path, std::generic_category().message(errno));
  }
  return bytes;
}

std::string read_text(const std::string& path) {
  std::string text = to_utf8(read_bytes(path), path);
  if (text.starts_with("\xef\xbb\xbf")) {
    text.erase(0, 3);
  }
  unify_line_ends(text);
  return text;
}

} // namespace thermovem
