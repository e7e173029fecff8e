// A Gaussian field with a mean of 0 and the covariance exp(-d^2 / L^2), as a Karhunen-Loeve
// expansion.
//
// That covariance is a product of one factor for each axis, and so are its eigenfunctions on a box.
// The expansion is that of the box round the mesh. It is right on any mesh inside, and does not
// depend on the cells, so that one seed gives the same fields on a finer mesh.
#pragma once

#include "framework/dense/matrix.hpp"
#include "framework/formula/expressions.hpp"
#include "framework/kernel/mesh/geometry.hpp"

#include <array>
#include <span>
#include <vector>

namespace thermovem::uncertainty {

/// The eigenfunctions on an interval, the largest first, each times the root of its eigenvalue.
class LineModes {
public:
  LineModes(double low, double high, double correlation_length);

  [[nodiscard]] int count() const { return static_cast<int>(variances_.size()); }
  /// The mean of a mode's square. Together they make 1.
  [[nodiscard]] double variance(int mode) const { return variances_[mode]; }
  /// Sets a row for each of the first modes, with its values or its slopes at the positions.
  void evaluate(const double* positions, bool slopes, MutableView rows) const;

private:
  double low_, step_ = 0;
  std::vector<double> variances_;
  Matrix values_, slopes_; ///< A row for each step. Cubics join them.
};

/// Its arguments are the coordinates, and then one that it ignores.
class RandomField final : public ExternalFunction {
public:
  /// Beyond this ratio of the box's side to the correlation length, the modes take too long to
  /// find.
  static constexpr double longest_box = 200;

  /// Takes terms until they hold that share of the variance on the mesh, or are that many.
  RandomField(const AnyMesh& mesh, double correlation_length, double kept_variance, int max_terms);

  /// Each term's share of the variance on the box, in falling order.
  [[nodiscard]] const std::vector<double>& shares() const { return shares_; }
  /// The mean over the mesh of the variance that the terms hold.
  [[nodiscard]] double kept_variance() const { return kept_variance_; }
  /// The value of each term's variable.
  std::vector<double> factors;

  void evaluate(const double* const* inputs, int count, double* values) const override;
  void differentiate(const double* const* inputs, int count, int by,
                     double* derivatives) const override;

private:
  using Term = std::array<int, 3>; ///< A mode for each axis.

  void sum_terms(const double* const* inputs, int count, int by, double* sums) const;

  std::vector<LineModes> axes_;
  std::vector<Term> terms_;
  Term mode_counts_{}; ///< Those that the terms use.
  std::vector<double> shares_;
  double kept_variance_ = 0;
};

/// Points spread over the mesh, with weights that add up to 1.
struct SpreadPoints {
  std::array<std::vector<double>, 3> coordinates;
  std::vector<double> weights;

  explicit SpreadPoints(const AnyMesh& mesh);
};

} // namespace thermovem::uncertainty
