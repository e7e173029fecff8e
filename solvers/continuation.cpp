#include "solvers/linear/vectors.hpp"
#include "solvers/steady.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// The path runs from 0 to 1, evenly in the logarithm if its ends have the same sign.
double value_at(const Continuation& path, double place) {
  if (place == 1) {
    return path.to;
  }
  return path.from * path.to > 0 ? path.from * std::pow(path.to / path.from, place)
                                 : std::lerp(path.from, path.to, place);
}

/// A factor of ten.
double first_stride(const Continuation& path) {
  return path.from * path.to > 0 ? 1 / std::abs(std::log10(path.to / path.from)) : 0.25;
}

} // namespace

int solve_by_continuation(Problem& problem, const Continuation& path, const Attempt& attempt) {
  Model& model = problem.setup().model;
  const double usual_stride = std::min(1.0, first_stride(path));
  const double shortest_stride = 2e-3 * usual_stride;
  double stride = usual_stride;
  const auto solve_at = [&](double place, bool starts_close) {
    model.set_parameter(path.parameter, value_at(path, place));
    // Short steps mean trouble, such as a fold, where a rough answer may be no answer.
    const double rough = rough_tolerance * std::min(1.0, 2 * stride / usual_stride);
    const double tolerance = place == 1 ? attempt.tolerance : std::max(attempt.tolerance, rough);
    return problem.solve(
        {tolerance, attempt.max_iterations, starts_close,
         fmt::format("{}{}{} = {:.4g}", attempt.stage, attempt.stage.empty() ? "" : ", ", path.name,
                     value_at(path, place))});
  };
  double place = path.from == path.to ? 1 : 0;
  int iterations = solve_at(place, false);
  std::vector<double> tangent(problem.values.size());
  while (place < 1) {
    const double next = place + 1.2 * stride >= 1 ? 1 : place + stride;
    const std::vector<double> reached = problem.values;
    add(next - place, tangent, problem.values);
    try {
      iterations = solve_at(next, true);
    } catch (const NotConverged& failure) {
      problem.values = reached;
      model.set_parameter(path.parameter, value_at(path, place));
      stride = 0.4 * (next - place);
      const bool at_the_limit =
          next == 1 && dynamic_cast<const OutOfIterations*>(&failure) != nullptr;
      if (stride < shortest_stride || at_the_limit) {
        throw NotConverged(fmt::format("{}. The continuation reached {} = {:.6g}", failure.what(),
                                       path.name, value_at(path, place)));
      }
      continue;
    }
    tangent = problem.values;
    add(-1, reached, tangent);
    scale(1 / (next - place), tangent);
    stride = std::max(shortest_stride, (next - place) * std::clamp(4.0 / iterations, 0.7, 1.5));
    place = next;
  }
  return iterations;
}

} // namespace thermovem
