// What `thermovem uncertainty` finds. Quantities are single numbers here: a vector's components are
// NAME_x, NAME_y and NAME_z.
#pragma once

#include <thermovem/solution.hpp>

#include <string>
#include <vector>

namespace thermovem {

struct Uncertainty {
  struct Quantile {
    double probability = 0, value = 0;
    double error = 0; ///< Infinite if too few samples lie beyond it.
  };

  /// The errors are those of the sampling, at a confidence of 99%.
  struct Statistics {
    std::string method; ///< "sparse_grid" or "sobol".
    double mean = 0, error = 0;
    double deviation = 0, deviation_error = 0;
    std::vector<Quantile> quantiles;
    /// By input: the share of the variance that it causes by itself.
    Named<double> shares;
    /// A histogram: bin i reaches from edges[i] to edges[i + 1].
    std::vector<double> edges, probabilities;
  };

  Named<Statistics> statistics; ///< By quantity.
  Named<std::string> inputs;    ///< The distribution of each, in words.
  int samples = 0, failed = 0;
};

/// What a writer is handed by `thermovem uncertainty` is also one of these. Its fields() are
/// NAME_mean and NAME_deviation for each field of the case, and formulas may name only those and
/// the position. It has no state.
class THERMOVEM_API UncertainSolution {
public:
  virtual ~UncertainSolution() = default;
  [[nodiscard]] virtual const Uncertainty& uncertainty() const = 0;
};

/// Null for the solution of a single run.
inline const Uncertainty* uncertainty_of(const Solution& solution) {
  const auto* uncertain = dynamic_cast<const UncertainSolution*>(&solution);
  return uncertain != nullptr ? &uncertain->uncertainty() : nullptr;
}

} // namespace thermovem
