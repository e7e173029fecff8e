#include "framework/formula/separation.hpp"

#include <algorithm>
#include <map>

namespace thermovem {
namespace {

/// Products of sums multiply the terms, so their number is bounded.
constexpr std::size_t most_separate_terms = 64;
/// So is the recursion, for the sake of the stack.
constexpr int deepest_separation = 400;

class Separator {
public:
  using Terms = std::vector<SeparateTerm>;
  using Test = std::function<bool(Expression)>;

  Separator(Expressions& expressions, const Test& is_factor, const Test& is_function)
      : e_(expressions), is_factor_(is_factor), is_function_(is_function) {}

  Terms of(Expression whole) {
    if (const auto found = known_.find(whole); found != known_.end()) {
      return found->second;
    }
    std::optional<Terms> terms;
    if (is_factor_(whole)) {
      terms.emplace();
      append(*terms, {whole, e_.constant(1)});
    } else if (!is_function_(whole) && depth_ < deepest_separation) {
      ++depth_;
      terms = of_operation(e_.node(whole));
      --depth_;
    }
    return known_[whole] = terms && terms->size() <= most_separate_terms
                               ? *terms
                               : Terms{{e_.constant(1), whole}};
  }

private:
  void append(Terms& terms, SeparateTerm term) {
    const auto same = std::ranges::find(terms, term.function, &SeparateTerm::function);
    if (same != terms.end()) {
      same->factor = e_.add(same->factor, term.factor);
    } else if (e_.constant_value(term.factor) != 0) {
      terms.push_back(term);
    }
  }

  std::optional<Terms> of_operation(const Node& node) {
    using enum Operation;
    Terms terms;
    if (node.operation == add || node.operation == subtract || node.operation == negate) {
      terms = node.operation == negate ? Terms() : of(node.operands[0]);
      for (const auto [factor, function] : of(node.operands.back())) {
        append(terms, {node.operation == add ? factor : e_.apply(negate, factor), function});
      }
    } else if (node.operation == multiply ||
               (node.operation == divide && of(node.operands[1]).size() == 1)) {
      for (const SeparateTerm a : of(node.operands[0])) {
        for (const SeparateTerm b : of(node.operands[1])) {
          append(terms, {e_.apply(node.operation, a.factor, b.factor),
                         e_.apply(node.operation, a.function, b.function)});
        }
      }
    } else if (node.operation == choose) {
      add_branch(terms, node, true);
      add_branch(terms, node, false);
    } else {
      return std::nullopt;
    }
    return terms;
  }

  void add_branch(Terms& terms, const Node& choice, bool first) {
    const Expression condition = choice.operands[0];
    const Expression zero = e_.constant(0);
    const auto only_here = [&](Expression part) {
      return e_.branch(condition, first ? part : zero, first ? zero : part);
    };
    // The guards that Expressions::branch gave to laws would tie the two kinds together.
    const Expression taken =
        e_.apply(first ? Operation::not_equal : Operation::equal, condition, zero);
    for (const auto [factor, function] :
         of(e_.replace(choice.operands[first ? 1 : 2], taken, e_.constant(1)))) {
      append(terms, is_factor_(condition) ? SeparateTerm{only_here(factor), function}
                                          : SeparateTerm{factor, only_here(function)});
    }
  }

  Expressions& e_;
  const Test& is_factor_;
  const Test& is_function_;
  std::map<Expression, Terms> known_;
  int depth_ = 0;
};

} // namespace

std::vector<SeparateTerm> separate(Expressions& expressions, Expression of,
                                   const std::function<bool(Expression)>& is_factor,
                                   const std::function<bool(Expression)>& is_function) {
  return Separator(expressions, is_factor, is_function).of(of);
}

Expression recombine(Expressions& e, std::span<const SeparateTerm> terms) {
  Expression sum = e.constant(0);
  for (const auto [factor, function] : terms) {
    const Expression term = e.multiply(factor, e.guarded(function, factor));
    sum = e.add(sum, e.constant_value(function) ? term : e.choose(factor, term, e.constant(0)));
  }
  return sum;
}

} // namespace thermovem
