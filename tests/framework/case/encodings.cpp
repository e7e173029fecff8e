#include "tests/support/support.hpp"

#include <thermovem/error.hpp>
#include <thermovem/files.hpp>

#include <boost/test/unit_test.hpp>

using namespace thermovem;
using namespace thermovem::test;

namespace {

template <class Unit> std::string bytes_of(std::basic_string<Unit> units, bool big_endian) {
  std::string bytes;
  for (const Unit unit : units) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Unit) - 1 - i : i)));
    }
  }
  return bytes;
}

std::string decoded(const std::string& bytes) {
  Scratch scratch;
  return read_text(scratch.write("café au lait.txt", bytes));
}

} // namespace

BOOST_AUTO_TEST_CASE(unicode_is_read_with_or_without_a_mark) {
  const std::string expected = "a = 20 °C 𝜇\n";
  BOOST_TEST(decoded(expected) == expected);
  BOOST_TEST(decoded("\xef\xbb\xbf" + expected) == expected);
  for (const bool big_endian : {false, true}) {
    BOOST_TEST(decoded(bytes_of<char16_t>(u"\ufeffa = 20 °C 𝜇\r\n", big_endian)) == expected);
    BOOST_TEST(decoded(bytes_of<char16_t>(u"a = 20 °C 𝜇\r\n", big_endian)) == expected);
    BOOST_TEST(decoded(bytes_of<char32_t>(U"\ufeffa = 20 °C 𝜇\r\n", big_endian)) == expected);
  }
}

BOOST_AUTO_TEST_CASE(what_is_not_utf8_is_windows_1252) {
  BOOST_TEST(decoded("\x80 \x93q\x94 \xb0 \xe9 \x9f") == "€ “q” ° é Ÿ");
}

BOOST_AUTO_TEST_CASE(every_line_end_becomes_a_newline) {
  BOOST_TEST(decoded("a\r\nb\rc\n\r\nd\r") == "a\nb\nc\n\nd\n");
  BOOST_TEST(decoded("").empty());
}

BOOST_AUTO_TEST_CASE(bytes_are_read_as_they_are) {
  Scratch scratch;
  const std::string bytes = std::string(100000, '\0') + "\xff\r\n";
  BOOST_TEST((read_bytes(scratch.write("b", bytes)) == bytes));
}

BOOST_AUTO_TEST_CASE(unreadable_files_are_named) {
  const Scratch scratch;
  check_mentions(message_of<InputError>([&] { read_text(scratch.path("absent.toml")); }),
                 {"absent.toml", "cannot read"});
  check_mentions(message_of<InputError>([&] { read_text(scratch.path()); }), {"folder"});
  check_mentions(message_of<InputError>([] { decoded("\xff\xfez"); }), {"UTF-16", "damaged"});
}
