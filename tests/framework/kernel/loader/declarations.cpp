#include "framework/kernel/loader/validate.hpp"
#include "tests/support/support.hpp"

#include <boost/test/unit_test.hpp>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// The message for a sound physics with one more declaration.
std::string fault_of(void (*add)(Declaration&), PluginKind kind = PluginKind::physics) {
  Declaration d;
  d.scalar_field("c");
  d.input("rate", "");
  add(d);
  return message_of<InputError>([&] { validate(d, kind); });
}

} // namespace

BOOST_AUTO_TEST_CASE(mistakes_in_a_declaration_are_named) {
  using enum BoundaryKey::Type;
  using D = Declaration&;
  check_mentions(fault_of([](D d) { d.boundary(fixed, "rate", "c", ""); }), {"nothing was thrown"});
  check_mentions(fault_of([](D) {}, PluginKind::law), {"not a physics"});
  check_mentions(fault_of([](D d) { d.fields.clear(); }), {"no field"});
  check_mentions(fault_of([](D d) { d.number("rate", ""); }), {"'rate' twice"});
  check_mentions(fault_of([](D d) { d.own_input("rate", "c"); }), {"'rate' twice"});
  check_mentions(fault_of([](D d) { d.boundary(input, "rate", "c", ""); }), {"'rate' twice"});
  check_mentions(fault_of([](D d) { d.divergence_free_field("u", "c"); }), {"'c' twice"});
  check_mentions(fault_of([](D d) { d.number("region", ""); }), {"'region'", "reserved"});
  check_mentions(fault_of([](D d) { d.scalar_field("x"); }), {"'x'", "reserved"});
  check_mentions(fault_of([](D d) { d.number("a b", ""); }), {"'a b'", "letters"});
  check_mentions(fault_of([](D d) { d.number("n", "").above(2).at_most(1); }), {"empty range"});
  check_mentions(fault_of([](D d) { d.boundary(fixed, "value", "T", ""); }), {"'T'", "fields"});
  check_mentions(fault_of([](D d) { d.boundary(slip, "slip", "c", ""); }), {"scalar 'c'"});
  check_mentions(fault_of([](D d) { d.boundary(input, "h", "c", "").needs("far"); }), {"'far'"});
  check_mentions(fault_of([](D d) { d.scalar_field("b").renamed_by("name"); }), {"'name'"});
  check_mentions(fault_of([](D d) { d.own_input("a", "c").only_if("rate"); }), {"not a flag"});
}
