// The laws and the physics of a case, as the objects that their plugins make.
#pragma once

#include "framework/kernel/graph/checked_law.hpp"

namespace thermovem {

class Components {
public:
  /// Loads the plugins of [laws] and [physics], and defines the laws' names.
  Components(const Value& case_table, Loader& loader, Scope& scope);
  Components(const Components&) = delete;
  Components& operator=(const Components&) = delete;

  std::deque<Instance> laws, physics;

  /// Makes the object of a physics. That of a law is made when its name is first used.
  void make(Instance& instance);
  /// After a change of a parameter or of the time: makes anew those whose settings have changed.
  void refresh();

private:
  std::deque<CheckedLaw> calls_;
  std::vector<Instance*> made_; ///< Each after those that its settings use.
};

} // namespace thermovem
