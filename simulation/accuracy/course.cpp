#include "simulation/accuracy/course.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {

void Course::add(Estimate estimate) {
  if (!rounds_.empty()) {
    rounds_.back().cells = {};
  }
  rounds_.push_back(std::move(estimate));
}

double Course::error() const {
  constexpr double rough_share = 0.25;
  constexpr double safety = 1.5;
  const double own = last().error();
  const auto before = std::find_if(rounds_.rbegin(), rounds_.rend(),
                                   [&](const Estimate& round) { return round.error() > 2 * own; });
  if (before == rounds_.rend() || last().rough < rough_share * own) {
    return own;
  }
  const double moved = std::abs(last().value - before->value);
  return own * std::max(1.0, safety * moved / (before->error() - own));
}

double Course::step() const {
  return rounds_.size() < 2 ? 0 : last().value - rounds_.end()[-2].value;
}

bool Course::drifts() const {
  constexpr std::size_t steps = 4;
  // Steps that shrink more slowly than this in four rounds are those of r^0.05, or worse.
  constexpr double least_shrinking = 0.8;
  // Smaller steps are those of a quantity whose error lies where no cell was split.
  constexpr double least_share_of_error = 0.03;
  if (rounds_.size() <= steps || is_at_round_off() ||
      std::abs(step()) < least_share_of_error * last().error()) {
    return false;
  }
  const auto window = std::span(rounds_).last(steps + 1);
  for (std::size_t i = 1; i <= steps; ++i) {
    if ((window[i].value - window[i - 1].value) * step() <= 0) {
      return false;
    }
  }
  return std::abs(step()) > least_shrinking * std::abs(window[1].value - window[0].value) &&
         last().error() > least_shrinking * window[1].error();
}

bool Course::is_at_round_off() const {
  // The round-off is known only roughly, so well above it the estimate must also have stalled.
  constexpr double near = 4;
  constexpr double within_reach = 3000;
  const double own = last().error();
  return own <= near * last().round_off ||
         (rounds_.size() > 2 && own <= within_reach * last().round_off &&
          own > 0.7 * rounds_.end()[-3].error());
}

bool Course::may_be_zero() const { return std::abs(last().value) <= error(); }

} // namespace thermovem
