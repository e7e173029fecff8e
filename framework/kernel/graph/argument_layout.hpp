// Which rows of a batch hold what a physics declared. See physics.hpp.
#pragma once

#include <thermovem/physics_interface.hpp>

namespace thermovem {

struct ArgumentSlot {
  enum class Role { field, input, matrix, own_input, boundary_input };

  std::string name;
  Role role = Role::field;
  int index = 0; ///< In the declaration's list for this role.
  bool is_vector = false;
  int row = 0;    ///< Its first argument.
  int result = 0; ///< A field's first result.
  int components = 1;
};

struct ArgumentLayout {
  ArgumentLayout(const Declaration& declaration, int dimension);

  std::vector<ArgumentSlot> slots; ///< In the order of their rows.
  int row_count = 0;
  int result_count = 0;
};

/// Makes a PhysicsSettings that is built on this declaration give the rows of three dimensions. Its
/// released layout has no room for the dimension.
void mark_as_solid(Declaration& declaration);

/// Whether the formula is a list, or just the name of a vector field or a vector input.
bool is_vector(const DerivedFormula& derived, const Declaration& declaration);

/// The name of the slot that follows an input's own: its flag, its entries or the value beyond it.
inline std::string companion_of(const std::string& input) { return "companion of " + input; }

} // namespace thermovem
