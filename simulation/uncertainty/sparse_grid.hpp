// Polynomial interpolation on a sparse grid that grows where the outputs need it.
//
// Each variable has a sequence of weighted Leja nodes. A point of the grid takes node a_i of
// variable i, and brings the product of the Newton polynomials of these degrees. Its surplus is the
// factor of that product: it says what the points before it had missed. Rewritten in orthonormal
// polynomials, the interpolant gives the mean, the variance and each input's share exactly.
#pragma once

#include "framework/dense/matrix.hpp"
#include "simulation/uncertainty/variables.hpp"

#include <optional>
#include <set>
#include <span>
#include <vector>

namespace thermovem::uncertainty {

class SparseGrid {
public:
  /// A degree for each variable.
  using Index = std::vector<int>;

  explicit SparseGrid(std::vector<RandomVariable> variables);

  /// The points to begin with. Like those of refinement(), each stands after those below it.
  [[nodiscard]] std::vector<Index> first_points() const;
  /// The points to add next for this output, which may be none; nothing if it cannot be refined.
  [[nodiscard]] std::optional<std::vector<Index>> refinement(int output);
  [[nodiscard]] Draw draw_at(const Index& index) const;
  /// With no outputs, the point has failed, and the grid does not grow beyond it.
  void add(const Index& index, std::span<const double> outputs);

  [[nodiscard]] int size() const { return static_cast<int>(points_.size()); }
  [[nodiscard]] const Index& index(int point) const { return points_[point].index; }
  /// The root mean square of what the outermost points have added. It estimates the error.
  [[nodiscard]] double margin(int output) const;
  /// The interpolant's outputs.
  [[nodiscard]] std::vector<double> at(const Draw& draw) const;
  /// The factors of the orthonormal polynomials, by point. The first is the mean.
  [[nodiscard]] std::vector<double> coefficients(int output) const;
  /// Takes any values at the points to such coefficients.
  [[nodiscard]] Matrix expansion() const;

private:
  struct Point {
    Index index;
    std::vector<double> surplus;
    double norm = 0; ///< Of its polynomial.
    bool is_tried = false;
  };

  [[nodiscard]] bool is_outermost(const Index& index) const;
  /// Lists the index, after those below it that are missing too. False if it cannot be had.
  bool list_missing(const Index& index, std::vector<Index>& missing) const;
  /// Those of the points' polynomials.
  [[nodiscard]] std::vector<double> values_at(const Draw& draw) const;
  /// The coefficient of one point's orthonormal polynomial in another's Newton polynomial.
  [[nodiscard]] double part_of(int orthonormal, int newton) const;

  std::vector<RandomVariable> variables_;
  std::vector<Point> points_;
  std::set<Index> present_, failed_;
  std::vector<int> outermost_;
};

} // namespace thermovem::uncertainty
