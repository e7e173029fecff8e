// Functions of the standard variables whose statistics are known in closed form.
#pragma once

#include "simulation/uncertainty/campaign.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <string>
#include <vector>

namespace thermovem::test {

struct KnownFunction final : uncertainty::Experiment {
  using Draw = uncertainty::Draw;

  /// Each variable is an input. A result that is not finite is a failure.
  KnownFunction(std::string title, int count, uncertainty::Density density,
                std::function<double(const Draw&)> of, double exact_mean, double exact_deviation)
      : name(std::move(title)), function(std::move(of)), mean(exact_mean),
        deviation(exact_deviation) {
    for (int i = 0; i < count; ++i) {
      variables.push_back({density, i, 1});
      inputs.push_back("s" + std::to_string(i));
    }
    quantities = {"f"};
    switching = {uncertainty::Switching::none}; // The samples alone must show a jump or a kink.
  }

  uncertainty::Sample centre() override { return at({}); }
  uncertainty::Sample at(const Draw& draw) override {
    ++calls;
    uncertainty::Sample sample;
    sample.inputs = draw;
    sample.inputs.resize(variables.size());
    if (const double value = function(sample.inputs); std::isfinite(value)) {
      sample.outputs = {value};
    } else {
      sample.failure = "no value";
    }
    return sample;
  }
  std::vector<double> least_noise() override { return {1e-14}; }
  std::vector<std::vector<double>> gradients() override {
    std::vector<double> gradient;
    for (std::size_t i = 0; i < variables.size(); ++i) {
      Draw draw(variables.size());
      const double before = function(draw);
      draw[i] = 0.01;
      gradient.push_back((function(draw) - before) / 0.01);
    }
    return {gradient};
  }

  std::string name;
  std::function<double(const Draw&)> function;
  double mean, deviation;
  int calls = 0;
};

inline double normal_tail(double at) { return std::erfc(at / std::numbers::sqrt2) / 2; }

/// The sum of the variables with falling factors, scaled to a variance of 1.
inline double falling_sum(const uncertainty::Draw& s) {
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < s.size(); ++i) {
    sum += s[i] / (1.0 + double(i));
    squares += std::pow(1.0 + double(i), -2);
  }
  return sum / std::sqrt(squares);
}

inline KnownFunction lognormal_of(int count, double sigma) {
  const double mean = std::exp(sigma * sigma / 2);
  return {"lognormal " + std::to_string(count),
          count,
          uncertainty::Density::normal,
          [sigma](const auto& s) { return std::exp(sigma * falling_sum(s)); },
          mean,
          mean * std::sqrt(std::expm1(sigma * sigma))};
}

inline KnownFunction jump_of(int count, double at) {
  const double p = normal_tail(at);
  return {"jump " + std::to_string(count),
          count,
          uncertainty::Density::normal,
          [at](const auto& s) { return falling_sum(s) > at ? 1 : 0; },
          p,
          std::sqrt(p * (1 - p))};
}

/// It is constant up to the kink, as the heat flow is up to the onset of convection.
inline KnownFunction kink_of(int count, double at) {
  const double density = std::exp(-at * at / 2) / std::sqrt(2 * std::numbers::pi);
  const double mean = density - at * normal_tail(at);
  return {"kink " + std::to_string(count),
          count,
          uncertainty::Density::normal,
          [at](const auto& s) { return std::max(0.0, falling_sum(s) - at); },
          mean,
          std::sqrt((1 + at * at) * normal_tail(at) - at * density - mean * mean)};
}

/// Ishigami's function, with a = 7 and b = 0.1, of three variables between -pi and pi.
inline KnownFunction ishigami() {
  const double pi4 = std::pow(std::numbers::pi, 4);
  return {"Ishigami",
          3,
          uncertainty::Density::uniform,
          [](const auto& s) {
            const double scale = std::numbers::pi / uncertainty::uniform_reach;
            return std::sin(scale * s[0]) * (1 + 0.1 * std::pow(scale * s[2], 4)) +
                   7 * std::pow(std::sin(scale * s[1]), 2);
          },
          3.5,
          std::sqrt(49.0 / 8 + 0.1 * pi4 / 5 + 0.01 * pi4 * pi4 / 18 + 0.5)};
}

/// It has no slope at the centre, and is zero along the axes.
inline KnownFunction product_of(int count) {
  return {"product " + std::to_string(count),
          count,
          uncertainty::Density::normal,
          [](const auto& s) { return s[0] * s[1] * s[2]; },
          0,
          1};
}

inline uncertainty::Sampling usual_sampling(int seed = 1, const std::string& method = "auto") {
  return {method, 0.02, 256, 10000, seed, {0.05, 0.5, 0.95}};
}

} // namespace thermovem::test
