#include "framework/assembly/input_range.hpp"

#include "framework/names/range.hpp"

#include <algorithm>

namespace thermovem {
namespace {

Range range_of(const Parameter* declared) {
  static const Parameter unbounded;
  return Range(declared != nullptr ? *declared : unbounded);
}

} // namespace

int first_invalid(const double* values, int count, const Parameter* declared) {
  const auto valid = [range = range_of(declared)](double value) { return range.contains(value); };
  // Counting is vectorised; searching is not.
  if (std::count_if(values, values + count, valid) == count) {
    return count;
  }
  return static_cast<int>(std::find_if_not(values, values + count, valid) - values);
}

std::string describe_place(Position position, int dimension, const Named<double>& scalars) {
  std::string text = fmt::format("at ({:g}, {:g}{})", position.x, position.y,
                                 dimension == 3 ? fmt::format(", {:g}", position.z) : "");
  for (std::size_t i = 0; i < scalars.size(); ++i) {
    text +=
        fmt::format("{} {} = {:g}", i == 0 ? ", where" : ",", scalars[i].first, scalars[i].second);
  }
  return text;
}

void refuse_input(const Argument& input, double value, const std::string& place) {
  throw OutOfRange(fmt::format(
      "{}: {}: {} {}; change the formula or its law so that it holds there", input.source.origin,
      input.source.key, range_of(input.declared).complaint(value), place));
}

void require_valid(const Argument& input, std::span<const std::vector<double>> components,
                   std::span<const Location> points, int dimension) {
  const int count = static_cast<int>(points.size());
  for (const std::vector<double>& values : components) {
    if (const int bad = first_invalid(values.data(), count, input.declared); bad < count) {
      refuse_input(input, values[bad], describe_place(points[bad].position, dimension));
    }
  }
}

} // namespace thermovem
