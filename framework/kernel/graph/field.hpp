// What the model holds: the fields, and the physics that give their equations.
#pragma once

#include "framework/formula/expressions.hpp"
#include "framework/kernel/mesh/topology.hpp"

#include <thermovem/physics_interface.hpp>

namespace thermovem {

/// One row of the arguments that a physics is called with, in the order of physics.hpp.
struct Argument {
  Expression expression{};
  /// A fixed-point sweep keeps its derivatives by the physics' own fields. True of the fields
  /// themselves, of implicit inputs and of boundary inputs.
  bool implicit = false;
  /// For an input: where the case gives it, for messages, and its valid range.
  Value source;
  const Parameter* declared = nullptr;
  bool is_own = false; ///< An input that the physics gives itself.
};

/// What holds for one field on some sides.
struct Condition {
  enum class Kind { natural, fixed, slip };

  Kind kind = Kind::natural;
  std::vector<Expression> values; ///< If fixed: one for each component.
  int rank = 0; ///< At a shared vertex the highest wins. 0 for a default, else 1 + its entry.
  Value source;
  bool is_contact = false;
};

/// The sides of a physics' boundary on which the same entries hold.
struct BoundaryPart {
  std::vector<Side> sides;
  std::vector<Condition> conditions; ///< For each of Physics::fields.
  std::vector<Argument> arguments;   ///< Physics::arguments, with the boundary inputs filled in.
};

/// A side of one field's boundary.
struct BoundarySide {
  Side side;
  const Condition* condition;
  const BoundaryPart* part;
};

/// A Traits::Transport, as expressions.
struct TransportTerms {
  Expression capacity{}, source{};
  std::vector<Expression> velocity{}; ///< Empty if none is given.
  /// What a unit volume holds. Unless `is_exact`, the capacity could not be integrated, and this is
  /// merely its product with the field.
  Expression amount{};
  bool is_exact = true, conserved = false;
  int memory = -1; ///< The field that holds the amount in time, if that is not linear.
};

struct Field {
  enum class Role {
    unknown,    ///< A physics gives its equation.
    multiplier, ///< It enforces the constraint of its owner's space.
    memory,     ///< It holds the amount of its owner's transport, for the time scheme.
    derived     ///< It is computed from its owner after solving, and is not part of the state.
  };

  std::string name;
  Role role = Role::unknown;
  int family = 0; ///< Which kind of space it has. Only spaces/ knows what the number means.
  int components = 1;
  int dimension = 2;         ///< Of the space that it lives in.
  bool zero_outside = false; ///< Formulas may name it outside its region.
  int physics = 0;
  int owner = -1;      ///< The unknown that it accompanies.
  int multiplier = -1; ///< Its own, if its space has a constraint.
  std::shared_ptr<const Topology> topology{};

  // Of an unknown.
  int result = 0;          ///< Its first row in the physics' results.
  int mean_row = -1;       ///< The row that multiplies the test function's mean, if it has one.
  bool mean_state = false; ///< See FieldDeclaration::stabilised_at_mean_state.
  std::vector<BoundarySide> boundary{}; ///< In the order of their conditions' ranks.
  std::map<Side, Side> contacts{};      ///< Each side at which it may jump, and the far one.
  int swirl_of = -1;                    ///< See Traits::swirls.
  std::optional<TransportTerms> transport{};

  [[nodiscard]] bool is_unknown() const { return role == Role::unknown; }
};

/// What the model must know of a declared field's kind of space.
struct Family {
  /// The unknown and then its companions, with what their spaces decide filled in.
  std::vector<Field> fields;
  Condition::Kind default_condition = Condition::Kind::natural; ///< If fixed, at zero.
  Condition::Kind on_axis = Condition::Kind::natural;
  std::string default_words; ///< "no flux".
  int memory_family = 0;     ///< Of a field that holds what a test function sees of an expression.
};

/// `name` is what the case calls the field, and `earlier` are the fields so far.
using FamilyOf = Family (*)(const FieldDeclaration& declared, const std::string& name,
                            std::span<const Field> earlier, int dimension);

struct Physics {
  std::string name;
  Value source;
  std::unique_ptr<detail::Physics> equation;
  std::vector<int> fields;  ///< Its unknowns.
  std::vector<char> active; ///< For each cell: whether it is in the physics' region.
  std::vector<Argument> arguments;
  int first_input = 0;  ///< The arguments before it are the geometry and its own fields.
  int result_count = 0; ///< The plugin's rows, and then the fields' mean rows.
  /// Each side of its region's outline is in one part, and so is each side of its thin walls.
  std::vector<BoundaryPart> boundary;
  bool describes_itself = false;                                    ///< Whether it has Traits.
  std::vector<std::string> shown;                                   ///< See Traits::shows.
  std::vector<std::pair<std::string, std::string>> assumed_uniform; ///< Inputs, with advice.
  std::vector<std::string> replaced_inputs; ///< Those that follow from others.
};

/// The row of a physics' results that multiplies the value of a component of a test function.
inline int source_row(const Field& field, int component) {
  return field.result + detail::scale_results +
         component * detail::results_per_component_in(field.dimension);
}
/// The row that multiplies its derivative along an axis.
inline int flux_row(const Field& field, int component, int axis) {
  return source_row(field, component) + 1 + axis;
}
/// On the boundary the load stands in the source's row, and its correction in this one.
inline int correction_row(const Field& field, int component) {
  return flux_row(field, component, 0);
}

} // namespace thermovem
