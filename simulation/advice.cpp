#include "simulation/advice.hpp"

#include "simulation/checks/inflow.hpp"
#include "spaces/families.hpp"

#include <algorithm>
#include <iterator>

namespace thermovem {
namespace {

/// Whether more iterations would probably have been enough: there were too few to tell, or the
/// changes of the last ones were the smallest of the solve.
bool was_on_its_way(const std::vector<Iteration>& history) {
  constexpr int too_few = 30; // The opening sweeps and a few steps of Newton's method.
  constexpr double clear_gain = 0.5;
  const int count = history.empty() ? 0 : history.back().number;
  if (count < too_few || count > std::ssize(history)) {
    return true;
  }
  const auto change = [](const Iteration& iteration) {
    return std::ranges::max(iteration.updates, {}, &Named<double>::value_type::second).second;
  };
  const auto solve = std::span(history).last(count);
  const auto earlier = solve.first(count - count / 4);
  return change(solve.back()) < clear_gain * change(std::ranges::min(earlier, {}, change));
}

std::vector<std::string> likely_causes(Problem& problem, PhysicsTerms& terms) {
  Snapshot snapshot(problem);
  std::vector<std::string> causes = describe_blind_inflows(snapshot, terms);
  std::ranges::move(describe_backflows(snapshot), std::back_inserter(causes));
  return causes;
}

/// For an iteration that has lost its way.
std::vector<std::string> remedies(Problem& problem, const Controls& controls,
                                  const Settings& solver) {
  const bool has_flow = std::ranges::any_of(problem.setup().model.fields(), [](const Field& field) {
    return kind_of(field) == SpaceKind::velocity;
  });
  if (solver.text("coupling") != "newton") {
    return {"solver.coupling = \"newton\", which has several strategies"};
  }
  std::vector<std::string> list;
  if (problem.trouble() == Trouble::out_of_range) {
    list.emplace_back("a law or an input that holds over a wider range");
  }
  if (controls.time) {
    // The step has been cut already.
    list.emplace_back(has_flow ? "a finer mesh" : "an earlier time.end, if the solution runs away");
    return list;
  }
  if (!controls.steady.continuation) {
    list.emplace_back(has_flow ? "solver.continuation in the parameter that drives the flow"
                               : "solver.continuation in the strength of a source or a load");
  }
  list.emplace_back(has_flow ? "a finer mesh" : "an [initial] state nearer to the solution");
  list.emplace_back("[time], since there may be no steady state");
  return list;
}

std::string one_of(const std::vector<std::string>& list) {
  std::string text;
  for (std::size_t i = 0; i < list.size(); ++i) {
    text += (i == 0 ? "" : (i + 1 == list.size() ? ", or " : ", ")) + list[i];
  }
  return text;
}

} // namespace

std::string advice(Problem& problem, PhysicsTerms& terms, const Controls& controls,
                   const Settings& solver) {
  const Trouble trouble = problem.trouble();
  if (trouble == Trouble::none || trouble == Trouble::inexact_solver) {
    return ""; // Those failures name their own remedy.
  }
  std::string text;
  for (const std::string& cause : likely_causes(problem, terms)) {
    text += ". " + cause;
  }
  if (trouble == Trouble::out_of_iterations &&
      was_on_its_way(problem.setup().monitor.summary().history)) {
    return text + ". Try a larger solver.max_iterations";
  }
  if (!text.empty()) {
    return text;
  }
  if (trouble == Trouble::singular) {
    return ". Check that the boundary conditions fix every field in every piece of the mesh, and "
           "that no coefficient vanishes";
  }
  return ". Try " + one_of(remedies(problem, controls, solver));
}

} // namespace thermovem
