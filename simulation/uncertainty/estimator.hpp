// Statistics from Sobol points, with control variates and with errors that hold at 99%.
//
// A control is a function of the variables whose mean is known to be zero. A mean is estimated by
// fitting the values with the controls, and taking the fit where these are zero. That is a weighted
// sum of the values, whose weights also serve for the variance and for the quantiles.
#pragma once

#include "framework/dense/matrix.hpp"

#include <thermovem/uncertainty.hpp>

#include <span>
#include <vector>

namespace thermovem::uncertainty {

class Estimator {
public:
  /// `indices` are those of the Sobol points. `linear` is empty, or has the value at each of a sum
  /// of the variables whose variance is 1; its first three powers become the controls. If that sum
  /// `is_normal`, its own quantiles are known, and control those of the values.
  Estimator(const std::vector<int>& indices, std::span<const double> linear, bool is_normal);

  /// Sets all but the method and the shares.
  [[nodiscard]] Uncertainty::Statistics statistics(std::span<const double> values,
                                                   std::span<const double> probabilities) const;

private:
  struct Mean {
    double value, error;
  };

  Estimator(std::vector<int> indices, Matrix functions);
  /// One whose control is whether the linear sum lies below its quantile.
  [[nodiscard]] Estimator for_quantile(double probability) const;
  /// Without the points of one replicate, if it is not negative.
  [[nodiscard]] std::vector<double> weights_without(int replicate) const;
  [[nodiscard]] Mean mean_of(std::span<const double> values) const;
  [[nodiscard]] Uncertainty::Quantile
  quantile(std::span<const double> values, std::span<const int> order, double probability) const;

  std::vector<int> indices_;
  Matrix functions_; ///< A row for each point: 1, and then the controls.
  bool has_normal_sum_ = false;
  std::vector<double> weights_;
  std::vector<std::vector<double>> partial_weights_; ///< By the replicate that is left out.
};

/// How many plain random samples would give the mean with the same error.
double monte_carlo_samples(const Uncertainty::Statistics& statistics);

/// The factors of the columns whose sum fits the values best.
std::vector<double> least_squares(View columns, std::span<const double> values);

} // namespace thermovem::uncertainty
