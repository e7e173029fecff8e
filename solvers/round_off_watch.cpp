#include "solvers/round_off_watch.hpp"

#include "solvers/linear/vectors.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// A change above this share of the last one has stalled. A sound iteration gains more.
constexpr double stalled_share = 0.5;
/// A first change has none to compare with. It is suspect above this share of the field's scale,
/// as it is in a field that holds nothing but round-off.
constexpr double suspect_first_change = 0.3;
/// A measurement costs a residual and a substitution, so it is trusted for this many corrections.
constexpr int corrections_per_measurement = 6;
/// In that time the round-off does not grow by this factor, so a larger change is real.
constexpr double far_above_round_off = 1e3;

/// About twenty units in the last place: every entry changes, and so rounds in another way.
constexpr double last_digits = 4e-15;
/// A measurement is one sample of noise. A change may be this many times larger and be noise too.
constexpr double change_noise_margin = 30;
/// The same for a residual, whose noise varies more, since a few entries make up most of it.
constexpr double force_noise_margin = 1e3;
/// A field whose round-off is below this share of its size keeps six digits, and is not just noise.
constexpr double harmless_round_off = 1e-6;

} // namespace

RoundOffWatch::RoundOffWatch(Equations& equations, FieldNorms& norms, const Lineariser& lineariser,
                             FactorChoice& factors, const std::vector<int>& fields)
    : equations_(equations), norms_(norms), lineariser_(lineariser), factors_(factors) {
  for (const int field : fields) {
    histories_.push_back({.field = field});
  }
}

void RoundOffWatch::start() {
  for (History& history : histories_) {
    history = {.field = history.field};
  }
}

void RoundOffWatch::record(const LinearProblem& problem) {
  for (History& history : histories_) {
    history.last_change = norms_.absolute(history.field, problem.guess);
    --history.trusted_for;
  }
}

bool RoundOffWatch::is_suspect(const History& history, const LinearProblem& problem) const {
  const double change = norms_.absolute(history.field, problem.guess);
  const double relative = norms_.relative(history.field, problem.guess);
  const bool stalls =
      history.last_change > 0
          ? change > stalled_share * history.last_change
          : relative > suspect_first_change && norms_.absolute(history.field, problem.values) > 0;
  const bool is_real = history.trusted_for > 0 && change > far_above_round_off * history.round_off;
  return stalls && relative > norms_.tolerance() && !is_real;
}

void RoundOffWatch::inspect(const Trial& trial, const LinearProblem& problem) {
  if (std::ranges::none_of(histories_,
                           [&](const History& history) { return is_suspect(history, problem); })) {
    return;
  }
  LinearProblem noise = noise_of(trial, problem);
  factors_.guess(noise);
  for (History& history : histories_) {
    const int field = history.field;
    const double round_off = norms_.absolute(field, noise.guess);
    const double noise_force = factors_.unbalanced(field, noise.residual);
    history.round_off = round_off;
    history.trusted_for = corrections_per_measurement;
    // A nearly singular Jacobian magnifies round-off too, but leaves the residual large. And a
    // field that is mostly round-off must owe that to its loads: if it owes it to its own size, the
    // iteration has blown up.
    const bool reached =
        norms_.absolute(field, problem.guess) < change_noise_margin * round_off &&
        factors_.unbalanced(field, problem.residual) <= force_noise_margin * noise_force &&
        (round_off <= harmless_round_off * norms_.absolute(field, problem.values) ||
         noise_force <= force_noise_margin * noise_force_without(field, trial, problem));
    norms_.set_round_off(field, reached ? round_off : 0);
  }
}

bool RoundOffWatch::is_balanced(int field, const Trial& trial, const LinearProblem& problem) {
  const auto is_noise = [&](const LinearProblem& posed) {
    LinearProblem noise = noise_of(trial, posed);
    factors_.guess(noise);
    return norms_.absolute(field, posed.guess) <=
           change_noise_margin * norms_.absolute(field, noise.guess);
  };
  if (!is_noise(problem)) {
    return false;
  }
  // The factors' own error on a large multiplier may hide a weak motion. So that is put in place.
  const int multiplier = equations_.discretisation().field(field).multiplier;
  equations_.discretisation().space(multiplier).recover(problem.residual, equations_.values);
  LinearProblem rest;
  lineariser_.pose(trial, rest);
  factors_.guess(rest);
  const bool found = is_noise(rest);
  equations_.values = problem.values;
  return found;
}

/// The difference between the problem and the same one at a state that differs in its last digits.
/// Its lift includes the shift of the state.
LinearProblem RoundOffWatch::noise_of(const Trial& trial, const LinearProblem& problem) {
  equations_.values = problem.values;
  scale(1 + last_digits, equations_.values);
  // A fluid at rest has no digits to change. Its multiplier has, and the step ignores that.
  for (const History& history : histories_) {
    if (const int multiplier = equations_.discretisation().field(history.field).multiplier;
        multiplier >= 0 && !factors_.own().is_saddle_point()) {
      equations_.discretisation().space(multiplier).recover(problem.residual, equations_.values);
    }
  }
  // An enthalpy has digits to change even where the temperature is zero.
  equations_.memory_error = last_digits;
  LinearProblem difference;
  try {
    lineariser_.pose(trial, difference);
  } catch (const OutOfRange&) {
    difference = problem; // The state is on the very edge of a range, so nothing can be learnt.
  }
  equations_.memory_error = 0;
  equations_.values = problem.values;
  add(-1, problem.values, difference.values);
  add(-1, problem.lift, difference.lift);
  add(1, difference.values, difference.lift);
  add(-1, problem.residual, difference.residual);
  return difference;
}

/// The noise in the field's residual when the field is zero: that of its loads alone.
double RoundOffWatch::noise_force_without(int field, const Trial& trial,
                                          const LinearProblem& problem) {
  const DofMap& map = equations_.discretisation().dofs(field);
  std::fill(&equations_.values[map.first()], equations_.values.data() + map.end(), 0);
  double force = 0;
  try {
    LinearProblem at_zero;
    lineariser_.pose(trial, at_zero);
    force = factors_.unbalanced(field, noise_of(trial, at_zero).residual);
  } catch (const OutOfRange&) {
    // A field that may not be zero is not mostly round-off.
  }
  equations_.values = problem.values;
  return force;
}

} // namespace thermovem
