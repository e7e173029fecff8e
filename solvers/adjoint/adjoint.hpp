// The adjoint of a quantity Q at a steady solution: the weights z with which a change of the
// residual R changes it. If R gains r and the solution follows, Q changes by -z . r.
#pragma once

#include "solvers/problem.hpp"

namespace thermovem {

struct Adjoint {
  std::vector<double> weights;
  /// dQ/du - J^T z. Where a value is prescribed, this is how Q follows it.
  std::vector<double> remainder;
};

/// It keeps the factors, so each further quantity costs only substitutions. It is valid until the
/// state changes. The whole team makes every call.
class AdjointSolver {
public:
  /// The multipliers must be up to date.
  explicit AdjointSolver(Problem& problem);

  /// `gradient` is dQ/du, and `accuracy` is relative. Throws NotConverged.
  [[nodiscard]] Adjoint solve(std::vector<double> gradient, double accuracy);

private:
  struct Block {
    std::vector<int> physics, fields, multipliers;
    std::unique_ptr<Preconditioner> factors;
    bool is_factorised = false;
  };

  /// Typical entries.
  struct Scale {
    double value = 1, residual = 1;
  };

  void find_scales();
  [[nodiscard]] double dot(const Block& block, std::span<const double> a,
                           std::span<const double> b) const;
  /// Sets the step to J^-T residual, as the block's factors have it.
  void precondition(Block& block, std::vector<double> residual, std::span<double> step);
  void add_to(Adjoint& adjoint, const Block& block, std::span<const double> step);
  /// Returns whether it met the accuracy, or came as near as round-off allows.
  bool iterate(Block& block, double accuracy, Adjoint& adjoint);

  Problem& problem_;
  std::vector<Block> blocks_; ///< One for each group, the last one first.
  std::vector<Scale> scales_; ///< By field.
};

/// Whether prescribed values depend on the fields. The Jacobian leaves that out, and so does the
/// adjoint.
bool has_data_of_fields(Model& model);

} // namespace thermovem
