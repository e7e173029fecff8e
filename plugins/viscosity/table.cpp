#include "csv_columns.hpp"

#include <thermovem/law.hpp>

#include <math.h> // Boost 1.74's pchip calls isnan unqualified.

#include <boost/math/interpolators/pchip.hpp>
#include <fmt/format.h>

#include <algorithm>

namespace {

using namespace thermovem;
using Curve = boost::math::interpolators::pchip<std::vector<double>>;

/// One more point on the straight line beyond each end leaves the curve between the ends as it
/// is, and gives pchip the four points that it needs even from two.
std::vector<double> padded(const std::vector<Sample>& samples, double Sample::*member) {
  const std::size_t last = samples.size() - 1;
  std::vector<double> numbers{2 * samples[0].*member - samples[1].*member};
  for (const Sample& sample : samples) {
    numbers.push_back(sample.*member);
  }
  numbers.push_back(2 * samples[last].*member - samples[last - 1].*member);
  return numbers;
}

class Table {
public:
  static void declare(Declaration& d) {
    d.summary = "A smooth curve through the rows of a CSV file, monotone where they are";
    d.path("file", "As a spreadsheet saves it, with or without headings, in any order");
    d.any("columns", "[argument, value], by heading or by number from 1; needed if the file has "
                     "more than two columns of numbers")
        .optional();
    d.text("outside", "Beyond the first and last row: an error, or that row's value")
        .one_of({"refuse", "hold"})
        .otherwise("'refuse'");
    d.input("temperature", "The argument, which may be any formula").otherwise("'T'");
  }
  explicit Table(const Settings& s) : Table(s, read_samples(s)) {}

  double operator()(double argument) const { return (*this)(Dual(argument)).value; }

  Dual operator()(Dual argument) const {
    if (std::isnan(argument.value)) {
      return argument;
    }
    const double nearest = std::clamp(argument.value, lowest_, highest_);
    // A wall held at a table's end misses it by round-off.
    if (std::abs(argument.value - nearest) <= 1e-9 * (highest_ - lowest_)) {
      return {curve_(nearest), argument.slope != 0 ? curve_.prime(nearest) * argument.slope : 0};
    }
    if (!hold_) {
      throw OutOfRange(fmt::format("{} covers {} to {}, but is asked for {}; add rows, or set "
                                   "outside = \"hold\"",
                                   file_, lowest_, highest_, argument.value));
    }
    return curve_(nearest);
  }

  [[nodiscard]] std::span<const double> kinks(int /*input*/) const {
    return std::span(arguments_).subspan(1, arguments_.size() - 2);
  }

private:
  Table(const Settings& s, const std::vector<Sample>& samples)
      : file_(s.path("file")), hold_(s.text("outside") == "hold"),
        lowest_(samples.front().argument), highest_(samples.back().argument),
        arguments_(padded(samples, &Sample::argument)),
        curve_(std::vector(arguments_), padded(samples, &Sample::value)) {}

  std::string file_;
  bool hold_;
  double lowest_, highest_;
  std::vector<double> arguments_; ///< Padded.
  Curve curve_;
};

} // namespace

THERMOVEM_LAW(Table)
