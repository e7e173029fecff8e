// What the tables [accuracy] and [sensitivities] of a case add to its results. Quantities are
// single numbers here: a vector's components are NAME_x, NAME_y and NAME_z.
#pragma once

#include <thermovem/solution.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace thermovem {

struct Accuracy {
  /// One mesh and order on the way to a tolerance.
  struct Round {
    int cells = 0, order = 0;
    std::int64_t unknowns = 0;       ///< Of all physics together.
    Named<double> values, estimates; ///< Of each quantity.
  };

  /// The absolute error of each quantity. It is infinite for one that has no limit, or whose error
  /// could not be estimated; a warning then says why.
  Named<double> estimates;
  /// By quantity: its derivative by each parameter.
  Named<Named<double>> sensitivities;

  // These are empty unless the case gives accuracy.tolerance.
  std::optional<double> tolerance;  ///< Relative.
  std::vector<std::string> targets; ///< The quantities that are to meet it.
  bool reached = false;
  std::vector<Round> rounds; ///< The solution is that of the last one.
};

/// Every Solution that thermovem hands out is also one of these.
class THERMOVEM_API AssessedSolution {
public:
  virtual ~AssessedSolution() = default;
  [[nodiscard]] virtual const Accuracy& accuracy() const = 0;
};

/// Empty until a case that has one of the two tables is solved.
inline const Accuracy& accuracy_of(const Solution& solution) {
  static const Accuracy none;
  const auto* assessed = dynamic_cast<const AssessedSolution*>(&solution);
  return assessed != nullptr ? assessed->accuracy() : none;
}

} // namespace thermovem
