#include "simulation/uncertainty/sobol_points.hpp"

#include <boost/random/sobol.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace thermovem::uncertainty {
namespace {

/// Each digit is flipped or not, by a choice that depends on the digits before it. The further
/// digits are random. The result lies strictly between 0 and 1.
double scrambled(std::uint64_t leading, std::uint64_t key) {
  constexpr int digits = SobolPoints::digits;
  constexpr int further_digits = 52 - digits;
  const std::uint64_t marked = (1U << digits) | leading; // So that prefixes differ by length too.
  std::uint64_t result = leading;
  for (int digit = 0; digit < digits; ++digit) {
    result ^= (mixed(key, marked >> (digit + 1)) & 1U) << digit;
  }
  result = (result << further_digits) | (mixed(key, marked) >> (64 - further_digits));
  return std::ldexp(static_cast<double>(result) + 0.5, -52);
}

} // namespace

std::uint64_t mixed(std::uint64_t a, std::uint64_t b) {
  // The output function of the generator SplitMix64.
  std::uint64_t z = a + (b + 1) * 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

SobolPoints::SobolPoints(std::vector<RandomVariable> variables, std::uint64_t seed)
    : variables_(std::move(variables)), seed_(mixed(0, seed)),
      dimension_(std::min<std::size_t>(variables_.size(),
                                       boost::random::default_sobol_table::max_dimension)) {}

Draw SobolPoints::point(int index, std::size_t count) {
  const std::size_t place = index / replicates;
  if ((place + 1) * dimension_ > leading_.size()) {
    boost::random::sobol engine(dimension_);
    leading_.assign(dimension_, 0); // Boost leaves out the first point.
    while (leading_.size() < std::bit_ceil(place + 1) * dimension_) {
      leading_.push_back(static_cast<std::uint16_t>(engine() >> (64 - digits)));
    }
  }
  const std::uint64_t replicate = mixed(seed_, index % replicates);
  Draw draw(std::min(count, variables_.size()));
  for (std::size_t i = 0; i < draw.size(); ++i) {
    // Beyond Boost's table, the coordinates are used again with another scrambling.
    const std::uint16_t leading = leading_[place * dimension_ + i % dimension_];
    draw[i] = quantile_of(variables_[i].density, scrambled(leading, mixed(replicate, i)));
  }
  return draw;
}

} // namespace thermovem::uncertainty
