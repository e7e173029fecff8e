// Decides which samples to take, and makes statistics of them. It knows nothing of equations.
//
// With few variables it grows a sparse grid, and checks the interpolant at some Sobol points. For
// the quantities that fail this check, and for all if the variables are many, it doubles the number
// of Sobol points until the tolerance is met. Samples that are there already are not taken again.
#pragma once

#include "simulation/uncertainty/estimator.hpp"
#include "simulation/uncertainty/plan.hpp"
#include "simulation/uncertainty/samples.hpp"
#include "simulation/uncertainty/sobol_points.hpp"
#include "simulation/uncertainty/switching.hpp"

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace thermovem::uncertainty {

/// What is sampled.
class Experiment {
public:
  virtual ~Experiment() = default;

  /// Variable i is the first of input i. The others follow by their shares.
  std::vector<RandomVariable> variables;
  std::vector<std::string> inputs, quantities;
  std::vector<Switching> switching; ///< By quantity.

  /// The sample where all variables are 0. It is asked for first, and throws if it fails.
  virtual Sample centre() = 0;
  virtual Sample at(const Draw& draw) = 0;
  /// By output: what round-off and the solver's tolerance leave open at the centre.
  virtual std::vector<double> least_noise() = 0;
  /// By quantity: its derivatives at the centre by the first variables; none if it has none.
  virtual std::vector<std::vector<double>> gradients() = 0;
};

class Campaign {
public:
  struct Listener {
    /// When the centre has been solved.
    std::function<void()> started = [] {};
    /// After each new sample. `planned` is how many the present stage ends with, or 0.
    std::function<void(int planned)> sampled = [](int) {};
    /// What a stage has achieved.
    std::function<void(const std::string&)> say = [](const std::string&) {};
  };

  Campaign(Experiment& experiment, Sampling sampling, Samples& samples, Listener listener);

  /// Throws NotConverged if most samples fail.
  void run();

  [[nodiscard]] const Named<Uncertainty::Statistics>& statistics() const { return statistics_; }
  /// Those of the sampling itself, but for failed samples.
  [[nodiscard]] std::vector<Warning> warnings() const;
  /// Null unless the fields' statistics are to come from the grid.
  [[nodiscard]] const SparseGrid* grid_for_fields() const;

private:
  void start();
  void measure_noise();
  [[nodiscard]] int grid_budget() const;
  void grow_grid();
  void add_to_grid(const std::vector<SparseGrid::Index>& indices);
  void check_grid();
  [[nodiscard]] double deviation_on_grid(int output) const;
  [[nodiscard]] bool grid_serves(int output) const;
  void take_sobol_points(int count);
  void double_sobol_points();
  /// The Sobol points that have not failed.
  [[nodiscard]] std::vector<int> good_points() const;
  void summarise_grid();
  void summarise_sobol_points(int quantity);
  void finish(int quantity);
  /// The error over the one that is allowed.
  [[nodiscard]] double excess(int quantity) const;
  [[nodiscard]] int quantity_count() const { return static_cast<int>(statistics_.size()); }
  [[nodiscard]] int output_count() const { return static_cast<int>(samples_.noise.size()); }
  [[nodiscard]] bool switches(int output) const;

  Experiment& experiment_;
  Sampling sampling_;
  Samples& samples_;
  Listener listener_;
  SobolPoints points_;
  int sobol_count_ = 0;
  std::optional<SparseGrid> grid_;
  std::vector<double> grid_errors_; ///< By output; infinite where the grid is of no use.
  Named<Uncertainty::Statistics> statistics_;
  std::vector<int> unfinished_; ///< The quantities that did not meet the tolerance.
};

} // namespace thermovem::uncertainty
