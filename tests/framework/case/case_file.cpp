#include "framework/case/case_file.hpp"
#include "tests/support/support.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <random>

using namespace thermovem;
using namespace thermovem::test;

namespace {

using Words = std::vector<std::string>;

Value read(const std::string& text, const Words& overrides = {}) {
  Scratch scratch;
  return read_case(scratch.write("case.toml", text), overrides);
}

void refused(const std::string& text, const Words& overrides, const Words& words) {
  check_mentions(message_of<InputError>([&] { read(text, overrides); }), words);
}

std::string repeated(const std::string& text, int times) {
  std::string result;
  for (int i = 0; i < times; ++i) {
    result += text;
  }
  return result;
}

Value random_value(std::mt19937& random, int depth, bool table) {
  const Words pieces{"a", "B_2", " ", ".", "\"", "\\", "\n", "\t", "\x01", "é", "#", "]", "'"};
  Value value;
  value.type =
      table ? Value::Type::table : static_cast<Value::Type>(random() % (depth > 0 ? 5 : 3));
  if (value.type == Value::Type::flag) {
    value.number = static_cast<double>(random() % 2);
  } else if (value.type == Value::Type::number) {
    value.number = std::ldexp(static_cast<int>(random()), static_cast<int>(random() % 200) - 100);
  } else if (value.type == Value::Type::text) {
    value.text = pieces[random() % pieces.size()] + pieces[random() % pieces.size()];
  } else {
    for (auto left = random() % 5; left > 0; --left) {
      Value& item =
          value.items.emplace_back(random_value(random, depth - 1, depth > 1 && random() % 2 == 0));
      if (value.type == Value::Type::table) {
        item.name = pieces[random() % pieces.size()] + std::to_string(left);
      }
    }
  }
  return value;
}

bool same(const Value& a, const Value& b) {
  return a.type == b.type && a.number == b.number && a.text == b.text && a.name == b.name &&
         std::equal(a.items.begin(), a.items.end(), b.items.begin(), b.items.end(), same);
}

} // namespace

BOOST_AUTO_TEST_CASE(format_1_keeps_its_order_and_lines) {
  const std::string path = source_path("tests/framework/case/format_1.toml");
  const Value root = read_case(path, {});
  BOOST_TEST(root.items[0].name == "parameters");
  BOOST_TEST(root.find("parameters")->find("Ra")->number == 1e4);
  const Value& heat = root.find("physics")->items[0];
  BOOST_TEST(heat.name == "heat");
  const Value& on = *heat.find("boundary")->items[1].find("on");
  BOOST_TEST(on.folder == source_path("tests/framework/case"));
  BOOST_TEST(message_of<InputError>([&] { on.fail("why"); }) ==
             path + ":15: physics.heat.boundary[1].on: why");
}

BOOST_AUTO_TEST_CASE(other_formats_are_refused) {
  refused("format = 2", {}, {"case.toml:1", "format 2", "newer"});
  refused("format = 'vtu'", {}, {"must be 1", "output.formats"});
}

BOOST_AUTO_TEST_CASE(overrides_take_toml_or_else_text) {
  const Value root = read("[a]\nb = 1\nc = { d = 1, e = 2 }\nl = [{ v = 1 }, { v = 2 }]",
                          {"a.b=2*x == 1", "a.c={f=true}", "a.l[1].v = 5", "n.e.w=[1, 'x']",
                           "day=2024-01-01", "file=my mesh.msh"});
  BOOST_TEST(to_inline_toml(root) ==
             R"({ a = { b = "2*x == 1", c = { f = true }, l = [{ v = 1 }, { v = 5 }] }, )"
             R"(n = { e = { w = [1, "x"] } }, day = "2024-01-01", file = "my mesh.msh" })");
  BOOST_TEST(root.find("file")->folder.empty());
  BOOST_TEST(place_of(*root.find("a")->find("c")->find("f")) == "--set: a.c.f: ");
}

BOOST_AUTO_TEST_CASE(bad_overrides_are_explained) {
  refused("", {"order"}, {"--set", "KEY=VALUE"});
  refused("", {"=3"}, {"KEY=VALUE"});
  refused("", {"a..b=3"}, {"empty"});
  refused("a = 1", {"a.b=3"}, {"a is not a table"});
  refused("a = [1]", {"a[1]=3"}, {"no item [1]", "from 0"});
  refused("", {"a=[{on=left}]"}, {"--set: a", "single quotes"});
  refused("", {"a=inf"}, {"finite"});
}

BOOST_AUTO_TEST_CASE(slips_in_toml_get_their_line_and_a_remedy) {
  const std::vector<std::pair<std::string, std::string>> slips{
      {"a = 0,5", "decimal point and no comma"},
      {"a = { b = -12,5 }", "decimal point and no comma"},
      {"a = .5", "digit on both sides"},
      {"a = [1., 2]", "digit on both sides"},
      {"a = “x”", "typographic quotes"},
      {"a = −1", "minus sign"},
      {"a\xc2\xa0= 1", "no-break space"},
      {R"(a = "C:\meshes\a.msh")", "single quotes"},
      {"a = \"x", "closing quote"},
      {"a = 2*x", "go in quotes"},
      {"a = quads", "go in quotes"},
      {"a = [0, Ra*T]", "go in quotes"},
      {"a = True", "true or false"},
      {"a = { b = 1,", "must end on the line"},
      {"// note", "starts with #"},
      {"a = [1 2]", "commas between"},
      {"a =", "value is missing"},
      {"z = 2", "only once"},
      {"a: 1", "key = value"},
      {"a = nan", "finite"},
      {"a = -inf", "finite"},
      {"a = 2024-01-01", "date"}};
  for (const auto& [line, remedy] : slips) {
    refused("z = 1\n" + line + "\n", {}, {"case.toml:2", remedy});
  }
}

BOOST_AUTO_TEST_CASE(limits_are_refused) {
  refused(std::string((4U << 20U) + 1, '\n'), {}, {"4 MiB"});
  refused(std::string("PK\3\4\0\0", 6), {}, {"binary"});
  refused("a = " + repeated("[", 40) + repeated("]", 40), {}, {"32 deep"});
  refused("a = " + repeated("[", 100000), {}, {"case.toml:1", "nested"});
  refused(repeated("a.", 100000) + "a = 1", {}, {"32 deep"});
  refused("", {repeated("a.", 100) + "a=1"}, {"32 deep"});
  std::string many;
  for (int i = 0; i <= 10000; ++i) {
    many += std::to_string(i) + " = 1\n";
  }
  refused(many, {}, {"10000 entries"});
  check_mentions(message_of<InputError>([] { table_or_empty(read("[[mesh]]"), "mesh"); }),
                 {"must be a table", "single brackets"});
}

BOOST_AUTO_TEST_CASE(what_is_written_reads_back_the_same) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const Value table = random_value(random, 4, true);
    BOOST_TEST(same(read(to_toml(table)), table), to_toml(table));
  }
}
