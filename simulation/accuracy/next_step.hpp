// Chooses the order and the cells to split, for the least work that meets a tolerance.
#pragma once

#include <span>
#include <vector>

namespace thermovem {

/// One cell's part in an error.
struct CellError {
  double size = 0;
  double decay = 0; ///< The share of it that one more order would leave.
};

/// Whether the solution in a cell with this decay is singular or far from resolved, so that a
/// higher order gains only a power of the order.
bool is_rough(double decay, int order);

struct NextStep {
  int order = 0;
  std::vector<int> cells; ///< To split; those with the largest errors first.
};

/// The errors are to add up to less than 1.
NextStep choose_next_step(std::span<const CellError> errors, int dimension, int order,
                          int largest_order);

} // namespace thermovem
