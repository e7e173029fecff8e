#include "framework/formula/enclosure.hpp"

#include <thermovem/error.hpp>

#include <algorithm>
#include <limits>
#include <numbers>

namespace thermovem {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

Enclosure hull(double a, double b) { return {std::fmin(a, b), std::fmax(a, b)}; }
Enclosure hull(const Enclosure& a, const Enclosure& b) {
  return {std::fmin(a.low, b.low), std::fmax(a.high, b.high)};
}
bool holds_zero(const Enclosure& a) { return a.low <= 0 && a.high >= 0; }
double least_magnitude(const Enclosure& a) {
  return holds_zero(a) ? 0 : std::min(std::abs(a.low), std::abs(a.high));
}
/// Zero times infinity is zero here.
double times(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }
double rough_share(const Enclosure& a) {
  return a.rough == 0 ? 0 : (a.rough < a.width() ? a.rough / a.width() : 1);
}

Enclosure product(const Enclosure& a, const Enclosure& b) {
  const auto [low, high] = std::minmax(
      {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
  return {low, high, times(a.rough, b.magnitude()) + times(b.rough, a.magnitude())};
}

/// Encloses one operation after another.
class IntervalRules {
public:
  explicit IntervalRules(Scrutiny scrutiny) : scrutiny_(scrutiny) {}

  bool any_rough = false;

  Enclosure choice(const Enclosure& condition, const Enclosure& a, const Enclosure& b) {
    if (condition.is_point() || !holds_zero(condition)) {
      return condition.low != 0 ? a : b;
    }
    return at_switch(hull(a, b), a.rough + b.rough);
  }

  Enclosure binary(Operation operation, const Enclosure& a, const Enclosure& b) {
    using enum Operation;
    switch (operation) {
    case add:
      return {a.low + b.low, a.high + b.high, a.rough + b.rough};
    case subtract:
      return {a.low - b.high, a.high - b.low, a.rough + b.rough};
    case multiply:
      return &a == &b ? square(a) : product(a, b);
    case divide:
      return quotient(a, b);
    case power:
      return raised(a, b);
    case atan2:
      return angle(a, b);
    case min:
    case max:
      if (a.high <= b.low || b.high <= a.low) {
        return (a.high <= b.low) == (operation == min) ? a : b;
      }
      return at_switch({compute(operation, a.low, b.low), compute(operation, a.high, b.high)},
                       a.rough + b.rough);
    case less:
    case less_equal:
      return at_switch({compute(operation, a.high, b.low), compute(operation, a.low, b.high)});
    case equal:
    case not_equal:
      return a.high < b.low || b.high < a.low ? hull(operation != equal, operation != equal)
                                              : at_switch({0, 1});
    default: // Logic.
      return at_switch({compute(operation, least_magnitude(a), least_magnitude(b)),
                        compute(operation, a.magnitude(), b.magnitude())});
    }
  }

  Enclosure unary(Operation operation, const Enclosure& a) {
    using enum Operation;
    const auto between = [&](double from, double to) {
      return hull(compute(operation, from), compute(operation, to));
    };
    switch (operation) {
    case negate:
      return {-a.high, -a.low, a.rough};
    case abs:
      return a.low < 0 && a.high > 0 ? at_switch({0, a.magnitude()}, a.rough)
                                     : Enclosure{least_magnitude(a), a.magnitude(), a.rough};
    case sign:
    case floor:
    case ceil:
      return at_switch(between(a.low, a.high));
    case exp:
    case sinh:
      return smooth(between(a.low, a.high), a, a.width());
    case cosh:
      return smooth(between(least_magnitude(a), a.magnitude()), a, a.width());
    case tanh:
    case erf:
      return smooth(between(a.low, a.high), a, 0.5 * per_distance * a.width());
    case atan:
      return smooth(between(a.low, a.high), a, per_distance * a.width() / (1 + least_magnitude(a)));
    case sin:
    case cos:
      return wave(between(a.low, a.high), a, operation == sin ? std::numbers::pi / 2 : 0);
    case tan:
      return product(unary(sin, a), reciprocal(unary(cos, a)));
    case asin:
    case acos:
      return smooth(between(std::max(a.low, -1.0), std::min(a.high, 1.0)), a,
                    per_distance * a.width() / std::max(0.0, 1 - a.magnitude()));
    default: // Roots and logarithms.
      return smooth(between(a.high < 0 ? a.low : std::max(a.low, 0.0), a.high), a, nearness(a));
    }
  }

  /// From the values at the ends of the arguments' ranges, and at the kinks between them.
  Enclosure call(const ExternalFunction& function, std::span<const Enclosure> arguments) {
    std::array<double, most_arguments> point;
    std::array<const double*, most_arguments> rows;
    Enclosure result{no_value, no_value};
    bool broken = false;
    const auto sample = [&] {
      try {
        double value = 0;
        function.evaluate(rows.data(), 1, &value);
        result = hull(result, {value, value});
      } catch (const OutOfRange&) {
        broken = true;
      }
    };
    double share = 0;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      point[i] = arguments[i].low;
      rows[i] = &point[i];
      share = std::max(share, rough_share(arguments[i]));
    }
    sample();
    for (int i = 0; i < std::ssize(arguments); ++i) {
      if (arguments[i].is_point()) {
        continue;
      }
      const std::span<const double> kinks = function.kinks(i);
      for (auto kink = std::ranges::upper_bound(kinks, arguments[i].low);
           kink != kinks.end() && *kink < arguments[i].high; ++kink) {
        point[i] = *kink;
        sample();
        broken = true;
      }
      point[i] = arguments[i].high;
      sample();
    }
    result.rough = times(share, result.width());
    return broken ? at_switch(result, result.rough) : result;
  }

private:
  /// A change by the distance to a singularity is as hard to follow as this change of an exponent.
  static constexpr double per_distance = 3;
  /// From this change of an exponent on, a few samples may miss everything.
  static constexpr double wild_change = 6;

  /// The change of an argument, for a function that is singular at zero.
  static double nearness(const Enclosure& a) {
    return per_distance * std::log(a.magnitude() / least_magnitude(a));
  }

  Enclosure at_switch(Enclosure result, double inherited = 0) {
    any_rough = any_rough || (scrutiny_.switches && !result.is_point());
    result.rough = scrutiny_.switches ? result.width() : inherited;
    return result;
  }

  Enclosure smooth(Enclosure result, const Enclosure& argument, double change) {
    double share = rough_share(argument);
    if (!(change <= scrutiny_.calm_change)) {
      const double wildness = std::fmin(1.0, change / wild_change);
      share = std::max(share, wildness * wildness * wildness);
      any_rough = true;
    }
    result.rough = times(share, result.width());
    return result;
  }

  static Enclosure square(const Enclosure& a) {
    return {least_magnitude(a) * least_magnitude(a), a.magnitude() * a.magnitude(),
            times(2 * a.magnitude(), a.rough)};
  }

  Enclosure reciprocal(const Enclosure& a) {
    if (a.is_point()) {
      return hull(1 / a.low, 1 / a.low);
    }
    const Enclosure result{a.low < 0 && a.high >= 0 ? -unbounded : 1 / a.high,
                           a.low <= 0 && a.high > 0 ? unbounded : 1 / a.low};
    return smooth(result, a, nearness(a));
  }

  Enclosure quotient(const Enclosure& a, const Enclosure& b) {
    Enclosure result = product(a, reciprocal(b));
    // A product with the reciprocal rounds otherwise than the points do.
    if (!holds_zero(b) && std::isfinite(a.magnitude())) {
      std::tie(result.low, result.high) =
          std::minmax({a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high});
    }
    return result;
  }

  Enclosure raised(const Enclosure& base, const Enclosure& exponent) {
    if (!exponent.is_point()) {
      return unary(Operation::exp, product(exponent, unary(Operation::log, base)));
    }
    const double n = exponent.low;
    Enclosure result = hull(std::pow(base.low, n), std::pow(base.high, n));
    if (holds_zero(base)) {
      result = hull(result, hull(std::pow(0.0, n), std::pow(base.low < 0 ? -0.0 : 0.0, n)));
    }
    // A low whole power is a polynomial, though its exponent is a parameter.
    const bool is_polynomial = n == std::trunc(n) && n >= 0 && n <= 4;
    return smooth(result, base,
                  is_polynomial ? 0 : std::max(1.0, std::abs(n) / per_distance) * nearness(base));
  }

  Enclosure angle(const Enclosure& y, const Enclosure& x) {
    if (y.low < 0 && y.high >= 0 && x.low <= 0) {
      return at_switch({-std::numbers::pi, std::numbers::pi});
    }
    const Enclosure result = hull(hull(std::atan2(y.low, x.low), std::atan2(y.low, x.high)),
                                  hull(std::atan2(y.high, x.low), std::atan2(y.high, x.high)));
    return smooth(result, rough_share(x) > rough_share(y) ? x : y, per_distance * result.width());
  }

  /// A sine or a cosine, from its values at the ends and the argument at which it is 1.
  Enclosure wave(Enclosure result, const Enclosure& a, double crest) {
    const auto reaches = [&](double phase) {
      constexpr double period = 2 * std::numbers::pi;
      return std::ceil((a.low - phase) / period) <= std::floor((a.high - phase) / period);
    };
    result.high = reaches(crest) ? 1 : result.high;
    result.low = reaches(crest + std::numbers::pi) ? -1 : result.low;
    // A wave hides nothing until it is about to fit between the samples.
    constexpr double as_hard_as_one = 4; // The change of phase that matches an exponent's of 1.
    return smooth(result, a, std::pow(a.width() / as_hard_as_one, 2));
  }

  Scrutiny scrutiny_;
};

Enclosure enclose_operation(IntervalRules& rules, const Node& step,
                            const std::vector<Enclosure>& known) {
  const auto operand = [&](std::size_t i) -> const Enclosure& {
    return known[static_cast<std::size_t>(step.operands[i])];
  };
  const Enclosure& first = operand(0);
  const Enclosure& last = operand(step.operands.size() - 1);
  if (step.operation == Operation::call) {
    std::vector<Enclosure> arguments;
    for (std::size_t i = 0; i + 1 < step.operands.size(); ++i) {
      arguments.push_back(operand(i));
    }
    // Where its guard is zero, a call's result is not used.
    return last.magnitude() == 0 ? Enclosure{} : rules.call(*step.function, arguments);
  }
  if (step.operation == Operation::choose) {
    return rules.choice(first, operand(1), last);
  }
  if ((first.is_point() && last.is_point()) || std::isnan(first.low) || std::isnan(last.low)) {
    const double value = compute(step.operation, first.low, last.low);
    return {value, value};
  }
  return step.operands.size() == 1 ? rules.unary(step.operation, first)
                                   : rules.binary(step.operation, first, last);
}

} // namespace

Encloser::Encloser(const Expressions& expressions, Expression of) {
  const std::vector<Expression> parts = expressions.parts({&of, 1});
  for (const Expression part : parts) {
    for (Expression& operand : steps_.emplace_back(expressions.node(part)).operands) {
      operand = static_cast<Expression>(std::ranges::lower_bound(parts, operand) - parts.begin());
    }
  }
}

Enclosure Encloser::over(const std::function<Enclosure(Variable)>& box, Scrutiny scrutiny,
                         bool* any_rough) const {
  IntervalRules rules(scrutiny);
  std::vector<Enclosure> known;
  known.reserve(steps_.size());
  for (const Node& step : steps_) {
    Enclosure result{step.value, step.value};
    if (step.operation == Operation::variable) {
      result = box(step.variable);
    } else if (step.operation != Operation::constant) {
      result = enclose_operation(rules, step, known);
    }
    if (std::isnan(result.low) != std::isnan(result.high)) { // Infinity less infinity.
      result = {-unbounded, unbounded, unbounded};
    }
    result.rough = std::fmin(result.rough, result.width());
    known.push_back(result);
  }
  if (any_rough != nullptr) {
    *any_rough = rules.any_rough;
  }
  return known.back();
}

bool may_be_rough(const Expressions& expressions, Expression of,
                  const std::function<bool(Expression)>& matters) {
  return std::ranges::any_of(expressions.parts({&of, 1}), [&](Expression part) {
    const Node& node = expressions.node(part);
    switch (node.operation) {
    case Operation::constant:
    case Operation::variable:
    case Operation::add:
    case Operation::subtract:
    case Operation::multiply:
    case Operation::negate:
      return false;
    case Operation::choose:
      return matters(node.operands[0]);
    case Operation::divide:
      return matters(node.operands[1]);
    default:
      return matters(part);
    }
  });
}

} // namespace thermovem
