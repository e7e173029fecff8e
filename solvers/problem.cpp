#include "solvers/problem.hpp"

#include <algorithm>

namespace thermovem {

Problem::Problem(const Setup& setup, int order) : Equations(setup, order) {
  for (const std::vector<int>& physics : setup.model.graph().groups) {
    groups_.emplace_back(*this, physics);
  }
}

int Problem::solve(const Attempt& attempt) {
  int iterations = 0;
  for (Group& group : groups_) {
    iterations = std::max(iterations, group.solve(attempt));
    recover_needed_multipliers(group);
  }
  update_memories();
  return iterations;
}

void Problem::solve_after(Group& changed, const Attempt& attempt) {
  recover_needed_multipliers(changed);
  bool follows = false;
  for (Group& group : groups_) {
    if (follows) {
      group.solve(attempt);
      recover_needed_multipliers(group);
    }
    follows = follows || &group == &changed;
  }
  update_memories();
}

void Problem::recover_needed_multipliers(Group& group) {
  if (inputs_name(setup().model, setup().sweep_order,
                  multipliers_of(setup().model, group.physics()))) {
    group.recover_multipliers();
  }
}

void Problem::recover_multipliers() { std::ranges::for_each(groups_, &Group::recover_multipliers); }

double Problem::relative_size(std::span<const double> change) const {
  double size = 0;
  for (const Group& group : groups_) {
    size = std::max(size, group.size(change));
  }
  return size;
}

Trouble Problem::trouble() const {
  const auto failed = std::ranges::find_if(
      groups_, [](const Group& group) { return group.trouble() != Trouble::none; });
  return failed == groups_.end() ? Trouble::none : failed->trouble();
}

bool Problem::has_feedback() const {
  return std::ranges::any_of(groups_, [&](const Group& group) {
    return inputs_name(setup().model, group.physics(), fields_of(setup().model, group.physics()));
  });
}

} // namespace thermovem
