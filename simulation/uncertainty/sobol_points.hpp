// Sobol points with Owen's nested scrambling, in independent replicates. Each point is a fair draw,
// each replicate fills space more evenly than random points, and their spread gives the error.
#pragma once

#include "simulation/uncertainty/variables.hpp"

#include <cstdint>
#include <vector>

namespace thermovem::uncertainty {

class SobolPoints {
public:
  /// Point i belongs to replicate i % replicates. They are most even after a power of two.
  static constexpr int replicates = 16;
  /// The leading binary digits, in which the points of one replicate differ.
  static constexpr int digits = 16;
  static constexpr int most = replicates << digits;

  SobolPoints(std::vector<RandomVariable> variables, std::uint64_t seed);

  /// The first `count` variables of a point.
  [[nodiscard]] Draw point(int index, std::size_t count);
  [[nodiscard]] Draw point(int index) { return point(index, variables_.size()); }

private:
  std::vector<RandomVariable> variables_;
  std::uint64_t seed_;
  std::size_t dimension_;              ///< Of the sequence.
  std::vector<std::uint16_t> leading_; ///< Of the plain sequence, point after point.
};

/// A number that looks random, and depends on both of these in every digit.
std::uint64_t mixed(std::uint64_t a, std::uint64_t b);

} // namespace thermovem::uncertainty
