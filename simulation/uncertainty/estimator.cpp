#include "simulation/uncertainty/estimator.hpp"

#include "simulation/uncertainty/sobol_points.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

namespace thermovem::uncertainty {
namespace {

/// The half width of an interval of 99%, in standard errors, for the normal distribution.
constexpr double normal_factor = 2.576;
/// Student's for 16 replicates and 99.5%. A run stops when its error first looks small enough,
/// which about doubles the misses.
constexpr double student_factor = 3.286;
static_assert(SobolPoints::replicates == 16);
/// An event is missed by all of n points once in 100 runs, if its probability is this over n. The
/// replicates then agree, as they may at a jump or under a long tail, and say too little.
constexpr double unseen_events = 4.6;
/// Such an event is taken to depart from the fit as far as any sample does, and at least by this
/// share of the deviation: a fit may be perfect up to a kink in the tail.
constexpr double least_departure = 0.5;
/// Squares have a long tail, which most runs see too little of. Without this, the deviation's error
/// fails in 2.5% of the runs on functions with known statistics.
constexpr double long_tail_factor = 1.4;
/// A histogram leaves out this much at each end, or a long tail would crowd the rest into one bin.
constexpr double cut_tail = 1e-3;

double weighted_sum(std::span<const double> weights, std::span<const double> values) {
  return std::inner_product(weights.begin(), weights.end(), values.begin(), 0.0);
}

Matrix inverse_of_gram(View columns) {
  Matrix gram = transposed(columns) * columns;
  for (int i = 0; i < gram.rows; ++i) {
    gram[i][i] *= 1 + (i > 0 ? 1e-10 : 0); // Columns may be nearly dependent.
  }
  Matrix inverse(gram.rows, gram.rows);
  invert(gram, inverse);
  return inverse;
}

Matrix powers_of(std::span<const double> linear, int count) {
  Matrix functions(count, linear.empty() ? 1 : 4);
  for (int i = 0; i < count; ++i) {
    double* row = functions[i];
    row[0] = 1;
    if (!linear.empty()) {
      row[1] = linear[i];
      row[2] = linear[i] * linear[i] - 1;
      row[3] = linear[i] * (linear[i] * linear[i] - 3);
    }
  }
  return functions;
}

void set_histogram(std::span<const double> values, std::span<const int> order,
                   Uncertainty::Statistics& statistics) {
  const auto count = static_cast<double>(values.size());
  const auto cut = static_cast<std::size_t>(cut_tail * count);
  const double low = values[order[cut]];
  const double high = values[order[order.size() - 1 - cut]];
  const int bins = high > low ? std::min(static_cast<int>(2 * std::cbrt(count)), 60) : 1;
  for (int edge = 0; edge <= bins; ++edge) {
    statistics.edges.push_back(std::lerp(low, high, static_cast<double>(edge) / bins));
  }
  statistics.probabilities.assign(bins, 0);
  for (const double value : values) {
    if (value >= low && value <= high) {
      const int bin = bins > 1 ? static_cast<int>(bins * (value - low) / (high - low)) : 0;
      statistics.probabilities[std::min(bin, bins - 1)] += 1 / count;
    }
  }
}

} // namespace

std::vector<double> least_squares(View columns, std::span<const double> values) {
  const View column{values.data(), columns.rows, 1, 1};
  const Matrix factors = inverse_of_gram(columns) * (transposed(columns) * column);
  return {factors.data, factors.data + factors.rows};
}

double monte_carlo_samples(const Uncertainty::Statistics& statistics) {
  return std::ceil(std::pow(normal_factor * statistics.deviation / statistics.error, 2));
}

Estimator::Estimator(const std::vector<int>& indices, std::span<const double> linear,
                     bool is_normal)
    : Estimator(indices, powers_of(linear, static_cast<int>(indices.size()))) {
  has_normal_sum_ = is_normal && !linear.empty();
}

Estimator::Estimator(std::vector<int> indices, Matrix functions)
    : indices_(std::move(indices)), functions_(std::move(functions)) {
  weights_ = weights_without(-1);
  for (int replicate = 0; replicate < SobolPoints::replicates; ++replicate) {
    partial_weights_.push_back(weights_without(replicate));
  }
}

Estimator Estimator::for_quantile(double probability) const {
  if (!has_normal_sum_) {
    return *this;
  }
  const double limit = quantile_of(Density::normal, probability);
  Matrix functions(functions_.rows, 2);
  std::array<std::set<int>, 2> replicates; // That have a point above, and one below.
  for (int i = 0; i < functions.rows; ++i) {
    const int is_below = functions_[i][1] < limit ? 1 : 0;
    functions[i][0] = 1;
    functions[i][1] = is_below - probability;
    replicates[is_below].insert(indices_[i] % SobolPoints::replicates);
  }
  // Both sides must keep a point when a replicate is left out.
  return replicates[0].size() > 1 && replicates[1].size() > 1
             ? Estimator(indices_, std::move(functions))
             : *this;
}

std::vector<double> Estimator::weights_without(int replicate) const {
  Matrix used = functions_;
  for (int i = 0; i < used.rows; ++i) {
    if (indices_[i] % SobolPoints::replicates == replicate) {
      std::fill_n(used[i], used.columns, 0);
    }
  }
  const Matrix weights = used * inverse_of_gram(used).column_range(0, 1);
  return {weights.data, weights.data + weights.rows};
}

Estimator::Mean Estimator::mean_of(std::span<const double> values) const {
  const double mean = weighted_sum(weights_, values);
  double squares = 0; // The jackknife over the replicates.
  for (const std::vector<double>& weights : partial_weights_) {
    squares += std::pow(weighted_sum(weights, values) - mean, 2);
  }
  const double standard_error = std::sqrt(squares * (1 - 1.0 / SobolPoints::replicates));
  const std::vector<double> fit = least_squares(functions_, values);
  double largest_rest = 0;
  double variance = 0;
  for (int i = 0; i < functions_.rows; ++i) {
    const double fitted = weighted_sum(fit, {functions_[i], fit.size()});
    largest_rest = std::max(largest_rest, std::abs(values[i] - fitted));
    variance += std::pow(values[i] - mean, 2) / functions_.rows;
  }
  largest_rest = std::max(largest_rest, least_departure * std::sqrt(variance));
  return {mean, std::max(student_factor * standard_error,
                         unseen_events * largest_rest / functions_.rows)};
}

Uncertainty::Quantile Estimator::quantile(std::span<const double> values,
                                          std::span<const int> order, double probability) const {
  const auto value_at = [&](double wanted) {
    double below = 0;
    for (const int i : order) {
      if ((below += weights_[i]) >= wanted) {
        return values[i];
      }
    }
    return values[order.back()];
  };
  const double value = value_at(probability);
  // With a tie, the probability of lying below differs from that of not lying above.
  std::vector<double> below(values.size());
  std::vector<double> not_above(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    below[i] = values[i] < value ? 1 : 0;
    not_above[i] = values[i] <= value ? 1 : 0;
  }
  const double doubt = std::max({mean_of(below).error, mean_of(not_above).error,
                                 unseen_events / static_cast<double>(values.size())});
  const bool is_enclosed = probability - doubt > 0 && probability + doubt < 1;
  return {probability, value,
          is_enclosed ? std::max(value_at(probability + doubt) - value,
                                 value - value_at(probability - doubt))
                      : INFINITY};
}

Uncertainty::Statistics Estimator::statistics(std::span<const double> values,
                                              std::span<const double> probabilities) const {
  // Differences from one of the values keep a constant exact, and a small deviation accurate.
  std::vector<double> work(values.begin(), values.end());
  std::ranges::for_each(work, [&](double& value) { value -= values[0]; });
  const Mean mean = mean_of(work);
  std::ranges::for_each(work, [&](double& value) { value = std::pow(value - mean.value, 2); });
  Mean variance = mean_of(work);
  variance.error *= long_tail_factor;

  Uncertainty::Statistics result;
  result.mean = values[0] + mean.value;
  result.error = mean.error;
  const auto root = [](double square) { return std::sqrt(std::max(square, 0.0)); };
  result.deviation = root(variance.value);
  result.deviation_error =
      std::max(result.deviation - root(variance.value - variance.error),
               root(std::max(variance.value, 0.0) + variance.error) - result.deviation);
  std::vector<int> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int i) { return values[i]; });
  for (const double probability : probabilities) {
    result.quantiles.push_back(for_quantile(probability).quantile(values, order, probability));
  }
  set_histogram(values, order, result);
  return result;
}

} // namespace thermovem::uncertainty
