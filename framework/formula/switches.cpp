#include "framework/formula/switches.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// The number of a law's kinks that lie below its argument.
class KinkCount final : public ExternalFunction {
public:
  explicit KinkCount(std::span<const double> kinks) : kinks_(kinks.begin(), kinks.end()) {}

  void evaluate(const double* const* inputs, int count, double* values) const override {
    for (int i = 0; i < count; ++i) {
      values[i] =
          static_cast<double>(std::ranges::upper_bound(kinks_, inputs[0][i]) - kinks_.begin());
    }
  }
  void differentiate(const double* const* /*inputs*/, int count, int /*by*/,
                     double* derivatives) const override {
    std::fill_n(derivatives, count, 0.0);
  }

private:
  std::vector<double> kinks_;
};

} // namespace

Enclosure Switch::branches(double from, double to) const {
  return branch_.over(
      [&](Variable leaf) {
        return leaf.kind == Variable::Kind::time ? Enclosure{from, to}
                                                 : Enclosure{uniform_(leaf), uniform_(leaf)};
      },
      {});
}

bool Switch::differs(double one_time, double another) const {
  return std::islessgreater(branches(one_time, one_time).low, branches(another, another).low);
}

double Switch::first(double from, double to) const {
  // A search takes about a hundred. Two sides that are equal for a while, such as those of
  // max(t, 2 t - t), would take for ever; there the branches at the ends must decide.
  int enclosures_left = 20000;
  return search(from, to, enclosures_left);
}

double Switch::search(double from, double to, int& enclosures_left) const {
  // The ends are compared too, since an enclosure may be off by round-off.
  if ((--enclosures_left <= 0 || branches(from, to).is_point()) && !differs(from, to)) {
    return INFINITY;
  }
  const double middle = 0.5 * (from + to);
  if (middle <= from || middle >= to) {
    return differs(from, to) ? to : INFINITY;
  }
  const double early = search(from, middle, enclosures_left);
  return std::isfinite(early) ? early : search(middle, to, enclosures_left);
}

std::vector<Switch> switches_of(Expressions& e, std::span<const Expression> formulas,
                                const std::function<double(Variable)>& uniform) {
  using enum Operation;
  std::vector<Switch> switches;
  const auto of_time_alone = [&](Expression part) {
    return e.node(part).uniform && e.node(part).has_time;
  };
  for (const Expression part : e.parts(formulas)) {
    const Node& node = e.node(part);
    const Operation operation = node.operation;
    for (int i = 0; operation == call && i + 1 < std::ssize(node.operands); ++i) {
      if (of_time_alone(node.operands[i]) && !node.function->kinks(i).empty()) {
        const auto count = std::make_shared<KinkCount>(node.function->kinks(i));
        switches.emplace_back(e, e.call(count, {&node.operands[i], 1}), Switch::Kind::row, uniform);
      }
    }
    if (!of_time_alone(part)) {
      continue;
    }
    if (operation == less || operation == less_equal || operation == sign || operation == floor ||
        operation == ceil) {
      switches.emplace_back(e, part, Switch::Kind::jump, uniform);
    } else if (operation == min || operation == max) {
      switches.emplace_back(e, e.apply(less, node.operands[0], node.operands[1]),
                            Switch::Kind::kink, uniform);
    } else if (operation == abs || operation == atan2) {
      switches.emplace_back(e, e.apply(less, node.operands[0], e.constant(0)),
                            operation == abs ? Switch::Kind::kink : Switch::Kind::jump, uniform);
    } else if (operation == atan || operation == asin || operation == acos) {
      // atan(tan(t)) is a sawtooth, and asin(sin(t)) a triangle wave.
      if (const Node& inner = e.node(node.operands[0]);
          inner.operation == sin || inner.operation == cos || inner.operation == tan) {
        const Expression turning = e.apply(inner.operation == cos ? sin : cos, inner.operands[0]);
        switches.emplace_back(e, e.apply(less, turning, e.constant(0)),
                              inner.operation == tan ? Switch::Kind::jump : Switch::Kind::kink,
                              uniform);
      }
    }
  }
  return switches;
}

} // namespace thermovem
