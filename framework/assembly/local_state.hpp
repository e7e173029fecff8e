// A state and a variation on the few cells at hand: each field's degrees of freedom, and the
// coefficients of its projections. Those are computed once, however many forms and terms read them.
#pragma once

#include "framework/assembly/discretisation.hpp"

namespace thermovem {

/// Copies a cell's entries of a global vector.
inline void gather(std::span<const double> from, std::span<const int> dofs, double* to) {
  for (std::size_t i = 0; i < dofs.size(); ++i) {
    assert(is_index(dofs[i], std::ssize(from)));
    to[i] = from[dofs[i]];
  }
}

/// The same into a matrix, which becomes one row.
inline const double* gather(std::span<const double> from, std::span<const int> dofs, Matrix& to) {
  to.resize(1, static_cast<int>(dofs.size()));
  gather(from, dofs, to.data);
  return to.data;
}

/// Each thread needs its own.
class alignas(128) LocalState {
public:
  enum Vector : std::uint8_t { values, rates, variation };
  static constexpr int vector_count = 3;
  /// A set of those, with a bit for each.
  using Vectors = unsigned;
  static constexpr Vectors only(int vector) { return 1U << vector; }

  /// One field on one cell, with a row for each Vector.
  struct Part {
    Matrix dofs;
    /// Those of the ProjectionLayout, and then room for the values on any facets: see Slot.
    Matrix coefficients;
    Vectors gathered = 0, projected = 0;
  };

  explicit LocalState(const Discretisation& discretisation) : discretisation_(&discretisation) {}

  /// Forgets all cells. The vectors must stay as they are until the next call.
  void start(const State& state, std::span<const double> change);

  /// Empty for zero.
  [[nodiscard]] std::span<const double> whole(int vector) const { return vectors_[vector]; }
  /// Those that are not empty. The next two calls may ask for no others.
  [[nodiscard]] Vectors present() const { return present_; }
  /// It has at least these rows of `dofs`. Valid until another cell is asked for.
  Part& gathered(int field, int cell, Vectors wanted);
  /// It has those of `coefficients` too.
  Part& projected(int field, int cell, Vectors wanted);

private:
  std::span<Part> parts_of(int cell);

  const Discretisation* discretisation_;
  std::array<std::span<const double>, vector_count> vectors_;
  Vectors present_ = 0;
  std::vector<int> cells_;
  std::vector<std::vector<Part>> parts_; ///< By place in cells_, and by field.
  std::size_t place_ = 0;                ///< Of the cell that was asked for last.
};

} // namespace thermovem
