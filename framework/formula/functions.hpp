// The operators and functions of the formula language.
#pragma once

#include "framework/formula/expressions.hpp"

#include <string_view>

namespace thermovem {

struct Function {
  static constexpr int two_or_more = -1;
  using Build = Expression (*)(Expressions&, std::span<const Expression>);

  std::string_view name;
  int arity;
  Build build;
  int precedence = 0; ///< Above 0 for an operator; the higher binds the tighter.
  bool right_associative = false;
};

/// The operators come first.
std::span<const Function> functions();
inline constexpr std::size_t operator_count = 20;

} // namespace thermovem
