#include "spaces/families.hpp"

#include <algorithm>

namespace thermovem {

Family family_of(const FieldDeclaration& declared, const std::string& name,
                 std::span<const Field> earlier, int dimension) {
  using Role = Field::Role;
  const auto field = [](const std::string& called, Role role, SpaceKind kind) {
    return Field{called, role, static_cast<int>(kind)};
  };
  if (declared.pressure.empty()) {
    return {{field(name, Role::unknown, SpaceKind::scalar)},
            Condition::Kind::natural,
            Condition::Kind::natural,
            "no flux",
            static_cast<int>(SpaceKind::amount)};
  }
  Field velocity = field(name, Role::unknown, SpaceKind::velocity);
  velocity.components = dimension;
  velocity.zero_outside = true;
  std::vector fields{velocity, field(declared.pressure, Role::multiplier, SpaceKind::pressure)};
  if (dimension == 2) {
    const bool is_first = std::ranges::count(earlier, SpaceKind::velocity, kind_of) == 0;
    fields.push_back(field(is_first ? "stream_function" : "stream_function_" + name, Role::derived,
                           SpaceKind::stream_function));
  }
  return {fields, Condition::Kind::fixed, Condition::Kind::slip, "no slip"};
}

} // namespace thermovem
