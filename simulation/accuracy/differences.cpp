#include "simulation/accuracy/differences.hpp"

#include <thermovem/error.hpp>

#include <algorithm>
#include <cmath>
#include <optional>

namespace thermovem {
namespace {

/// As a share of the parameter. A power of it then has a central difference good to 1e-7.
constexpr double first_step = 3e-4;
/// Another step is tried while the relative error is above this.
constexpr double wanted_error = 2e-7;
constexpr double step_ratio = 50;
constexpr int most_trials = 20;

using Change = std::function<std::vector<double>(double)>;

/// Of second order: central if `side` is 0, and otherwise on that side.
std::vector<double> quotients(const Change& change, double at, double step, int side) {
  const double near = (side == 0 ? at + step : at + side * step) - at;
  const double far = (side == 0 ? at - step : at + 2 * side * step) - at;
  std::vector<double> result = change(at + near);
  const std::vector<double> beyond = change(at + far);
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] = (result[i] * far / near - beyond[i] * near / far) / (far - near);
    if (!std::isfinite(result[i])) {
      throw OutOfRange("a quantity has no finite value beside it");
    }
  }
  return result;
}

/// Richardson's extrapolation from the step and its half.
std::vector<Difference> extrapolate(const Change& change, double at, double step, int side,
                                    std::span<const double> round_off) {
  const std::vector<double> coarse = quotients(change, at, step, side);
  const std::vector<double> fine = quotients(change, at, step / 2, side);
  std::vector<Difference> result;
  for (std::size_t i = 0; i < fine.size(); ++i) {
    const double correction = (fine[i] - coarse[i]) / 3;
    result.push_back({fine[i] + correction, std::abs(correction), round_off[i] / step});
  }
  return result;
}

std::vector<Difference> on_any_side(const Change& change, double at, double step,
                                    std::span<const double> round_off) {
  for (const int side : {0, 1}) {
    try {
      return extrapolate(change, at, step, side, round_off);
    } catch (const InputError&) {
      // The parameter is at an end of its range.
    }
  }
  return extrapolate(change, at, step, -1, round_off);
}

double total_error(const Difference& of) { return of.error + of.round_off; }

bool is_inexact(const Difference& of) {
  return total_error(of) > wanted_error * std::abs(of.derivative);
}

bool needs_shorter_step(const Difference& of) { return is_inexact(of) && of.error > of.round_off; }

} // namespace

bool Difference::is_doubtful() const {
  constexpr double tolerated = 1e-5;
  constexpr double slack = 100; // The round-off is known only roughly.
  return error > tolerated * std::abs(derivative) + slack * round_off;
}

std::vector<Difference> differentiate(const Change& change, double at,
                                      std::span<const double> round_off) {
  const double start = first_step * (at == 0 ? 1 : std::abs(at));
  std::vector<Difference> best = on_any_side(change, at, start, round_off);
  for (const double ratio : {1 / step_ratio, step_ratio}) {
    double step = start;
    const auto may_gain = [&](const Difference& of) {
      // A derivative that cannot be told from zero is zero, unless the step is tiny.
      return ratio < 1 ? needs_shorter_step(of)
                       : is_inexact(of) && (std::abs(of.derivative) > total_error(of) ||
                                            step * ratio <= first_step);
    };
    bool has_gained = true;
    for (int trial = 0; trial < most_trials && has_gained && std::ranges::any_of(best, may_gain);
         ++trial, step *= ratio) {
      std::vector<Difference> tried;
      try {
        tried = extrapolate(change, at, step * ratio, 0, round_off);
      } catch (const InputError&) {
        break;
      }
      has_gained = false;
      for (std::size_t i = 0; i < best.size(); ++i) {
        // A step that is far too long gives a small quotient, and with it a small error.
        const double apart = std::abs(tried[i].derivative - best[i].derivative);
        const bool is_better = ratio < 1 ? total_error(tried[i]) * std::abs(best[i].derivative) <
                                               total_error(best[i]) * std::abs(tried[i].derivative)
                                         : total_error(tried[i]) < total_error(best[i]) &&
                                               apart <= 3 * total_error(best[i]);
        if (may_gain(best[i]) && is_better) {
          best[i] = tried[i];
          has_gained = true;
        }
      }
    }
  }
  return best;
}

} // namespace thermovem
