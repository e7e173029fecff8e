// Formulas as one shared graph of operations, which can be differentiated and specialised.
#pragma once

#include "framework/formula/operation.hpp"

#include <array>
#include <compare>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

namespace thermovem {

/// What is taken of a field. The mean is that over the cell, and `beyond` is the value on the far
/// side of a contact.
enum class Derivative : std::uint8_t { value, x, y, z, xx, xy, yy, xz, yz, zz, rate, mean, beyond };

/// The first derivative along an axis.
constexpr Derivative derivative_along(int axis) {
  return static_cast<Derivative>(static_cast<int>(Derivative::x) + axis);
}

inline std::vector<Derivative> first_derivatives(int dimension) {
  std::vector all{Derivative::x, Derivative::y, Derivative::z};
  all.resize(dimension);
  return all;
}

/// The axes along which a derivative is taken, first one and then the other; -1 for none.
constexpr std::array<int, 2> axes_of(Derivative derivative) {
  constexpr std::array<std::array<int, 2>, 10> axes{
      {{-1, -1}, {0, -1}, {1, -1}, {2, -1}, {0, 0}, {0, 1}, {1, 1}, {0, 2}, {1, 2}, {2, 2}}};
  return axes[derivative < Derivative::rate ? static_cast<int>(derivative) : 0];
}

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
    normal,   ///< By component; on facets only.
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
  bool operator==(const Variable&) const = default;
  std::strong_ordering operator<=>(const Variable& other) const {
    return std::tie(kind, index, component, derivative) <=>
           std::tie(other.kind, other.index, other.component, other.derivative);
  }
};

/// A node of an Expressions. Equal formulas are the same node.
enum class Expression : int {};

class Expressions;

/// A function from outside the graph: a law. It must be safe to call from several threads.
class ExternalFunction {
public:
  virtual ~ExternalFunction() = default;
  virtual void evaluate(const double* const* inputs, int count, double* values) const = 0;
  virtual void differentiate(const double* const* inputs, int count, int by,
                             double* derivatives) const = 0;
  /// The values of an argument at which it is known not to be smooth, in increasing order.
  [[nodiscard]] virtual std::span<const double> kinks(int /*argument*/) const { return {}; }
  /// The derivative of a call with these operands as a formula, if it has one.
  virtual std::optional<Expression> derivative_formula(Expressions& /*expressions*/,
                                                       std::span<const Expression> /*operands*/,
                                                       int /*by*/) const {
    return std::nullopt;
  }
};

/// The most arguments of an ExternalFunction.
inline constexpr int most_arguments = 128;

struct Node {
  Operation operation = Operation::constant;
  /// Older nodes. A call has its arguments and then its guard: where that is 0, so is the call.
  std::vector<Expression> operands;
  double value = 0;
  Variable variable;
  std::shared_ptr<const ExternalFunction> function;

  // What it depends on, at any depth.
  bool uniform = true, stateless = true, has_calls = false, has_time = false, has_position = false;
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
  Expression subtract(Expression a, Expression b);
  Expression divide(Expression a, Expression b);
  Expression apply(Operation unary, Expression a);
  Expression apply(Operation binary, Expression a, Expression b);
  /// `condition != 0 ? a : b`; a NaN in the other branch does no harm.
  Expression choose(Expression condition, Expression a, Expression b);
  /// The same, but laws are called only where their branch is taken, so that one that is out of
  /// range in the other branch does no harm either.
  Expression branch(Expression condition, Expression a, Expression b);
  /// Its laws are called only where `guard` is not zero.
  Expression guarded(Expression root, Expression guard);
  /// `function` must outlive the graph. A call is never folded: the function may change.
  Expression call(const ExternalFunction& function, std::span<const Expression> arguments);
  /// The same for a function that the graph is to own.
  Expression call(std::shared_ptr<const ExternalFunction> function,
                  std::span<const Expression> arguments);

  /// The derivative of `of` in the direction in which each variable changes by `seed(variable)`.
  Expression derivative(Expression of, const std::function<Expression(Variable)>& seed);
  /// The total derivative by position component `axis`: a field's value becomes its gradient.
  Expression spatial_derivative(Expression of, int axis);
  /// Of a vector, in the plane, in space or round the axis.
  Expression divergence(std::span<const Expression> vector);
  /// The product of a vector with the outward normal.
  Expression normal_part(std::span<const Expression> vector);
  int dimension = 2; ///< Of the space.
  /// If there is an axis: the coordinate that is the distance from it.
  std::optional<int> radial;
  /// Replaces the variables for which `replacement` gives something.
  Expression substitute(Expression in,
                        const std::function<std::optional<Expression>(Variable)>& replacement);
  /// Replaces one node wherever it stands.
  Expression replace(Expression in, Expression part, Expression replacement);
  /// Makes ==, !=, <= and >= take their sides as equal within `distance` of where they are.
  Expression with_tolerance(Expression condition, Expression distance);

  [[nodiscard]] const Node& node(Expression expression) const;
  /// The nodes that `roots` are made of, operands first. Those in `stops` are not opened.
  [[nodiscard]] std::vector<Expression> parts(std::span<const Expression> roots,
                                              std::span<const Expression> stops = {}) const;
  [[nodiscard]] std::optional<double> constant_value(Expression expression) const;
  /// Sorted, without repeats.
  [[nodiscard]] std::vector<Variable> variables(std::span<const Expression> expressions) const;
  /// The largest parts of `expressions` that vary in space but not with the state, bare variables
  /// aside: what is worth computing once and storing.
  [[nodiscard]] std::vector<Expression>
  stateless_parts(std::span<const Expression> expressions) const;

private:
  /// Gives a node's replacement, from the node and its operands' replacements.
  using Rule = std::function<Expression(Expression, const std::vector<Expression>&)>;
  Expression transform(Expression root, const Rule& rule);
  /// The same operation on other operands.
  Expression rebuild(Expression original, const std::vector<Expression>& operands);
  Expression intern(Node node);
  std::optional<Expression> simplify(Operation binary, Expression a, Expression b);
  Expression whole_power(Expression base, int exponent);
  /// The derivative of a node by one of its operands.
  Expression partial(Expression of, int operand);
  Expression partial_of_call(Expression call, int argument);

  struct Graph;
  std::unique_ptr<Graph> graph_;
};

} // namespace thermovem
