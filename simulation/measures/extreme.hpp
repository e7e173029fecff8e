// Searches cells or sides for a formula's largest value: coarsely everywhere, then ever more finely
// round the best point of each of the most promising few.
#pragma once

#include "simulation/measures/snapshot.hpp"

namespace thermovem {

class Extreme {
public:
  /// A side of -1 stands for the whole cell.
  Extreme(const Discretisation& discretisation, Expression formula, std::vector<CellPoint> places);

  /// The whole team calls it.
  double find(Snapshot& snapshot) const;

private:
  struct Candidate {
    double value;
    CellPoint point;
  };

  std::vector<Candidate> survey(const State& state, double& failed) const;
  [[nodiscard]] double refine(const State& state, Candidate best) const;

  const Discretisation& discretisation_;
  Sampler sampler_;
  std::vector<CellPoint> places_;
};

} // namespace thermovem
