// Building, simplifying and walking the graph.
#include "framework/formula/graph.hpp"

#include <thermovem/error.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <string>
#include <unordered_map>
#include <unordered_set>

namespace thermovem {
namespace {

constexpr std::size_t most_nodes = 500000;
constexpr int largest_expanded_power = 16;

Node operation_node(Operation operation, std::vector<Expression> operands) {
  Node node;
  node.operation = operation;
  node.operands = std::move(operands);
  return node;
}

} // namespace

Expressions::Expressions() : graph_(std::make_unique<Graph>()) {
  constant(0); // So that Expression{} is zero.
}
Expressions::~Expressions() = default;

const Node& Expressions::node(Expression expression) const {
  return graph_->nodes[static_cast<std::size_t>(expression)];
}

Expression Expressions::intern(Node added) {
  Graph::Key key{added.operation, added.operands, std::bit_cast<std::uint64_t>(added.value),
                 added.variable, reinterpret_cast<std::uintptr_t>(added.function.get())};
  if (const auto found = graph_->known.find(key); found != graph_->known.end()) {
    return found->second;
  }
  if (graph_->nodes.size() >= most_nodes) {
    throw InputError("the formulas and their derivatives need more than " +
                     std::to_string(most_nodes) + " operations; simplify them");
  }
  for (const Expression operand : added.operands) {
    added.uniform = added.uniform && node(operand).uniform;
    added.stateless = added.stateless && node(operand).stateless;
    added.has_calls = added.has_calls || node(operand).has_calls;
    added.has_time = added.has_time || node(operand).has_time;
    added.has_position = added.has_position || node(operand).has_position;
  }
  const auto expression = static_cast<Expression>(graph_->nodes.size());
  graph_->nodes.push_back(std::move(added));
  graph_->known.emplace(std::move(key), expression);
  return expression;
}

Expression Expressions::constant(double value) {
  Node leaf;
  leaf.value = value == 0 ? 0 : value; // One node for 0 and -0.
  return intern(std::move(leaf));
}

Expression Expressions::variable(Variable variable) {
  Node leaf = operation_node(Operation::variable, {});
  leaf.variable = variable;
  leaf.uniform = variable.is_uniform();
  leaf.stateless = !variable.is_state();
  leaf.has_time = variable.kind == Variable::Kind::time;
  leaf.has_position = variable.kind == Variable::Kind::position;
  return intern(std::move(leaf));
}

Expression Expressions::add(Expression a, Expression b) { return apply(Operation::add, a, b); }
Expression Expressions::subtract(Expression a, Expression b) {
  return apply(Operation::subtract, a, b);
}
Expression Expressions::multiply(Expression a, Expression b) {
  return apply(Operation::multiply, a, b);
}
Expression Expressions::divide(Expression a, Expression b) {
  return apply(Operation::divide, a, b);
}

Expression Expressions::apply(Operation unary, Expression a) {
  if (const auto value = constant_value(a)) {
    return constant(compute(unary, *value));
  }
  if (unary == Operation::negate && node(a).operation == Operation::negate) {
    return node(a).operands[0];
  }
  return intern(operation_node(unary, {a}));
}

Expression Expressions::apply(Operation binary, Expression a, Expression b) {
  const auto left = constant_value(a);
  const auto right = constant_value(b);
  if (left && right) {
    return constant(compute(binary, *left, *right));
  }
  // One order for the operands that commute, with a constant last.
  if ((binary == Operation::add || binary == Operation::multiply) && (left || (!right && b < a))) {
    std::swap(a, b);
  }
  const auto simpler = simplify(binary, a, b);
  return simpler ? *simpler : intern(operation_node(binary, {a, b}));
}

std::optional<Expression> Expressions::simplify(Operation binary, Expression a, Expression b) {
  const auto left = constant_value(a);
  const auto right = constant_value(b);
  if (((binary == Operation::add || binary == Operation::subtract) && right == 0) ||
      ((binary == Operation::multiply || binary == Operation::divide) && right == 1) ||
      (binary == Operation::divide && left == 0)) {
    return a;
  }
  if (binary == Operation::multiply && right == 0) {
    return b;
  }
  if (binary == Operation::multiply && right == -1) {
    return apply(Operation::negate, a);
  }
  if (binary == Operation::subtract && left == 0) {
    return apply(Operation::negate, b);
  }
  if (binary == Operation::power && right == 0.5) {
    return apply(Operation::sqrt, a);
  }
  if (binary == Operation::power && right && *right == std::trunc(*right) &&
      std::abs(*right) <= largest_expanded_power) {
    return whole_power(a, static_cast<int>(*right));
  }
  return std::nullopt;
}

Expression Expressions::whole_power(Expression base, int exponent) {
  if (exponent <= 0) {
    return exponent == 0 ? constant(1) : divide(constant(1), whole_power(base, -exponent));
  }
  const Expression half = whole_power(base, exponent / 2);
  const Expression even = multiply(half, half);
  return exponent % 2 == 0 ? even : multiply(even, base);
}

Expression Expressions::choose(Expression condition, Expression a, Expression b) {
  if (const auto value = constant_value(condition)) {
    return *value != 0 ? a : b;
  }
  return a == b ? a : intern(operation_node(Operation::choose, {condition, a, b}));
}

Expression Expressions::guarded(Expression root, Expression guard) {
  return transform(root, [&](Expression part, std::vector<Expression> operands) {
    if (node(part).operation == Operation::call) {
      operands.back() = multiply(operands.back(), guard);
    }
    return rebuild(part, operands);
  });
}

Expression Expressions::branch(Expression condition, Expression a, Expression b) {
  const auto where = [&](Operation comparison, Expression root) {
    return node(root).has_calls && a != b ? guarded(root, apply(comparison, condition, constant(0)))
                                          : root;
  };
  const Expression where_true = where(Operation::not_equal, a);
  return choose(condition, where_true, where(Operation::equal, b));
}

Expression Expressions::call(const ExternalFunction& function,
                             std::span<const Expression> arguments) {
  return call({std::shared_ptr<void>(), &function}, arguments); // Points to it without owning it.
}

Expression Expressions::call(std::shared_ptr<const ExternalFunction> function,
                             std::span<const Expression> arguments) {
  if (arguments.size() > most_arguments) {
    throw std::logic_error("an external function has too many arguments");
  }
  Node added = operation_node(Operation::call, {arguments.begin(), arguments.end()});
  added.operands.push_back(constant(1));
  added.function = std::move(function);
  added.has_calls = true;
  return intern(std::move(added));
}

Expression Expressions::rebuild(Expression original, const std::vector<Expression>& operands) {
  const Node& old = node(original);
  if (operands == old.operands) {
    return original;
  }
  if (old.operation == Operation::call) {
    Node added = operation_node(Operation::call, operands);
    added.function = old.function;
    added.has_calls = true;
    return intern(std::move(added));
  }
  if (old.operation == Operation::choose) {
    return choose(operands[0], operands[1], operands[2]);
  }
  return operands.size() == 1 ? apply(old.operation, operands[0])
                              : apply(old.operation, operands[0], operands[1]);
}

std::vector<Expression> Expressions::parts(std::span<const Expression> roots,
                                           std::span<const Expression> stops) const {
  const std::unordered_set<Expression> closed(stops.begin(), stops.end());
  std::unordered_set<Expression> seen;
  std::vector<Expression> waiting(roots.begin(), roots.end());
  while (!waiting.empty()) {
    const Expression next = waiting.back();
    waiting.pop_back();
    if (seen.insert(next).second && !closed.contains(next)) {
      waiting.insert(waiting.end(), node(next).operands.begin(), node(next).operands.end());
    }
  }
  std::vector<Expression> sorted(seen.begin(), seen.end());
  std::ranges::sort(sorted);
  return sorted;
}

Expression Expressions::transform(Expression root, const Rule& rule) {
  std::unordered_map<Expression, Expression> replaced;
  std::vector<Expression> operands;
  for (const Expression part : parts({&root, 1})) {
    operands.clear();
    for (const Expression operand : node(part).operands) {
      operands.push_back(replaced.at(operand));
    }
    replaced.emplace(part, rule(part, operands));
  }
  return replaced.at(root);
}

Expression
Expressions::substitute(Expression in,
                        const std::function<std::optional<Expression>(Variable)>& replacement) {
  return transform(in, [&](Expression part, const std::vector<Expression>& operands) {
    return node(part).operation == Operation::variable
               ? replacement(node(part).variable).value_or(part)
               : rebuild(part, operands);
  });
}

Expression Expressions::replace(Expression in, Expression part, Expression replacement) {
  return transform(in, [&](Expression next, const std::vector<Expression>& operands) {
    return next == part ? replacement : rebuild(next, operands);
  });
}

std::optional<double> Expressions::constant_value(Expression expression) const {
  const Node& found = node(expression);
  return found.operation == Operation::constant ? std::optional(found.value) : std::nullopt;
}

std::vector<Variable> Expressions::variables(std::span<const Expression> expressions) const {
  std::vector<Variable> found;
  for (const Expression part : parts(expressions)) {
    if (node(part).operation == Operation::variable) {
      found.push_back(node(part).variable);
    }
  }
  std::ranges::sort(found);
  return found;
}

std::vector<Expression>
Expressions::stateless_parts(std::span<const Expression> expressions) const {
  std::vector<Expression> found(expressions.begin(), expressions.end());
  for (const Expression part : parts(expressions)) {
    if (!node(part).stateless) {
      found.insert(found.end(), node(part).operands.begin(), node(part).operands.end());
    }
  }
  std::erase_if(found, [&](Expression part) {
    return !node(part).stateless || node(part).uniform || node(part).operands.empty();
  });
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

} // namespace thermovem
