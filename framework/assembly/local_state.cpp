#include "framework/assembly/local_state.hpp"

#include "framework/dense/matrix_vector.hpp"

namespace thermovem {

void LocalState::start(const State& state, std::span<const double> change) {
  vectors_ = {state.values, state.rates, change};
  present_ = 0;
  for (int vector = 0; vector < vector_count; ++vector) {
    present_ |= vectors_[vector].empty() ? 0 : only(vector);
  }
  cells_.clear();
  place_ = 0;
}

/// Every reader takes the cells in the same order, so the search ends in a step or two.
std::span<LocalState::Part> LocalState::parts_of(int cell) {
  if (!cells_.empty() && cells_[0] == cell) {
    place_ = 0;
  }
  while (place_ < cells_.size() && cells_[place_] != cell) {
    ++place_;
  }
  if (place_ == cells_.size()) {
    cells_.push_back(cell);
    if (place_ == parts_.size()) {
      parts_.emplace_back(discretisation_->model().fields().size());
    }
    for (Part& part : parts_[place_]) {
      part.gathered = part.projected = 0;
    }
  }
  return parts_[place_];
}

LocalState::Part& LocalState::gathered(int field, int cell, Vectors wanted) {
  assert((wanted & ~present_) == 0);
  Part& part = parts_of(cell)[field];
  const Vectors missing = wanted & ~part.gathered;
  if (missing == 0) {
    return part;
  }
  const Space& space = discretisation_->space(field);
  const std::span<const int> dofs = space.dofs().of_cell(cell);
  const int count = static_cast<int>(dofs.size());
  if (part.gathered == 0) {
    part.dofs.resize(vector_count, count);
    part.coefficients.resize(vector_count, space.layout().size() + 2 * count);
  }
  for (int vector = 0; vector < vector_count; ++vector) {
    if ((missing & only(vector)) != 0) {
      gather(vectors_[vector], dofs, part.dofs[vector]);
    }
  }
  part.gathered |= missing;
  return part;
}

LocalState::Part& LocalState::projected(int field, int cell, Vectors wanted) {
  Part& part = gathered(field, cell, wanted);
  const Vectors missing = wanted & ~part.projected;
  if (missing == 0) {
    return part;
  }
  part.projected |= missing;
  if (discretisation_->space(field).layout().element < 0) {
    copy(part.dofs, part.coefficients);
    return part;
  }
  std::array<Combination, vector_count> combinations{};
  std::size_t count = 0;
  for (int vector = 0; vector < vector_count; ++vector) {
    if ((missing & only(vector)) != 0) {
      combinations[count++] = {part.dofs[vector], part.coefficients[vector]};
    }
  }
  combine_rows({combinations.data(), count}, discretisation_->element(field, cell).projections);
  return part;
}

} // namespace thermovem
