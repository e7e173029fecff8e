// Which rows of a batch hold what a physics declared. See physics.hpp.
#pragma once

#include <thermovem/physics.hpp>

namespace thermovem {

struct ArgumentSlot {
  enum class Role { field, input, own_input, boundary_input };

  std::string name;
  Role role = Role::field;
  int index = 0; ///< In the declaration's list for this role.
  bool is_vector = false;
  int row = 0;    ///< Its first argument.
  int result = 0; ///< A field's first result.

  [[nodiscard]] int components() const { return is_vector ? dimension : 1; }
};

struct ArgumentLayout {
  explicit ArgumentLayout(const Declaration& declaration);

  std::vector<ArgumentSlot> slots; ///< In the order of their rows.
  int row_count = detail::geometry_rows;
  int result_count = 0;
};

/// Whether the formula is just the name of a vector field or a vector input.
bool is_vector(const DerivedFormula& derived, const Declaration& declaration);

/// The name of the slot that says where a flagged input is given.
inline std::string flag_of(const std::string& input) { return "flag of " + input; }

} // namespace thermovem
