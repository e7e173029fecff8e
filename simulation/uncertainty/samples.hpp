// All that the solves so far have given. With it, a run that was stopped goes on where it was.
#pragma once

#include "simulation/uncertainty/sparse_grid.hpp"

#include <thermovem/solution.hpp>

#include <map>
#include <string>
#include <vector>

namespace thermovem::uncertainty {

struct Sample {
  std::vector<double> inputs; ///< For the user: each number, and each field's mean over the mesh.
  /// The quantities, and then a random sum of each field's values. Empty if it failed.
  std::vector<double> outputs;
  std::string failure;
  /// How the fields' polynomials differ from those at the centre; see FieldProjection.
  std::vector<float> fields;
  std::vector<Warning> warnings;
};

/// The sums of Sample::fields, and of the products of those that belong to one polynomial.
struct FieldSums {
  int count = 0;
  std::vector<double> sums;
  std::vector<double> products; ///< The lower triangle of each polynomial, row by row.

  void add(std::span<const float> fields, int polynomial_size);
};

/// Warnings that differ only in their numbers.
struct RepeatedWarning {
  Warning first;
  std::vector<double> inputs; ///< Of the sample that gave it.
  int count = 0;
};

struct Samples {
  /// What they are samples of, as named texts that must be the same for them to serve again.
  std::map<std::string, std::string> subject;
  int polynomial_size = 0; ///< Of the fields.

  Sample centre;                              ///< Where all variables are 0.
  std::vector<double> noise;                  ///< By output.
  std::vector<std::vector<double>> gradients; ///< By quantity, if they have been found.
  std::map<SparseGrid::Index, Sample> on_grid;
  std::map<int, Sample> sobol; ///< Their fields are kept only as sums.
  FieldSums sobol_fields;
  std::vector<RepeatedWarning> warnings;

  void add(const SparseGrid::Index& index, Sample sample);
  void add(int index, Sample sample);
  /// Those of the grid, and then those of the Sobol points.
  [[nodiscard]] std::vector<const Sample*> all() const;
  [[nodiscard]] int count() const { return static_cast<int>(on_grid.size() + sobol.size()); }
  [[nodiscard]] int failed() const;
};

} // namespace thermovem::uncertainty
