// The fields of a solution as one polynomial in each cell, and the statistics of these. From the
// covariance of a cell's coefficients follows the deviation at any point that a writer asks for.
#pragma once

#include "framework/assembly/sampler.hpp"
#include "simulation/measures/snapshot.hpp"
#include "simulation/uncertainty/samples.hpp"

#include <map>
#include <vector>

namespace thermovem::uncertainty {

/// Coefficients are listed by cell, then by formula, then by the cell's orthonormal polynomials.
class FieldProjection {
public:
  FieldProjection(const Discretisation& discretisation, std::span<const Expression> formulas);

  [[nodiscard]] int formula_count() const { return formula_count_; }
  [[nodiscard]] int polynomial_size() const { return polynomial_size_; }
  /// The whole team calls it, and each member gets those of all cells.
  [[nodiscard]] std::vector<double> coefficients(Snapshot& snapshot) const;
  /// For each formula, the sum of its coefficients with random signs. It varies as the field does.
  [[nodiscard]] std::vector<double> random_sums(std::span<const double> coefficients) const;
  /// A row for each polynomial, at points of one own cell.
  [[nodiscard]] Matrix polynomials_at(std::span<const Location> points) const;
  /// Those of the own cells.
  [[nodiscard]] std::vector<Location> corners() const;

private:
  /// As many of a shape's quadrature points as it has polynomials.
  struct Nodes {
    std::vector<Position> points;
    Matrix to_coefficients; ///< From a row of values there.
  };

  [[nodiscard]] Nodes choose_nodes(const Shape& shape) const;

  const Discretisation& discretisation_;
  Sampler sampler_;
  int formula_count_, polynomial_size_;
  std::map<const Shape*, Nodes> nodes_;
  std::vector<Location> points_; ///< Of the own cells.
};

struct FieldMoments {
  std::vector<double> mean;       ///< Of the coefficients.
  std::vector<double> covariance; ///< Laid out as FieldSums::products.

  /// `centre` has the coefficients from which the samples' fields are counted. Without a grid, they
  /// are those of the Sobol points.
  FieldMoments(std::vector<double> centre, const Samples& samples, const SparseGrid* grid);
};

} // namespace thermovem::uncertainty
