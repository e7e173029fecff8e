// The rounds of one case, and the warnings about what their estimates cannot tell.
#pragma once

#include "simulation/accuracy/facets.hpp"
#include "simulation/accuracy/rounds.hpp"

#include <thermovem/accuracy.hpp>

#include <cmath>

namespace thermovem {

inline constexpr double unbounded = INFINITY;

/// A `number` is a place in flatten(quantities).
class Assessment {
public:
  Assessment(MeshedCase& first, std::int64_t max_unknowns, Accuracy& accuracy);

  Rounds rounds;

  [[nodiscard]] int count() const { return static_cast<int>(numbers_.size()); }
  [[nodiscard]] const std::string& name(int number) const { return numbers_[number].name; }
  [[nodiscard]] const Course& course(int number) const { return rounds.courses()[number]; }
  /// The length of the vector that it is a component of, or of the number itself.
  [[nodiscard]] double size_of_whole(int number) const;
  /// Where a jump of the prescribed values makes the flux of this flow infinite, if one does.
  [[nodiscard]] std::optional<Position> jump_of(int number) const;
  /// The cell that has the largest share of its error, in words.
  [[nodiscard]] std::string worst_place(int number) const;

  void warn(const char* kind, std::string text) { warnings_.push_back({kind, std::move(text)}); }
  /// Warns, and returns true, if the quantity has no limit.
  bool lacks_limit(int number);
  /// Ends without any estimate. Returns all the warnings.
  std::vector<Warning> give_up();
  /// Ends with the estimates in place; `values` are what they are of. Returns all the warnings.
  std::vector<Warning> conclude(std::span<const double> values);

private:
  std::vector<Quantities::Number> numbers_;
  Faceting faceting_;
  std::vector<std::string> conditions_; ///< See conditions_across_cells.
  Accuracy& accuracy_;
  std::vector<Warning> warnings_;
};

} // namespace thermovem
