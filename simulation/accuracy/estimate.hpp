// The errors of a steady solution's quantities, from the solution one order higher on the same
// mesh.
//
// The difference of the two values holds all that the higher order does better: the fields, the
// curves, the boundary data and the quadrature. The adjoint shares it among the cells, and how fast
// each cell's polynomials decay tells what the higher order still misses.
#pragma once

#include "simulation/accuracy/next_step.hpp"
#include "simulation/meshed_case.hpp"

namespace thermovem {

struct Estimate {
  double value = 0;
  double better = 0;    ///< At the higher order.
  double remainder = 0; ///< A bound on the error of that.
  double rough = 0;     ///< The part of the remainder that lies in rough cells, which is less sure.
  double round_off = 0;
  double swing = 0;             ///< How far it could move if the fields changed by their variation.
  std::vector<CellError> cells; ///< They add up to error(), less the round-off.

  [[nodiscard]] double error() const;
};

/// One for each number of flatten(quantities). Throws NotConverged if the higher order does. The
/// whole team calls it.
std::vector<Estimate> estimate_errors(MeshedCase& solved);

} // namespace thermovem
