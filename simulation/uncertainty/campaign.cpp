#include "simulation/uncertainty/campaign.hpp"

#include "simulation/uncertainty/shares.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

namespace thermovem::uncertainty {
namespace {

/// Beyond this many variables, the first points of a grid cost about as much as Sobol's need in
/// all.
constexpr int most_grid_variables = 8;
/// A grid that needs more points than this for each variable converges too slowly to be trusted.
constexpr int grid_points_per_variable = 60;
/// A grid's margin aims at this share of the tolerance, which leaves room for the check.
constexpr double grid_aim = 0.2;
/// A further digit costs a small grid few points, so for quantities it aims at this share.
constexpr double small_grid_aim = 0.01;
constexpr int small_grid_points = 128;
/// The Sobol points at which the interpolant is checked.
constexpr int check_points = 2 * SobolPoints::replicates;
/// So few points see the root mean square of its error only within this factor.
constexpr double check_safety = 3;
/// The error of an interpolant is larger towards the tails, where quantiles lie.
constexpr double quantile_safety = 3;
/// The interpolant is evaluated at this many points, for the quantiles and the histograms.
constexpr int interpolated_points = 1 << 15;
/// A quantity that switches, or that a grid has failed to follow, takes at least this multiple of
/// the usual points, since what makes it rough may be rare.
constexpr int switching_factor = 4;
/// One difference between two solves of the same case may be this much too small, by chance.
constexpr double noise_safety = 100;
/// The order of the samples is chosen among so many at a time, by so many of their variables.
constexpr int tour_length = 512;
constexpr std::size_t tour_variables = 16;

std::vector<int> numbers_below(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

/// The values at some points of the linear model, scaled to a variance of 1; none if it is flat.
std::vector<double> linear_model(SobolPoints& points, std::span<const int> indices,
                                 std::span<const double> gradient) {
  const auto times = [&](std::span<const double> other) {
    return std::inner_product(gradient.begin(), gradient.end(), other.begin(), 0.0);
  };
  const double size = std::sqrt(times(gradient));
  std::vector<double> values;
  for (std::size_t i = 0; std::isnormal(size) && i < indices.size(); ++i) {
    values.push_back(times(points.point(indices[i], gradient.size())) / size);
  }
  return values;
}

Named<double> named_shares(const std::vector<std::string>& names, std::span<const double> shares) {
  Named<double> named;
  for (std::size_t i = 0; i < names.size(); ++i) {
    named.emplace_back(names[i], shares[i]);
  }
  return named;
}

} // namespace

Campaign::Campaign(Experiment& experiment, Sampling sampling, Samples& samples, Listener listener)
    : experiment_(experiment), sampling_(std::move(sampling)), samples_(samples),
      listener_(std::move(listener)), points_(experiment.variables, sampling_.seed) {
  for (const std::string& name : experiment.quantities) {
    statistics_.push_back({name, {}});
  }
}

void Campaign::run() {
  start();
  grid_errors_.assign(output_count(), INFINITY);
  grow_grid();
  if (grid_) {
    check_grid();
    summarise_grid();
  }
  if (!std::ranges::all_of(numbers_below(output_count()), [&](int i) { return grid_serves(i); })) {
    double_sobol_points();
  }
  for (int quantity = 0; quantity < quantity_count(); ++quantity) {
    finish(quantity);
  }
}

void Campaign::start() {
  Sample centre = experiment_.centre();
  listener_.started();
  if (samples_.noise.empty()) {
    samples_.centre = std::move(centre);
    measure_noise();
    return;
  }
  // The texts of the case are the same, but a file that it names may not be.
  constexpr double same_solution = 1e-6;
  for (int i = 0; i < quantity_count(); ++i) {
    const double earlier = samples_.centre.outputs[i];
    if (std::abs(centre.outputs[i] - earlier) >
        same_solution * std::abs(earlier) + noise_safety * samples_.noise[i]) {
      throw InputError(fmt::format("--restart: with the inputs at their medians, {} was {:.8g} and "
                                   "is now {:.8g}, so a mesh, a table or a plugin has changed; "
                                   "leave out --restart to begin anew",
                                   statistics_[i].first, earlier, centre.outputs[i]));
    }
  }
}

/// Solves at one point twice, coming from two sides. A quantity that is zero by symmetry is all
/// noise, and no number of samples would find its mean to a share of its deviation.
void Campaign::measure_noise() {
  std::vector<double> noise = experiment_.least_noise();
  const auto at = [&](double value) {
    return experiment_.at(Draw(std::min(experiment_.variables.size(), tour_variables), value));
  };
  const Sample first = at(0.1);
  at(0.15);
  const Sample second = at(0.1);
  for (std::size_t i = 0; i < std::min(first.outputs.size(), second.outputs.size()); ++i) {
    if (!switches(static_cast<int>(i))) { // A switch that stands just here is no noise.
      noise[i] += noise_safety * std::abs(first.outputs[i] - second.outputs[i]);
    }
  }
  samples_.noise = std::move(noise);
}

bool Campaign::switches(int output) const {
  return output < quantity_count() && experiment_.switching[output] != Switching::none;
}

int Campaign::grid_budget() const {
  const auto variables = static_cast<int>(experiment_.variables.size());
  if (sampling_.method == "sparse_grid") {
    constexpr int most = 2000; // The work on the interpolant grows with the cube of this.
    return std::min(most, sampling_.max_samples - check_points);
  }
  const bool all_switch =
      quantity_count() > 0 && std::ranges::count(experiment_.switching, Switching::none) == 0;
  if (sampling_.method == "sobol" || variables > most_grid_variables || all_switch) {
    return 0;
  }
  return std::min({grid_points_per_variable * (variables + 1), sampling_.max_samples / 2,
                   sampling_.max_samples - check_points});
}

void Campaign::add_to_grid(const std::vector<SparseGrid::Index>& indices) {
  std::vector<Draw> draws;
  draws.reserve(indices.size());
  for (const SparseGrid::Index& index : indices) {
    draws.push_back(grid_->draw_at(index));
  }
  for (const int place : tour(experiment_.variables, draws)) {
    if (!samples_.on_grid.contains(indices[place])) {
      const bool is_centre = std::ranges::max(indices[place]) == 0;
      samples_.add(indices[place], is_centre ? samples_.centre : experiment_.at(draws[place]));
      listener_.sampled(0);
    }
  }
  for (const SparseGrid::Index& index : indices) {
    grid_->add(index, samples_.on_grid.at(index).outputs);
  }
}

void Campaign::grow_grid() {
  const int budget = grid_budget();
  const auto variables = std::ssize(experiment_.variables);
  std::vector<SparseGrid::Index> first;
  if (variables * variables / 2 < budget) { // There is a point for each pair.
    first = SparseGrid(experiment_.variables).first_points();
  }
  if (first.empty() || std::ssize(first) > budget) {
    if (sampling_.method == "sparse_grid") {
      throw InputError(fmt::format("sampling.method: a sparse grid for {} variables needs more "
                                   "than {} points; use \"sobol\", or raise sampling.max_samples",
                                   variables, budget));
    }
    return;
  }
  grid_.emplace(experiment_.variables);
  add_to_grid(first);
  auto asked = std::ssize(first);
  // The outputs take turns, so that a rough one cannot starve the others.
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (int output = 0; output < output_count(); ++output) {
      const bool is_cheap = output < quantity_count() && asked < small_grid_points;
      const double aim = sampling_.tolerance * (is_cheap ? small_grid_aim : grid_aim);
      if (switches(output) ||
          grid_->margin(output) <= aim * deviation_on_grid(output) + samples_.noise[output]) {
        continue;
      }
      if (const auto more = grid_->refinement(output);
          more && asked + std::ssize(*more) <= budget) {
        add_to_grid(*more);
        asked += std::ssize(*more);
        has_grown = true;
      }
    }
  }
}

double Campaign::deviation_on_grid(int output) const {
  const std::vector<double> factors = grid_->coefficients(output);
  return std::sqrt(
      std::inner_product(factors.begin() + 1, factors.end(), factors.begin() + 1, 0.0));
}

void Campaign::check_grid() {
  take_sobol_points(check_points);
  if (std::ssize(good_points()) < check_points) {
    listener_.say("Some samples have failed, so the sparse grid is not used");
    return;
  }
  std::vector<double> squares(output_count());
  for (int index = 0; index < check_points; ++index) {
    const std::vector<double> interpolated = grid_->at(points_.point(index));
    for (int i = 0; i < output_count(); ++i) {
      squares[i] += std::pow(interpolated[i] - samples_.sobol.at(index).outputs[i], 2);
    }
  }
  std::string left;
  for (int i = 0; i < output_count(); ++i) {
    if (!switches(i)) {
      grid_errors_[i] = grid_->margin(i) + check_safety * std::sqrt(squares[i] / check_points);
    }
    if (i < quantity_count() && !grid_serves(i)) {
      left += (left.empty() ? "" : ", ") + statistics_[i].first;
    }
  }
  if (left.empty() && grid_for_fields() == nullptr) {
    left = "the fields";
  }
  listener_.say(fmt::format("A sparse grid of {} points, checked at {} others, {}", grid_->size(),
                            check_points,
                            left.empty() ? "meets the tolerance" : "does not serve for " + left));
}

bool Campaign::grid_serves(int output) const {
  if (!std::isfinite(grid_errors_[output])) {
    return false;
  }
  // Sobol points would not do better than this, whatever the tolerance asks for.
  constexpr double beyond_sobol = 1e-5;
  // The noise of all points adds up in the margin and in the check.
  constexpr double noise_factor = 10;
  return grid_errors_[output] <=
         std::max(sampling_.tolerance, beyond_sobol) * deviation_on_grid(output) +
             noise_factor * samples_.noise[output];
}

const SparseGrid* Campaign::grid_for_fields() const {
  for (int output = quantity_count(); output < output_count(); ++output) {
    if (!grid_serves(output)) {
      return nullptr;
    }
  }
  return grid_ ? &*grid_ : nullptr;
}

void Campaign::summarise_grid() {
  std::vector<std::vector<double>> values(quantity_count());
  for (int index = 0; index < interpolated_points; ++index) {
    const std::vector<double> outputs = grid_->at(points_.point(index));
    for (int i = 0; i < quantity_count(); ++i) {
      values[i].push_back(outputs[i]);
    }
  }
  const Estimator estimator(numbers_below(interpolated_points), {}, false);
  for (int i = 0; i < quantity_count(); ++i) {
    if (!grid_serves(i)) {
      continue;
    }
    Uncertainty::Statistics& result = statistics_[i].second;
    result = estimator.statistics(values[i], sampling_.quantiles);
    result.method = "sparse_grid";
    result.mean = grid_->coefficients(i)[0];
    result.deviation = deviation_on_grid(i);
    // The root mean square of the interpolant's error bounds both.
    result.error = result.deviation_error = grid_errors_[i];
    for (Uncertainty::Quantile& quantile : result.quantiles) {
      quantile.error += quantile_safety * grid_errors_[i];
    }
    result.shares =
        named_shares(experiment_.inputs, shares_on_grid(*grid_, i, experiment_.variables));
  }
}

std::vector<int> Campaign::good_points() const {
  std::vector<int> indices = numbers_below(sobol_count_);
  std::erase_if(indices, [&](int index) { return samples_.sobol.at(index).outputs.empty(); });
  return indices;
}

void Campaign::take_sobol_points(int count) {
  std::vector<int> missing = numbers_below(count);
  std::erase_if(missing, [&](int index) { return samples_.sobol.contains(index); });
  const int planned = samples_.count() + static_cast<int>(missing.size());
  for (std::size_t first = 0; first < missing.size(); first += tour_length) {
    std::vector<Draw> draws;
    for (std::size_t i = first; i < std::min(first + tour_length, missing.size()); ++i) {
      draws.push_back(points_.point(missing[i], tour_variables));
    }
    for (const int place : tour(experiment_.variables, draws)) {
      const int index = missing[first + place];
      samples_.add(index, experiment_.at(points_.point(index)));
      listener_.sampled(planned);
    }
  }
  sobol_count_ = count;
  if (const auto good = std::ssize(good_points()); 2 * good < count) {
    const auto failure = std::ranges::find_if(
        samples_.sobol, [](const auto& entry) { return entry.second.outputs.empty(); });
    throw NotConverged(fmt::format("{} of {} random samples failed, so there are no statistics; "
                                   "narrow the distributions, or mend the cause. The first: {}",
                                   count - good, count, failure->second.failure));
  }
}

void Campaign::summarise_sobol_points(int quantity) {
  const std::vector<int> indices = good_points();
  std::vector<double> values;
  values.reserve(indices.size());
  for (const int index : indices) {
    values.push_back(samples_.sobol.at(index).outputs[quantity]);
  }
  const bool is_normal =
      std::ranges::count(experiment_.variables, Density::uniform, &RandomVariable::density) == 0;
  const Estimator estimator(indices, linear_model(points_, indices, samples_.gradients[quantity]),
                            is_normal);
  Uncertainty::Statistics& result = statistics_[quantity].second;
  result = estimator.statistics(values, sampling_.quantiles);
  result.method = "sobol";
}

double Campaign::excess(int quantity) const {
  const Uncertainty::Statistics& of = statistics_[quantity].second;
  return of.error > 0 ? of.error / (sampling_.tolerance * of.deviation + samples_.noise[quantity])
                      : 0;
}

void Campaign::double_sobol_points() {
  std::vector<int> wanted = numbers_below(quantity_count());
  std::erase_if(wanted, [&](int quantity) { return grid_serves(quantity); });
  take_sobol_points(check_points); // If most of them fail, that shows early.
  if (!wanted.empty() && samples_.gradients.empty()) {
    samples_.gradients = experiment_.gradients();
  }
  const int room = sampling_.max_samples - static_cast<int>(samples_.on_grid.size());
  const auto most = static_cast<int>(std::bit_floor<unsigned>(std::max(check_points, room)));
  const bool any_switches = std::ranges::any_of(wanted, [&](int quantity) {
    return switches(quantity) || std::isfinite(grid_errors_[quantity]);
  });
  // Each input's share needs a few samples too. All that an earlier run has taken are used.
  const int least = std::max({sampling_.min_samples * (any_switches ? switching_factor : 1),
                              4 * static_cast<int>(experiment_.inputs.size()),
                              static_cast<int>(samples_.sobol.size())});
  for (int count = std::min(most, static_cast<int>(std::bit_ceil<unsigned>(least)));; count *= 2) {
    take_sobol_points(count);
    if (wanted.empty()) {
      return;
    }
    std::ranges::for_each(wanted, [&](int quantity) { summarise_sobol_points(quantity); });
    const int worst = std::ranges::max(wanted, {}, [&](int quantity) { return excess(quantity); });
    const auto& [name, of] = statistics_[worst];
    listener_.say(fmt::format("{} Sobol points give {} a mean of {:.6g} +- {:.2g}, which is {:.2g} "
                              "of the tolerance",
                              count, name, of.mean, of.error, excess(worst)));
    if (excess(worst) <= 1 || 2 * count > most) {
      return;
    }
  }
}

void Campaign::finish(int quantity) {
  Uncertainty::Statistics& result = statistics_[quantity].second;
  const double noise = samples_.noise[quantity];
  if (result.method == "sobol") {
    if (excess(quantity) > 1) {
      unfinished_.push_back(quantity);
    }
    const std::vector<int> indices = good_points();
    std::vector<double> values;
    double reach = 0;
    for (const int index : indices) {
      const double value = values.emplace_back(samples_.sobol.at(index).outputs[quantity]);
      reach = std::max(reach, std::abs(value - result.mean));
    }
    std::vector<double> gradient = samples_.gradients[quantity];
    gradient.resize(gradient.empty() ? 0 : experiment_.variables.size());
    result.shares =
        named_shares(experiment_.inputs, shares_from_samples(points_, indices, values,
                                                             experiment_.variables, gradient));
    // The failed samples are taken to lie as far out as the farthest of the others.
    const double failed = 1 - static_cast<double>(indices.size()) / sobol_count_;
    result.error += failed * reach;
    result.deviation_error +=
        std::hypot(result.deviation, std::sqrt(failed) * reach) - result.deviation;
  } else if (result.error > sampling_.tolerance * result.deviation + 10 * noise) {
    unfinished_.push_back(quantity);
  }
  result.error += noise;
  result.deviation_error += noise;
  for (Uncertainty::Quantile& quantile : result.quantiles) {
    quantile.error += noise;
  }
  for (auto& share : result.shares) {
    share.second = result.deviation > noise && std::isfinite(share.second) ? share.second : 0;
  }
}

std::vector<Warning> Campaign::warnings() const {
  std::vector<Warning> warnings;
  for (const int quantity : unfinished_) {
    const auto& [name, of] = statistics_[quantity];
    warnings.push_back(
        {"unresolved",
         fmt::format("After {} samples, the mean of {} has an error of {:.2g} of its deviation, "
                     "which is above sampling.tolerance = {:g}. {}",
                     samples_.count(), name, of.error / of.deviation, sampling_.tolerance,
                     of.method == "sobol" ? "Raise sampling.max_samples, and go on with --restart."
                                          : "Lower solver.tolerance, or ask for less.")});
  }
  for (int quantity = 0; quantity < quantity_count(); ++quantity) {
    const auto& [name, of] = statistics_[quantity];
    if (of.deviation == 0 && experiment_.switching[quantity] == Switching::in_formula) {
      warnings.push_back(
          {"unresolved",
           fmt::format("{} is {:g} in all {} samples, although its formula switches. An event "
                       "that is rarer than about 1 in {} may have been missed. Raise "
                       "sampling.min_samples to look for it.",
                       name, of.mean, sobol_count_, sobol_count_ / 5)});
    }
  }
  return warnings;
}

} // namespace thermovem::uncertainty
