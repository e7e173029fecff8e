// Searches cells or sides for a formula's largest value: coarsely everywhere, then ever more finely
// round the best point of each of the most promising few.
#pragma once

#include "simulation/measures/snapshot.hpp"

namespace thermovem {

class Extreme {
public:
  /// A side of -1 stands for the whole cell.
  Extreme(const Discretisation& discretisation, Expression formula, std::vector<Location> places);

  /// The whole team calls these two.
  double find(Snapshot& snapshot) const { return search(snapshot).value; }
  void add_gradient(Snapshot& snapshot, double factor, Gradient& gradient) const;

private:
  struct Candidate {
    double value;
    Location point;
  };

  /// The point's cell is -1 on all members of the team but one that owns it.
  Candidate search(Snapshot& snapshot) const;
  std::vector<Candidate> survey(const State& state, double& failed) const;
  /// Points round one, on its side or in its cell, at steps of this share of the width.
  [[nodiscard]] std::vector<Location> around(const Location& centre, double step) const;
  /// The steps shrink from round to round.
  [[nodiscard]] Candidate refine(const State& state, Candidate best, int first_round,
                                 int end_round) const;

  const Discretisation& discretisation_;
  Expression formula_;
  Sampler sampler_;
  std::vector<Location> places_;
};

} // namespace thermovem
