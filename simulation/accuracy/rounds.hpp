// A case on ever finer meshes and at ever higher orders, each solved and with its errors estimated.
#pragma once

#include "simulation/accuracy/course.hpp"
#include "simulation/meshed_case.hpp"

#include <cstdint>

namespace thermovem {

/// Why there can be no further round.
enum class Obstacle { none, unknowns, memory, smallest_cells, no_solution, rounds };

/// The whole team makes every call.
class Rounds {
public:
  /// `first` must outlive it. No later round has more than `max_unknowns`.
  Rounds(MeshedCase& first, std::int64_t max_unknowns);

  /// Estimates the errors of the first case, which must be solved. Returns false if it cannot.
  bool start();
  /// Solves it too. While that or the estimate fails, it splits every cell, a few times. It throws
  /// NotConverged if no mesh gave a solution.
  bool start_from_nothing();
  /// Takes one step towards errors below `allowed`, which is infinite for the quantities that do
  /// not matter. Returns false if it cannot; all is then as it was.
  bool advance(std::span<const double> allowed, int largest_order);

  /// The last that was solved.
  [[nodiscard]] MeshedCase& current() const { return later_ ? *later_ : first_; }
  /// Null if that is the first.
  [[nodiscard]] std::unique_ptr<MeshedCase> release() { return std::move(later_); }
  /// One for each quantity, or none if no estimate has succeeded.
  [[nodiscard]] const std::vector<Course>& courses() const { return courses_; }
  [[nodiscard]] Obstacle obstacle() const { return obstacle_; }
  /// The message of the failure behind that, if there was one.
  [[nodiscard]] const std::string& failure() const { return failure_; }

private:
  /// Notes what a failure was, and returns whether there was none.
  bool attempt(const std::function<void()>& work);
  /// Whether to answer the last failure by splitting every cell. If so, it says that it will.
  bool may_split_blindly(const MeshedCase& coarse);
  void estimate(MeshedCase& solved);
  /// Null if there is no room for it. It may split fewer cells than asked for.
  std::unique_ptr<MeshedCase> make_next(NextStep step, std::vector<int>& levels);

  MeshedCase& first_;
  std::unique_ptr<MeshedCase> later_;
  std::int64_t max_unknowns_;
  std::vector<int> levels_; ///< How often each cell has been split.
  std::vector<Course> courses_;
  int count_ = 0, blind_splits_ = 0;
  Obstacle obstacle_ = Obstacle::none;
  std::string failure_;
};

} // namespace thermovem
