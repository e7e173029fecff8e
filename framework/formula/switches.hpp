// The times at which formulas jump or have a kink.
#pragma once

#include "framework/formula/enclosure.hpp"

#include <utility>

namespace thermovem {

/// One comparison, floor, abs, max or table of something that depends on the time alone.
class Switch {
public:
  enum class Kind {
    row,  ///< Of a law.
    kink, ///< The slope may jump.
    jump
  };

  /// `branch` is constant between the switch's times. `uniform` gives the parameters.
  Switch(const Expressions& expressions, Expression branch, Kind kind,
         std::function<double(Variable)> uniform)
      : branch_(expressions, branch), kind_(kind), uniform_(std::move(uniform)) {}

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool differs(double one_time, double another) const;
  /// The first time between the two at which it flips, to round-off; or infinity.
  [[nodiscard]] double first(double from, double to) const;

private:
  [[nodiscard]] Enclosure branches(double from, double to) const;
  [[nodiscard]] double search(double from, double to, int& enclosures_left) const;

  Encloser branch_;
  Kind kind_;
  std::function<double(Variable)> uniform_;
};

std::vector<Switch> switches_of(Expressions& expressions, std::span<const Expression> formulas,
                                const std::function<double(Variable)>& uniform);

} // namespace thermovem
