// All the groups of one set of equations, solved in the order of the coupling graph.
#pragma once

#include "solvers/group.hpp"

#include <deque>

namespace thermovem {

class Problem : public Equations {
public:
  Problem(const Setup& setup, int order);

  /// Returns the most iterations that a group took. Only the multipliers that other equations need
  /// are brought up to date.
  int solve(const Attempt& attempt);
  /// Solves again the groups that follow one whose state has changed.
  void solve_after(Group& changed, const Attempt& attempt);
  void recover_multipliers();
  /// The largest size of a change, as the last solve measured its own.
  [[nodiscard]] double relative_size(std::span<const double> change) const;
  /// Whether the inputs of some group depend on its own fields.
  [[nodiscard]] bool has_feedback() const;
  /// Why the last solve failed.
  [[nodiscard]] Trouble trouble() const;
  [[nodiscard]] std::deque<Group>& groups() { return groups_; }

private:
  void recover_needed_multipliers(Group& group);

  std::deque<Group> groups_;
};

} // namespace thermovem
