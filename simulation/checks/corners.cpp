// Where prescribed values jump, the flux is as one over the distance from the vertex. The flow
// through either side then has no limit: it grows by the same amount whenever the cells are halved.
#include "framework/assembly/input_range.hpp"
#include "framework/support/team.hpp"
#include "simulation/checks/checks.hpp"
#include "spaces/nodal_space.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace thermovem {
namespace {

/// That amount at a right angle, over the diffusivity and the jump.
constexpr double growth_per_halving = 2 * std::numbers::ln2 / std::numbers::pi;
/// As a share of the flow. Ten halvings, from a coarse mesh to a real edge's radius, then change
/// it by less than a twentieth.
constexpr double tolerated_growth = 0.005;

} // namespace

std::vector<char> cells_at_jumps(const Discretisation& discretisation, int field) {
  const NodalSpace& space = nodal_space(discretisation, field);
  std::vector<char> cells(discretisation.mesh().cell_count());
  if (space.jumps().empty()) {
    return cells;
  }
  std::vector<char> is_at_jump(space.dofs().end());
  for (const NodalSpace::Jump& jump : space.jumps()) {
    for (const int node : jump.nodes) {
      is_at_jump[node] = 1;
    }
  }
  for (const int cell : discretisation.domain().own_cells) {
    for (const int dof : space.dofs().of_cell(cell)) {
      cells[cell] = std::max(cells[cell], is_at_jump[dof]);
    }
  }
  return cells;
}

void check_corners(Snapshot& snapshot, PhysicsTerms& terms, std::span<const ReportedFlow> flows,
                   const Summary& summary) {
  const Discretisation& discretisation = snapshot.equations().discretisation();
  for (const ReportedFlow& flow : flows) {
    const Field& field = discretisation.field(flow.field);
    std::vector<Location> points;
    std::vector<double> sizes;
    const NodalSpace& space = nodal_space(discretisation, flow.field);
    for (const NodalSpace::Jump& jump : space.jumps()) {
      // What one side gains the other loses, so their sum does have a limit.
      if (space.owns_jump(jump) &&
          flow.sides.contains(jump.halves[0].side) != flow.sides.contains(jump.halves[1].side)) {
        points.push_back({jump.halves[0].side.cell, jump.halves[0].side.index, jump.place});
        sizes.push_back(jump.size() * jump.extent * flow.lever(points.back().position));
      }
    }
    const Team& team = discretisation.team();
    if (!on_any(team, !points.empty())) {
      continue;
    }
    const Expression diffusivity = terms.interior(
        field.physics, field.result, continuum_arguments(discretisation.model(), field.physics));
    PointValues found;
    team.together([&] {
      found = Sampler(discretisation, {&diffusivity, 1}).at(snapshot.state(), points);
    });
    std::ranges::transform(sizes, found[0], sizes.begin(), std::multiplies());
    const auto worst = std::ranges::max_element(sizes);
    const double own_worst = sizes.empty() ? -1 : *worst;
    const Position place =
        position_from(team, rank_of_max(team, own_worst),
                      sizes.empty() ? Position() : points[worst - sizes.begin()].position);
    double reported = 0;
    for (const auto& [name, components] : summary.quantities) {
      for (const double component : components) {
        reported = name == flow.name ? std::hypot(reported, component) : reported;
      }
    }
    // The edges of polyhedra along a jump are pieces of one line.
    const double size = discretisation.dimension() == 2
                            ? max_over(team, own_worst)
                            : sum_over(team, std::reduce(sizes.begin(), sizes.end()));
    if (const double growth = growth_per_halving * size; growth > tolerated_growth * reported) {
      snapshot.equations().setup().monitor.warn(
          "corner of " + flow.name,
          {"corner",
           fmt::format(
               "The prescribed {} jumps {}, where the flux is infinite. So {} has no limit: "
               "it changes by about {:.2g} whenever the cells there are halved. Blend the "
               "two values over the distance that they really take, or leave a gap between "
               "them.",
               field.name, discretisation.describe(place), flow.name, growth)});
    }
  }
}

} // namespace thermovem
