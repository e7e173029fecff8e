// The groups of physics depend on each other one way only, so each has modes of its own.
#include "simulation/stability.hpp"

#include "simulation/measures/rest.hpp"
#include "solvers/linear/vectors.hpp"
#include "solvers/stability/departure.hpp"
#include "solvers/stability/spectrum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <utility>

namespace thermovem {
namespace {

/// A disturbance starts at this share of the variation of the scalar that it changes most: large
/// enough to save the steps of its early growth, and small enough not to overshoot.
constexpr double first_amplitude = 0.2;
/// A motion may be unstable in turn. After so many, a steady state is unlikely to be found.
constexpr int most_departures = 5;

double frequency_of(std::complex<double> rate) {
  return std::abs(rate.imag()) / (2 * std::numbers::pi);
}

class GroupStability {
public:
  GroupStability(Problem& problem, Group& group, Attempt attempt)
      : problem_(problem), group_(group), monitor_(problem.setup().monitor),
        attempt_(std::move(attempt)), norms_(group.norms()) {
    attempt_.stage = "following a growing mode";
  }

  [[nodiscard]] const Spectrum& spectrum() const { return spectrum_; }
  /// Those that the way to the present state took; 0 if that is still the first one.
  [[nodiscard]] int iterations() const { return iterations_; }

  void analyse(Effort effort) {
    const Monitor::Timer timer(monitor_, "stability");
    monitor_.observer().phase("stability");
    spectrum_ = {};
    spectrum_ = find_spectrum(disturbances_.emplace(problem_, group_), effort);
  }

  /// Follows growing modes until a state is stable, or none is left to follow.
  void leave_rest() {
    const std::vector<double> rest = problem_.values;
    const Mode fastest = spectrum_.monotone.grows ? spectrum_.monotone : spectrum_.leading;
    const double rate = std::abs(fastest.rate);
    // Several motions may be stable. That which sets in first is what slow heating gives.
    if (const std::optional<std::vector<double>> onset = onset_mode()) {
      follow_on(rest, *onset, rate);
    }
    if (spectrum_.leading.grows) {
      follow_on(rest, fastest.shape, rate);
    }
  }

private:
  std::optional<std::vector<double>> onset_mode() {
    const Monitor::Timer timer(monitor_, "stability");
    return find_onset_mode(*disturbances_);
  }

  void follow_on(const std::vector<double>& start, const std::vector<double>& disturbance,
                 double rate) {
    bool has_moved = follow(start, disturbance, rate);
    for (int count = 1; has_moved && spectrum_.monotone.grows && count < most_departures; ++count) {
      has_moved = follow(std::vector(problem_.values), spectrum_.monotone.shape,
                         spectrum_.monotone.rate.real());
    }
  }

  /// Returns whether that led to another steady state. If not, all stays as it was.
  bool follow(const std::vector<double>& start, std::vector<double> disturbance, double rate) {
    const std::vector<double> kept = std::exchange(problem_.values, start);
    scale(first_amplitude / amplitude(disturbance), disturbance);
    monitor_.observer().phase("solve");
    int iterations = 0;
    try {
      iterations = depart(group_, disturbance, rate, attempt_);
    } catch (const NotConverged&) {
      problem_.values = start;
    }
    std::vector<double> change = problem_.values;
    add(-1, start, change);
    if (amplitude(change) <= std::min(attempt_.tolerance, rough_tolerance)) {
      problem_.values = kept;
      return false;
    }
    iterations_ = iterations;
    analyse(Effort::thorough);
    return true;
  }

  /// Of the scalars alone, since a fluid at rest has no speed to compare with.
  [[nodiscard]] double amplitude(std::span<const double> change) const {
    const Model& model = problem_.setup().model;
    std::vector<int> scalars = fields_of(model, group_.physics());
    std::erase_if(scalars, [&](int field) { return model.fields()[field].multiplier >= 0; });
    return norms_.largest(scalars, change);
  }

  Problem& problem_;
  Group& group_;
  Monitor& monitor_;
  Attempt attempt_;
  FieldNorms norms_; ///< Of the first state.
  std::optional<Disturbances> disturbances_;
  Spectrum spectrum_;
  int iterations_ = 0;
};

void warn_of_growth(Monitor& monitor, const Mode& mode, bool at_rest) {
  const std::string oscillation =
      mode.oscillates()
          ? fmt::format(" and oscillates with a frequency of {:.4g}", frequency_of(mode.rate))
          : "";
  monitor.warn("stability",
               {"unstable",
                fmt::format("{} is unstable, so nature would not keep it: a disturbance grows at a "
                            "rate of {:.4g}{}. Follow the case in [time]{}.",
                            at_rest ? "This state of rest" : "This steady state", mode.rate.real(),
                            oscillation,
                            mode.oscillates() ? "" : ", or start from another [initial] state")});
}

/// What the analysis of all groups has found.
struct Findings {
  std::complex<double> leading_rate = Mode().rate;
  double growth_rate_at_rest = 0; ///< Of a state of rest that was left.
};

void settle_group(Problem& problem, Group& group, const Controls& controls, bool at_rest,
                  Findings& findings) {
  Monitor& monitor = problem.setup().monitor;
  GroupStability stability(problem, group, controls.steady.attempt);
  const Spectrum& spectrum = stability.spectrum();
  double growth_rate_at_rest = 0;
  try {
    stability.analyse(controls.stability ? Effort::thorough : Effort::quick);
    if (at_rest && spectrum.leading.grows) {
      growth_rate_at_rest = spectrum.leading.rate.real();
      monitor.observer().notice(fmt::format(
          "the state of rest is unstable, with a growth rate of {:.6g}, so the growing mode is "
          "followed. Other motions than the one found may be stable too; [initial] chooses among "
          "them, and solver.stability = false keeps rest",
          growth_rate_at_rest));
      stability.leave_rest();
    }
  } catch (const NotConverged& failure) {
    monitor.warn("stability",
                 {"unstable", fmt::format("This steady state may be unstable: its analysis failed, "
                                          "because {}. Follow the case in [time].",
                                          failure.what())});
  }
  if (spectrum.leading.grows) {
    warn_of_growth(monitor, spectrum.leading, at_rest && stability.iterations() == 0);
  }
  if (spectrum.leading.rate.real() > findings.leading_rate.real()) {
    findings.leading_rate = spectrum.leading.rate;
  }
  if (stability.iterations() > 0) {
    findings.growth_rate_at_rest = growth_rate_at_rest;
    monitor.summary().iterations = stability.iterations();
    problem.solve_after(group, controls.steady.attempt);
  }
}

} // namespace

Named<double> settle_stability(Problem& problem, PhysicsTerms& terms, const Controls& controls) {
  if (controls.stability == false) {
    return {};
  }
  Findings findings;
  for (Group& group : problem.groups()) {
    const Monitor::Timer timer(problem.setup().monitor, "warnings");
    if (const bool at_rest = is_poised_at_rest(problem, terms, group.physics());
        at_rest || controls.stability) {
      settle_group(problem, group, controls, at_rest, findings);
    }
  }
  Named<double> figures;
  // A quick analysis tells whether a mode grows, but not surely which decays most slowly.
  if (const auto rate = findings.leading_rate;
      std::isfinite(rate.real()) &&
      (controls.stability || findings.growth_rate_at_rest > 0 || rate.real() > 0)) {
    figures = {{"growth_rate", rate.real()}, {"frequency", frequency_of(rate)}};
  }
  if (findings.growth_rate_at_rest > 0) {
    figures.emplace_back("growth_rate_at_rest", findings.growth_rate_at_rest);
  }
  return figures;
}

} // namespace thermovem
