#include "simulation/uncertainty/shares.hpp"

#include "simulation/uncertainty/estimator.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <set>
#include <utility>

namespace thermovem::uncertainty {
namespace {

/// A fit has about this many samples for each function, so that it follows little of their noise.
constexpr int samples_per_function = 32;
/// For one input. These many follow a jump but for 3% of its variance.
constexpr int most_functions = 16;
/// A term of a field counts if its correlation with the output is this many standard errors.
constexpr double significance = 3.5;
/// A field's later terms are too small to matter here.
constexpr std::size_t most_fitted_variables = 256;

int count_inputs(std::span<const RandomVariable> variables) {
  return 1 + std::ranges::max(variables, {}, &RandomVariable::input).input;
}

/// Function n of a standard variable: two powers, and then waves that are bounded.
double shape_function(int n, Density density, double value) {
  if (n < 2) {
    return n == 0 ? value : value * value - 1;
  }
  return std::cos((n - 1) * std::numbers::pi * probability_below(density, value));
}

double variance_of_sum(std::span<const double> factors, Density density) {
  constexpr int steps = 400;
  const bool is_normal = density == Density::normal;
  const double reach = is_normal ? 6 : uniform_reach;
  double total = 0;
  double squares = 0; // Each function's mean is zero.
  for (int step = 0; step < steps; ++step) {
    const double x = reach * ((2 * step + 1.0) / steps - 1);
    const double weight = is_normal ? std::exp(-x * x / 2) : 1;
    double sum = 0;
    for (int n = 0; n < std::ssize(factors); ++n) {
      sum += factors[n] * shape_function(n, density, x);
    }
    total += weight;
    squares += weight * sum * sum;
  }
  return squares / total;
}

/// By variable: the slope of the output. The gradient's is scaled to fit, and then corrected where
/// the samples clearly disagree, as when a symmetry or a jump makes the gradient zero.
std::vector<double> find_slopes(const Matrix& draws, std::span<const double> centred,
                                std::span<const double> gradient) {
  std::vector<double> slopes(draws.columns);
  std::vector<double> rest(centred.begin(), centred.end());
  if (!gradient.empty()) {
    const Matrix linear = draws * View{gradient.data(), draws.columns, 1, 1};
    const double factor = least_squares(linear, centred)[0];
    for (int j = 0; j < draws.columns && std::isfinite(factor); ++j) {
      slopes[j] = factor * gradient[j];
    }
    for (int i = 0; i < draws.rows && std::isfinite(factor); ++i) {
      rest[i] -= factor * linear[i][0];
    }
  }
  const double noise = std::sqrt(std::inner_product(rest.begin(), rest.end(), rest.begin(), 0.0));
  const Matrix sums = transposed(draws) * View{rest.data(), draws.rows, 1, 1};
  for (int j = 0; j < draws.columns; ++j) {
    slopes[j] += std::abs(sums[j][0]) > significance * noise ? sums[j][0] / draws.rows : 0;
  }
  return slopes;
}

/// A row for each variable, and a column of length 1 for each input.
Matrix directions_of(std::span<const RandomVariable> variables, std::span<const double> slopes,
                     int inputs) {
  Matrix directions(static_cast<int>(variables.size()), inputs);
  std::vector<double> squares(inputs);
  for (std::size_t j = 0; j < variables.size(); ++j) {
    squares[variables[j].input] += slopes[j] * slopes[j];
  }
  std::vector<char> has_first(inputs);
  for (int j = 0; j < directions.rows; ++j) {
    const int input = variables[j].input;
    const double unless_sloped = std::exchange(has_first[input], 1) != 0 ? 0 : 1;
    directions[j][input] =
        squares[input] > 0 ? slopes[j] / std::sqrt(squares[input]) : unless_sloped;
  }
  return directions;
}

} // namespace

std::vector<double> shares_on_grid(const SparseGrid& grid, int output,
                                   std::span<const RandomVariable> variables) {
  std::vector<double> shares(count_inputs(variables));
  const std::vector<double> coefficients = grid.coefficients(output);
  double variance = 0;
  for (int point = 1; point < grid.size(); ++point) {
    std::set<int> inputs;
    for (std::size_t i = 0; i < variables.size(); ++i) {
      if (grid.index(point)[i] > 0) {
        inputs.insert(variables[i].input);
      }
    }
    variance += std::pow(coefficients[point], 2);
    shares[*inputs.begin()] += inputs.size() == 1 ? std::pow(coefficients[point], 2) : 0;
  }
  std::ranges::for_each(shares, [&](double& share) { share /= variance; });
  return shares;
}

std::vector<double> shares_from_samples(SobolPoints& points, std::span<const int> indices,
                                        std::span<const double> values,
                                        std::span<const RandomVariable> variables,
                                        std::span<const double> gradient) {
  const int inputs = count_inputs(variables);
  if (inputs == 1) {
    return {1};
  }
  // Each input's first variable comes before all others.
  variables = variables.first(std::min(variables.size(), most_fitted_variables + inputs));
  const int count = static_cast<int>(indices.size());
  Matrix draws(count, static_cast<int>(variables.size()));
  for (int i = 0; i < count; ++i) {
    std::ranges::copy(points.point(indices[i], variables.size()), draws[i]);
  }
  std::vector<double> centred(values.begin(), values.end());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  std::ranges::for_each(centred, [&](double& value) { value -= mean; });
  const Matrix along =
      draws * directions_of(variables, find_slopes(draws, centred, gradient), inputs);

  const int each = std::clamp(count / (samples_per_function * inputs), 1, most_functions);
  Matrix functions(count, 1 + each * inputs);
  for (int i = 0; i < count; ++i) {
    functions[i][0] = 1;
    for (int n = 0; n < each * inputs; ++n) {
      functions[i][1 + n] =
          shape_function(n % each, variables[n / each].density, along[i][n / each]);
    }
  }
  const std::vector<double> factors = least_squares(functions, centred);
  double variance = 0;
  for (int i = 0; i < count; ++i) {
    const double fitted = std::inner_product(factors.begin(), factors.end(), functions[i], 0.0);
    variance += std::pow(centred[i] - fitted, 2) / std::max(1, count - functions.columns);
  }
  std::vector<double> shares;
  for (int input = 0; input < inputs; ++input) {
    variance += shares.emplace_back(variance_of_sum(
        std::span(factors).subspan(1 + input * each, each), variables[input].density));
  }
  std::ranges::for_each(shares, [&](double& share) { share /= variance; });
  return shares;
}

} // namespace thermovem::uncertainty
