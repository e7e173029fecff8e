#include "solvers/step_judge.hpp"

#include "framework/support/team.hpp"
#include "solvers/linear/vectors.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {
namespace {

/// Of term(degree of freedom), over a field's nodal values.
template <class Term> double nodal_mean(const Space& space, Term term) {
  const int first = space.dofs().first();
  const double own = space.halo().own_sum(space.dofs().values_end() - first,
                                          [&](int i) { return term(first + i); });
  return sum_over(space.halo().team(), own) / space.whole_value_count();
}

double root_mean_square(const Space& space, std::span<const double> values) {
  return std::sqrt(nodal_mean(space, [&](int dof) { return values[dof] * values[dof]; }));
}

/// The root mean square of the difference.
double nodal_distance(const Space& space, std::span<const double> a, std::span<const double> b) {
  return std::sqrt(
      nodal_mean(space, [&](int dof) { return (a[dof] - b[dof]) * (a[dof] - b[dof]); }));
}

std::vector<double> difference_of(std::span<const double> a, std::span<const double> b) {
  std::vector<double> difference(a.begin(), a.end());
  add(-1, b, difference);
  return difference;
}

} // namespace

StepJudge::StepJudge(const Problem& problem) : problem_(problem) {
  for (const int field : fields_of(problem.setup().model, problem.setup().sweep_order)) {
    records_.push_back({field});
  }
}

double StepJudge::solver_size(int field, std::span<const double> change) const {
  const DofMap& map = problem_.discretisation().dofs(field);
  std::vector<double> alone(change.size());
  std::copy(change.data() + map.first(), change.data() + map.end(), &alone[map.first()]);
  return problem_.relative_size(alone);
}

double StepJudge::relative_error(std::span<const double> error, std::span<const double> change,
                                 double exempt_growth) const {
  // With this many, a uniform field decays in about the steps of one that decays to uniformity.
  constexpr double steps_in_scale = 5;
  double largest = 0;
  for (const Record& record : records_) {
    const Space& own = space(record.field);
    if (std::isfinite(exempt_growth) &&
        root_mean_square(own, problem_.values) >=
            exempt_growth * nodal_distance(own, problem_.values, change)) {
      continue;
    }
    double size = solver_size(record.field, error);
    if (const double drift = std::abs(nodal_mean(own, [&](int dof) { return change[dof]; }));
        drift > 0 && problem_.discretisation().field(record.field).components == 1) {
      size = std::min(size, root_mean_square(own, error) / steps_in_scale / drift);
    }
    largest = size > largest || std::isnan(size) ? size : largest;
  }
  return largest;
}

bool StepJudge::is_drastic(std::span<const double> before, std::span<const double> after) const {
  constexpr double drastic_share = 0.3; // Steady heating passes it from its fourth step on.
  return std::ranges::any_of(records_, [&](const Record& record) {
    const auto [low, high] = space(record.field).range(after);
    const double range = std::max(high, record.high) - std::min(low, record.low);
    const double change = nodal_distance(space(record.field), after, before);
    return std::max({change, high - record.high, record.low - low}) > drastic_share * range;
  });
}

bool StepJudge::agree(std::array<std::span<const double>, 3> path, std::span<const double> whole,
                      double noise) const {
  // As shares of a field's range in the step. The layer of a sudden start stays below them.
  constexpr double on_average = 0.02;
  constexpr double anywhere = 0.1;
  // A field that starts like t^3 has the same relative error in any first step, but soon dwarfs it.
  constexpr double leeway_if_speeding_up = 5;
  const std::vector<double> difference = difference_of(whole, path[2]);
  return std::ranges::all_of(records_, [&](const Record& record) {
    const Space& own = space(record.field);
    const auto [low, high] = own.range(path[0]);
    const auto [new_low, new_high] = own.range(path[2]);
    const double first_change = nodal_distance(own, path[1], path[0]);
    const bool speeds_up = nodal_distance(own, path[2], path[1]) > first_change;
    const double range = (speeds_up ? leeway_if_speeding_up : 1) *
                         (std::max(high, new_high) - std::min(low, new_low));
    const auto [least, most] = own.range(difference);
    return (root_mean_square(own, difference) <= on_average * range &&
            std::max(-least, most) <= anywhere * range) ||
           solver_size(record.field, difference) <= noise;
  });
}

void StepJudge::see(std::span<const double> values) {
  for (Record& record : records_) {
    const auto [low, high] = space(record.field).range(values);
    record.low = std::min(record.low, low);
    record.high = std::max(record.high, high);
  }
}

void StepJudge::add_error(int field, std::span<const double> error, double noise,
                          Errors& errors) const {
  if (solver_size(field, error) > noise) {
    const double size = root_mean_square(space(field), error);
    errors.sum += size;
    errors.worst_time =
        size > errors.worst ? problem_.setup().model.scope().time : errors.worst_time;
    errors.worst = std::max(errors.worst, size);
  }
}

void StepJudge::count(std::span<const double> error, std::span<const double> change, double noise) {
  for (Record& record : records_) {
    add_error(record.field, error, noise, record.fixed);
    record.changes += root_mean_square(space(record.field), change);
  }
}

void StepJudge::count_forced(std::span<const double> error, double noise) {
  for (Record& record : records_) {
    add_error(record.field, error, noise, record.forced);
  }
}

void StepJudge::warn(std::optional<double> tolerance, double longest_step,
                     double shortest_step) const {
  constexpr double of_changes = 0.015; // An oscillation with fewer than ten steps to a period.
  // As a share of a field's range. Controlled steps' errors add up to some tens of tolerances.
  const double matters = tolerance ? std::max(30 * *tolerance, 1e-3) : 0.05;
  for (const auto& [field, low, high, fixed, forced, changes] : records_) {
    const std::string& name = problem_.discretisation().field(field).name;
    std::string text;
    if (forced.sum > matters * (high - low)) {
      text = fmt::format(
          "Near t = {:g}, {} changes too fast even for the shortest steps, of {:.3g}. "
          "That length is a share of time.step, so set a shorter one{}.",
          forced.worst_time, name, shortest_step, tolerance ? "" : ", or set time.tolerance");
    } else if (fixed.sum > of_changes * changes && fixed.sum > matters * (high - low)) {
      text =
          fmt::format("Steps of {:g} are too long for {}: their errors are about {:.2g} % of its "
                      "changes, most of all at t = {:g}. Shorten time.step, or set time.tolerance.",
                      longest_step, name, 100 * fixed.sum / changes, fixed.worst_time);
    }
    if (!text.empty()) {
      problem_.setup().monitor.warn("time steps", {"unresolved", text});
    }
  }
}

} // namespace thermovem
