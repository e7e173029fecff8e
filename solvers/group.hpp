// Physics that depend on each other, as a coupling plugin sees them.
#pragma once

#include "solvers/corrector.hpp"

#include <cmath>
#include <deque>

namespace thermovem {

/// How one solve is to go.
struct Attempt {
  double tolerance = 0;
  int max_iterations = 0;
  bool starts_close = false;
  std::string stage;       ///< For the log.
  double reach = INFINITY; ///< A larger first correction shows that the start was not close.
};

/// Another strategy would not be allowed more iterations either.
struct OutOfIterations : NotConverged {
  using NotConverged::NotConverged;
};

/// Why a solve failed.
enum class Trouble { none, no_progress, out_of_iterations, out_of_range, singular, inexact_solver };

class Group : CoupledSystem {
public:
  Group(Equations& equations, std::vector<int> physics);

  [[nodiscard]] const std::vector<int>& physics() const { return physics_; }

  /// Returns the number of iterations. If it throws, the state is the last valid iterate.
  int solve(const Attempt& attempt);
  /// The same with another iteration than the case's coupling.
  int solve(const Attempt& attempt, const std::function<void(CoupledSystem&)>& iterate);
  /// Of the last solve.
  [[nodiscard]] Trouble trouble() const { return trouble_; }
  /// Those of the whole group's Jacobian.
  [[nodiscard]] FactorChoice& factors() { return correctors_.back().factors(); }
  /// Frees all its factors. The next solve makes them anew.
  void release_factors();
  /// How the last solve measured changes.
  [[nodiscard]] const FieldNorms& norms() const { return norms_; }
  /// Sets the multipliers, such as a pressure, from the residual of their owners' equations.
  void recover_multipliers();
  [[nodiscard]] double size(std::span<const double> step) const override;

private:
  [[nodiscard]] int physics_count() const override { return static_cast<int>(physics_.size()); }
  [[nodiscard]] bool starts_close() const override { return attempt_.starts_close; }
  [[nodiscard]] double tolerance() const override { return attempt_.tolerance; }
  [[nodiscard]] std::span<double> state() override { return equations_.values; }
  void correction(const Linearisation& how, std::span<double> step) override;
  [[nodiscard]] double contraction() override;
  [[nodiscard]] double dot(std::span<const double> a, std::span<const double> b) const override;
  [[nodiscard]] double natural_rate() override;
  bool finish_iteration(std::string_view method, std::span<const double> step) override;

  [[nodiscard]] std::string explain(const std::string& cause) const;
  void forget_measurements();
  void require_iterations_left() const;
  void abandon(Trouble trouble);

  Equations& equations_;
  std::vector<int> physics_, fields_;
  FieldNorms norms_;
  std::deque<Corrector> correctors_; ///< For each physics; the last one is for them all.
  Corrector* last_corrector_ = nullptr;
  bool in_pseudo_time_ = false;

  Attempt attempt_;
  int iterations_ = 0;
  Trouble trouble_ = Trouble::none;
  Named<double> updates_;
  std::string obstacle_; ///< The last range that a trial state left.
  int iterations_since_obstacle_ = 0;
  std::vector<double> valid_;
};

} // namespace thermovem
