// Formulas as one shared graph of operations, which can be differentiated and specialised.
#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace thermovem {

/// What is taken of a field.
enum class Derivative : std::uint8_t { value, x, y, xx, xy, yy, rate };

/// A leaf whose value comes from outside the graph.
struct Variable {
  enum class Kind : std::uint8_t {
    // The same at every point.
    parameter, ///< By index.
    time,
    rate_factor, ///< d(rate)/d(value) of the time scheme.
    // Known from the mesh.
    region,   ///< By index: 1 inside and 0 outside.
    position, ///< By component.
    normal,   ///< By component; on edges only.
    metric,   ///< By component, row after row; see PointState::metric.
    // Known from the state.
    field,    ///< By index, component and derivative.
    variation ///< The same, of the direction in which the state is varied.
  };

  Kind kind = Kind::parameter;
  int index = 0;
  int component = 0;
  Derivative derivative = Derivative::value;

  [[nodiscard]] bool is_uniform() const { return kind <= Kind::rate_factor; }
  [[nodiscard]] bool is_state() const { return kind >= Kind::field; }
  auto operator<=>(const Variable&) const = default;
};

/// A node of an Expressions. Equal formulas are the same node.
enum class Expression : int {};

/// A function from outside the graph: a law. It must be safe to call from several threads.
class ExternalFunction {
public:
  virtual ~ExternalFunction() = default;
  virtual void evaluate(const double* const* inputs, int count, double* values) const = 0;
  virtual void differentiate(const double* const* inputs, int count, int by,
                             double* slopes) const = 0;
};

/// Nodes are only ever added. Constants are folded, and x + 0, 0 x, 1 x and a choice by a constant
/// are simplified, so a derivative that vanishes is the constant zero.
class Expressions {
public:
  Expressions();
  ~Expressions();

  Expression constant(double value);
  Expression variable(Variable variable);
  Expression add(Expression a, Expression b);
  Expression multiply(Expression a, Expression b);
  /// `condition != 0 ? a : b`; a NaN in the other branch does no harm.
  Expression choose(Expression condition, Expression a, Expression b);
  /// `function` must outlive the graph. A call is never folded: the function may change.
  Expression call(const ExternalFunction& function, std::span<const Expression> arguments);

  /// The derivative of `of` in the direction in which each variable changes by `seed(variable)`.
  Expression derivative(Expression of, const std::function<Expression(Variable)>& seed);
  /// The total derivative by position component `axis`: a field's value becomes its gradient.
  Expression spatial_derivative(Expression of, int axis);
  /// Replaces the variables for which `replacement` gives something.
  Expression substitute(Expression in,
                        const std::function<std::optional<Expression>(Variable)>& replacement);

  [[nodiscard]] std::optional<double> constant_value(Expression expression) const;
  /// Sorted, without repeats.
  [[nodiscard]] std::vector<Variable> variables(std::span<const Expression> expressions) const;
  /// The largest parts of `expressions` that vary in space but not with the state, bare variables
  /// aside: what is worth computing once and storing.
  [[nodiscard]] std::vector<Expression>
  stateless_parts(std::span<const Expression> expressions) const;

private:
  struct Graph;
  std::unique_ptr<Graph> graph_;
};

} // namespace thermovem
