#include "simulation/accuracy/assessment.hpp"

#include "framework/support/team.hpp"
#include "simulation/accuracy/selections.hpp"
#include "spaces/nodal_space.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {

Assessment::Assessment(MeshedCase& first, std::int64_t max_unknowns, Accuracy& accuracy)
    : rounds(first, max_unknowns), numbers_(first.quantities().numbers()),
      faceting_(find_faceting(first.mesh())), conditions_(conditions_across_cells(first)),
      accuracy_(accuracy) {}

double Assessment::size_of_whole(int number) const {
  double size = 0;
  for (int other = 0; other < count(); ++other) {
    if (numbers_[other].quantity == numbers_[number].quantity) {
      size = std::hypot(size, course(other).last().value);
    }
  }
  return size;
}

std::optional<Position> Assessment::jump_of(int number) const {
  const MeshedCase& solved = rounds.current();
  const std::set<std::string> used = solved.quantities().measures_in(number);
  std::vector<Position> places;
  for (const ReportedFlow& flow : solved.flows()) {
    const NodalSpace& space = nodal_space(solved.problem().discretisation(), flow.field);
    const auto jump = std::ranges::find_if(space.jumps(), [&](const NodalSpace::Jump& of) {
      return space.owns_jump(of) && used.contains(flow.name) && flow.lever(of.place) != 0 &&
             flow.sides.contains(of.halves[0].side) != flow.sides.contains(of.halves[1].side);
    });
    const bool is_found = jump != space.jumps().end();
    if (const Team& team = solved.team(); on_any(team, is_found)) {
      places.push_back(position_from(team, rank_of_max(team, is_found ? 1 : 0),
                                     is_found ? jump->place : Position()));
    }
  }
  // Two flows may cancel at a jump, and one component of a force may be spared by it.
  const Estimate& last = course(number).last();
  return places.size() == 1 && last.rough > 0.5 * last.remainder ? std::optional(places[0])
                                                                 : std::nullopt;
}

std::string Assessment::worst_place(int number) const {
  const std::vector<CellError>& cells = course(number).last().cells;
  const auto worst = std::ranges::max_element(cells, {}, &CellError::size) - cells.begin();
  const AnyMesh& mesh = rounds.current().mesh();
  return to_text(centroid_of(mesh, static_cast<int>(worst)), mesh.dimension());
}

bool Assessment::lacks_limit(int number) {
  const int dimension = rounds.current().mesh().dimension();
  if (const std::optional<Position> jump = jump_of(number)) {
    warn("corner", fmt::format("{} has no limit, and so no error estimate: the prescribed values "
                               "jump at {}, where the flux is infinite. Blend the two values over "
                               "the distance that they really take, or leave a gap between them.",
                               name(number), to_text(*jump, dimension)));
    return true;
  }
  if (course(number).drifts()) {
    warn("unresolved",
         fmt::format("{} seems to have no limit, and so has no error estimate: it still changes "
                     "by {:.2g} whenever the cells at {} are halved. Round the corner or smooth "
                     "the data there. If a thin layer is the cause, grade the mesh towards it.",
                     name(number), course(number).step(), worst_place(number)));
    return true;
  }
  return false;
}

std::vector<Warning> Assessment::give_up() {
  for (int number = 0; number < count(); ++number) {
    accuracy_.estimates.emplace_back(name(number), unbounded);
  }
  warn("unresolved",
       fmt::format("The errors could not be estimated, since the case has no solution at the next "
                   "order: {}. {}",
                   rounds.failure(),
                   rounds.obstacle() == Obstacle::memory
                       ? "Use a coarser mesh, or a machine with more memory."
                       : "The mesh is probably too coarse; refine it."));
  return warnings_;
}

std::vector<Warning> Assessment::conclude(std::span<const double> values) {
  double finest = unbounded;
  for (int number = 0; number < count(); ++number) {
    finest = std::min(finest, accuracy_.estimates[number].second / std::abs(values[number]));
  }
  // A quantity seldom changes by more than a few times the relative change of a radius.
  constexpr double unseen_share = 0.3;
  if (faceting_.misfit > unseen_share * std::max(finest, accuracy_.tolerance.value_or(0))) {
    const int dimension = rounds.current().mesh().dimension();
    warn("unresolved",
         fmt::format("The estimates leave out the error of the geometry. The mesh bends in many "
                     "small steps at {}; if it stands for a smooth shape, it misses that by about "
                     "{:.1g} of its radius, and the quantities may be off by as much. {}",
                     to_text(faceting_.place, dimension), faceting_.misfit,
                     dimension == 2 ? "Give the mesh curved edges of a high order."
                                    : "Give the first mesh smaller faces there."));
  }
  for (const std::string& key : conditions_) {
    warn("unresolved",
         fmt::format("The estimates leave out that the condition {} cuts through cells. It selects "
                     "whole cells or facets of the first mesh, and the results are for those. Let "
                     "the mesh follow the shape that you mean.",
                     key));
  }
  return warnings_;
}

} // namespace thermovem
