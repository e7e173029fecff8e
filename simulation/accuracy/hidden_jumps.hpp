// A coefficient or a prescribed value may jump inside a cell. The equations see it only at their
// own points, so two orders can agree by chance, or both miss it. The error is then bounded from
// the data.
#pragma once

#include "framework/assembly/physics_terms.hpp"
#include "simulation/measures/snapshot.hpp"
#include "solvers/adjoint/adjoint.hpp"

namespace thermovem {

/// The whole team makes every call.
class HiddenJumps {
public:
  HiddenJumps(Snapshot& snapshot, PhysicsTerms& terms);

  /// By cell, for the quantity that has this adjoint.
  [[nodiscard]] std::vector<double> errors(const Adjoint& adjoint, const Gradient& gradient) const;

private:
  /// By how much the terms of one field's equation are uncertain, at points of own cells.
  struct Doubt {
    std::vector<Expression> tests; ///< The values and derivatives that the terms multiply.
    std::vector<Location> points;
    PointValues sizes; ///< For each of the tests, with the quadrature's weights.
  };
  /// By how much the mean of a prescribed component on a side is uncertain.
  struct SideDoubt {
    int cell;
    std::vector<int> dofs;
    double size;
  };

  void add_coefficient(Snapshot& snapshot, PhysicsTerms& terms, int physics, int argument,
                       Expression part);
  void add_prescribed(int field, std::span<const BoundarySide> run, int component);

  const Discretisation& discretisation_;
  std::vector<Doubt> doubts_;
  std::vector<SideDoubt> side_doubts_;
};

} // namespace thermovem
