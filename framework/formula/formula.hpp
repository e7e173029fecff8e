// A formula as the user wrote it: parsed, but with its names not yet looked up.
#pragma once

#include "framework/formula/expressions.hpp"

#include <thermovem/error.hpp>

#include <string>
#include <string_view>

namespace thermovem {

/// Letters, digits and _, not starting with a digit.
bool is_formula_name(std::string_view text);

class Formula {
public:
  /// Throws an InputError that says what is wrong with the text, but not where it was written.
  explicit Formula(const std::string& text);

  /// The names that it uses, in the order in which they first appear.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// Adds it to a graph, given what each of its names stands for.
  Expression build(Expressions& expressions, std::span<const Expression> meanings) const;

private:
  /// A number, a name, or an operator or function of earlier steps.
  struct Step {
    enum class Kind { number, name, function };
    Kind kind = Kind::number;
    double number = 0;
    int index = 0; ///< Of the name or the function.
    std::vector<int> operands;
  };
  class Tracer;

  std::vector<Step> steps_; ///< The last gives the result.
  std::vector<std::string> names_;
};

} // namespace thermovem
