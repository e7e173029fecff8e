#include "simulation/output/history.hpp"

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>

namespace thermovem::output {
namespace {

struct Sample {
  double time, value;
};
using Samples = std::span<const Sample>;

double slope(Samples s, std::size_t i) {
  return (s[i + 1].value - s[i].value) / (s[i + 1].time - s[i].time);
}

/// The leading coefficient of the parabola through sample i and its neighbours.
double curvature(Samples s, std::size_t i) {
  return (slope(s, i) - slope(s, i - 1)) / (s[i + 1].time - s[i - 1].time);
}

/// Round a smooth peak the curvature changes by less than this factor, once a period has about
/// eleven steps. A kink or a jump bends at most two samples, so the third falls short of it.
constexpr double smooth_curvature_ratio = 1.5;

/// The largest of sign * value. At a smooth peak it moves to the vertex of the parabola through its
/// neighbours; at a kink or a jump that would overshoot.
Sample extreme(Samples s, double sign) {
  const auto lower = [&](Sample a, Sample b) { return sign * a.value < sign * b.value; };
  const std::size_t i = std::max_element(s.begin(), s.end(), lower) - s.begin();
  if (i < 2 || i + 2 >= s.size()) {
    return s[i];
  }
  const auto [least, most] = std::minmax(
      {-sign * curvature(s, i - 1), -sign * curvature(s, i), -sign * curvature(s, i + 1)});
  if (least <= 0 || most > smooth_curvature_ratio * least) {
    return s[i];
  }
  const double a = curvature(s, i);
  const double b = slope(s, i - 1) + a * (s[i].time - s[i - 1].time);
  return {s[i].time - b / (2 * a), s[i].value - b * b / (4 * a)};
}

/// Values at equal intervals from the first time to the last.
std::vector<double> resample(Samples s, std::size_t count) {
  std::vector<double> values(count);
  std::size_t i = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double time = std::lerp(s.front().time, s.back().time, double(k) / double(count - 1));
    while (i + 2 < s.size() && s[i + 1].time < time) {
      ++i;
    }
    values[k] = s[i].value + slope(s, i) * (time - s[i].time);
  }
  return values;
}

/// The Hann window, which makes a part of a period at either end count for little.
double window(std::size_t k, std::size_t count) {
  return 1 - std::cos(2 * std::numbers::pi * double(k) / double(count - 1));
}

/// The number of periods of the strongest oscillation in a signal whose mean is zero: the peak of
/// its spectrum, from a parabola through the logarithms of three bins.
double dominant_periods(std::vector<double> signal) {
  constexpr std::size_t padding = 8;
  const std::size_t count = signal.size();
  for (std::size_t k = 0; k < count; ++k) {
    signal[k] *= window(k, count);
  }
  signal.resize(padding * count);
  std::vector<std::complex<double>> spectrum;
  Eigen::FFT<double>().fwd(spectrum, signal);
  const auto weaker = [](auto a, auto b) { return std::norm(a) < std::norm(b); };
  const auto peak =
      std::max_element(spectrum.begin() + 1, spectrum.begin() + std::ssize(signal) / 2, weaker);
  const double left = std::log(std::abs(peak[-1] / *peak));
  const double right = std::log(std::abs(peak[1] / *peak));
  const double bin = double(peak - spectrum.begin()) + 0.5 * (left - right) / (left + right);
  return bin * double(count - 1) / double(signal.size());
}

void describe_second_half(Samples all, Named<double>& statistics) {
  const double middle = 0.5 * (all.front().time + all.back().time);
  const Samples late(
      std::find_if(all.begin(), all.end(), [&](Sample s) { return s.time >= middle; }), all.end());
  if (late.size() < 2) {
    return;
  }
  auto signal = resample(late, std::bit_ceil(std::clamp<std::size_t>(late.size(), 64, 1U << 17U)));
  double mean = 0;
  for (std::size_t k = 0; k < signal.size(); ++k) {
    mean += window(k, signal.size()) * signal[k] / double(signal.size() - 1);
  }
  const double amplitude = 0.5 * (extreme(late, 1).value - extreme(late, -1).value);
  statistics.insert(statistics.end(), {{"mean", mean}, {"amplitude", amplitude}});

  int crossings = 0;
  for (std::size_t k = 0; k < signal.size(); ++k) {
    signal[k] -= mean;
    crossings += k > 0 && (signal[k] > 0) != (signal[k - 1] > 0) ? 1 : 0;
  }
  if (crossings < 4 || amplitude <= 1e-8 * std::abs(mean)) {
    return;
  }
  // With under four steps to a period it is the solver's noise, not the flow's.
  const double periods = dominant_periods(std::move(signal));
  if (periods >= 1.5 && 4 * periods <= double(late.size())) {
    statistics.emplace_back("frequency", periods / (late.back().time - late.front().time));
  }
}

} // namespace

Named<double> scalar_quantities(const Summary& summary) {
  Named<double> scalars;
  for (const auto& [name, values] : summary.quantities) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      scalars.emplace_back(values.size() == 1 ? name : name + "_" + "xyz"[i], values[i]);
    }
  }
  return scalars;
}

void add_row(Table& history, double time, const Named<double>& quantities) {
  if (history.empty()) {
    history.push_back({"t", {}});
    for (const auto& quantity : quantities) {
      history.push_back({quantity.first, {}});
    }
  }
  history.front().second.push_back(time);
  for (std::size_t i = 1; i < history.size(); ++i) {
    history[i].second.push_back(i <= quantities.size() ? quantities[i - 1].second : NAN);
  }
}

void continue_history(Table& history, const Table& earlier) {
  if (earlier.empty() || earlier.front().first != "t") {
    return;
  }
  const double now = history.front().second.front();
  const std::vector<double>& times = earlier.front().second;
  std::size_t rows = 0;
  while (rows < times.size() && times[rows] <= now &&
         (rows == 0 || times[rows] > times[rows - 1])) {
    ++rows;
  }
  const bool reaches_now = rows > 0 && times[rows - 1] == now;
  for (auto& column : history) {
    const auto same = std::find_if(earlier.begin(), earlier.end(),
                                   [&](const auto& other) { return other.first == column.first; });
    std::vector<double> values(rows, NAN);
    if (same != earlier.end()) {
      std::copy_n(same->second.begin(), rows, values.begin());
    }
    if (!reaches_now) {
      values.push_back(column.second.front());
    } else if (std::isnan(values.back())) {
      values.back() = column.second.front();
    }
    column.second = std::move(values);
  }
}

Named<double> statistics_of(std::span<const double> times, std::span<const double> values) {
  std::vector<Sample> samples;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (std::isfinite(values[i])) {
      samples.push_back({times[i], values[i]});
    }
  }
  if (samples.empty()) {
    return {};
  }
  const Sample low = extreme(samples, -1);
  const Sample high = extreme(samples, 1);
  Named<double> statistics{
      {"min", low.value}, {"min_at", low.time}, {"max", high.value}, {"max_at", high.time}};
  describe_second_half(samples, statistics);
  return statistics;
}

} // namespace thermovem::output
