#include "solvers/timetable.hpp"

#include "framework/formula/separation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <iterator>
#include <queue>

namespace thermovem {
namespace {

struct ModelFormulas {
  std::vector<Expression> prescribed, others;
};

ModelFormulas formulas_of(const Setup& setup) {
  ModelFormulas formulas;
  const auto add = [&](const auto& terms) {
    for (const auto& term : terms) {
      formulas.others.push_back(term.expression);
    }
  };
  for (const Physics& physics : setup.model.physics()) {
    add(physics.arguments);
    for (const BoundaryPart& part : physics.boundary) {
      add(part.arguments);
      for (const Condition& condition : part.conditions) {
        std::ranges::copy(condition.values, std::back_inserter(formulas.prescribed));
      }
    }
  }
  std::ranges::for_each(setup.extras, add);
  for (const Instance& instance : setup.model.components().physics) {
    for (const auto& number : instance.numbers()) {
      formulas.others.push_back(number.first);
    }
  }
  return formulas;
}

/// Of exp(a(t) + b(x)), the pulse exp(a(t)); of anything else, zero.
Expression pulse_in(Expressions& e, const Node& node) {
  Expression pulse = e.constant(0);
  if (node.operation != Operation::exp || node.uniform || !node.has_time) {
    return pulse;
  }
  for (const auto& [factor, function] : separate(
           e, node.operands[0], [&](Expression part) { return e.node(part).uniform; },
           [&](Expression part) { return !e.node(part).has_time; })) {
    if (e.constant_value(function) == 1) {
      pulse = e.apply(Operation::exp, factor);
    } else if (e.node(factor).has_time || e.node(function).has_time) {
      return e.constant(0);
    }
  }
  return pulse;
}

} // namespace

Timetable::Timetable(const Setup& setup, double end) : model_(setup.model), end_(end) {
  const auto [low, high] = bounding_box(setup.domain.mesh);
  for (int axis = 0; axis < 3; ++axis) {
    box_[axis] = {low[axis], high[axis]};
  }
  ModelFormulas formulas = formulas_of(setup);
  const auto uniform = [&model = model_](Variable leaf) { return model.uniform(leaf); };
  for (const bool prescribed : {true, false}) {
    for (Switch& flip : switches_of(model_.expressions(),
                                    prescribed ? formulas.prescribed : formulas.others, uniform)) {
      switches_.push_back({std::move(flip), prescribed});
    }
  }
  std::ranges::copy(formulas.prescribed, std::back_inserter(formulas.others));
  add_signals(formulas.others);
}

/// The largest parts that depend on the time alone, and those that move through space.
void Timetable::add_signals(std::span<const Expression> formulas) {
  Expressions& e = model_.expressions();
  std::set<Expression> found(formulas.begin(), formulas.end());
  for (const Expression part : e.parts(formulas)) {
    const Node& node = e.node(part);
    found.insert(pulse_in(e, node));
    for (const Expression operand : node.operands) {
      if (!node.stateless || node.operation == Operation::call ||
          (!node.uniform && e.node(operand).uniform)) {
        found.insert(operand);
      }
    }
  }
  for (const Expression part : found) {
    const Node& node = e.node(part);
    if (node.stateless && may_be_rough(e, part, [&](Expression inner) {
          return e.node(inner).has_time && e.node(inner).uniform == node.uniform;
        })) {
      Signal& signal = signals_.emplace_back(Signal{Encloser(e, part), node.uniform});
      signal.range = range_of(signal);
    }
  }
}

Enclosure Timetable::enclose(const Signal& signal, double from, double to) const {
  return signal.encloser.over(
      [&](Variable leaf) -> Enclosure {
        switch (leaf.kind) {
        case Variable::Kind::time:
          return {from, to};
        case Variable::Kind::parameter:
          return {model_.uniform(leaf), model_.uniform(leaf)};
        case Variable::Kind::position:
          return box_[leaf.component];
        default: // A region or a normal.
          return {-1, 1};
        }
      },
      {.calm_change = 1, .switches = false});
}

/// From samples, which go first where the enclosure promises the most beyond those so far.
double Timetable::range_of(const Signal& signal) const {
  constexpr int first_spans = 32;
  constexpr int further_spans = 200;
  Enclosure seen{INFINITY, -INFINITY};
  std::priority_queue<std::array<double, 3>> spans; // The promise, minus the length, the start.
  const auto add = [&](double from, double length) {
    if (const Enclosure sample = enclose(signal, from + length / 2, from + length / 2);
        std::isfinite(sample.magnitude())) {
      seen = {std::min(seen.low, sample.low), std::max(seen.high, sample.high)};
    }
    const Enclosure whole = enclose(signal, from, from + length);
    spans.push({signal.is_uniform ? whole.rough : whole.width(), -length, from});
  };
  for (int i = 0; i < first_spans; ++i) {
    add(i * end_ / first_spans, end_ / first_spans);
  }
  // Near a singularity, as that of 1 / sqrt(t), ever closer samples would say nothing of the rest.
  constexpr double shortest_share = 1e-9;
  for (int i = 0; i < further_spans && !spans.empty() && spans.top()[0] > seen.width(); ++i) {
    const auto [promise, minus_length, from] = spans.top();
    spans.pop();
    if (-minus_length > shortest_share * end_) {
      add(from, -minus_length / 2);
      add(from - minus_length / 2, -minus_length / 2);
    }
  }
  return seen.width();
}

double Timetable::blur(double time) const {
  constexpr double digits_lost = 1e-13; // By a formula such as sin(2 pi t / period).
  return digits_lost * std::max(time, 1e-6 * end_);
}

double Timetable::next_switch(double time) {
  const double from = time + blur(time);
  double next = INFINITY;
  for (Watched& watched : switches_) {
    if (watched.next <= from) {
      watched.next = from < end_ ? watched.flip.first(from, end_) : INFINITY;
    }
    next = std::min(next, watched.next);
  }
  // The time as the case wrote it, and not its neighbour in the last digit.
  const std::string text = fmt::format("{:.15g}", next);
  std::from_chars(text.data(), text.data() + text.size(), next);
  return next;
}

double Timetable::first_switch_after(double time) const {
  double next = INFINITY;
  for (const Watched& watched : switches_) {
    next = std::min(next, watched.flip.first(time, end_));
  }
  return next;
}

double Timetable::just_before(double time) const {
  const bool switches = std::ranges::any_of(switches_, [&](const Watched& watched) {
    return watched.flip.differs(time - blur(time), time + blur(time));
  });
  return switches && time > 0 ? time - blur(time) : time;
}

Timetable::Break Timetable::break_at(double time) const {
  Break found;
  for (const auto& [flip, is_prescribed, next] : switches_) {
    const bool jumps = flip.kind() == Switch::Kind::jump;
    if ((jumps || (is_prescribed && flip.kind() == Switch::Kind::kink)) &&
        flip.differs(std::max(0.0, time - blur(time)), time + blur(time))) {
      found = {true, found.in_values || (jumps && is_prescribed)};
    }
  }
  return found;
}

bool Timetable::hides_pulse(double from, double to, double share) const {
  from += blur(from);
  to -= blur(to);
  return from < to && std::ranges::any_of(signals_, [&](const Signal& signal) {
           const Enclosure whole = enclose(signal, from, to);
           const double negligible = share * signal.range;
           if (signal.is_uniform) {
             return whole.rough > negligible;
           }
           // Anywhere in the mesh will do: what one stage sees, the error estimate follows.
           const Enclosure start = enclose(signal, from, from);
           const Enclosure finish = enclose(signal, to, to);
           const double seen = std::max(start.high, finish.high) - std::min(start.low, finish.low);
           return whole.width() > 2 * seen + negligible;
         });
}

bool Timetable::stirs(double from, double to, double growth, double share) const {
  return std::ranges::any_of(signals_, [&](const Signal& signal) {
    const double later = enclose(signal, to, to).magnitude();
    return later < share * signal.range && later > growth * enclose(signal, from, from).magnitude();
  });
}

} // namespace thermovem
