#include "simulation/state/free_motions.hpp"

#include "framework/support/disjoint_sets.hpp"
#include "solvers/linear/vectors.hpp"
#include "spaces/flow/velocity_space.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// As a state vector that meets the slip walls.
std::vector<double> rigid_state(const VelocitySpace& space, const RigidMotion& motion,
                                std::span<const char> cells) {
  std::vector<double> values(space.discretisation().size());
  const auto velocities = [&](std::span<const Location> points) {
    PointValues components(space.dofs().components());
    for (const Location& point : points) {
      const Position velocity = cells[point.cell] != 0 ? motion.at(point.position) : Position();
      for (int c = 0; c < std::ssize(components); ++c) {
        components[c].push_back(velocity[c]);
      }
    }
    return components;
  };
  space.interpolate(velocities, values);
  return values;
}

/// The work of the forces on a motion, as a share of what they would do if all acted in one sense.
double share_of_work(const Space& space, std::span<const double> forces,
                     std::span<const double> motion) {
  // A motion at right angles to all the forces still has round-off along them.
  constexpr double round_off = 1e-9;
  double gross = space.halo().total(
      [&](int i) { return std::abs(space.part(forces)[i] * space.part(motion)[i]); });
  const double squared_forces = space.product(forces, forces);
  gross += round_off * std::sqrt(squared_forces * space.product(motion, motion));
  return gross > 0 ? std::abs(space.product(forces, motion)) / gross : 0;
}

/// A drag, a wall friction or an inertia may hold what the walls do not.
bool is_resisted(Equations& equations, int field, const std::vector<double>& rigid, bool steady) {
  const std::array physics{equations.discretisation().field(field).physics};
  const Space& space = equations.discretisation().space(field);
  const DofMap& map = space.dofs();
  std::vector<double> at_rest = equations.values;
  std::fill(&at_rest[map.first()], at_rest.data() + map.end(), 0);
  const auto energy = [&](const std::vector<double>& direction, double rate_factor) {
    std::vector<double> response(direction.size());
    equations.assembler().derivative(physics, {{field}, true}, {at_rest, {}, rate_factor},
                                     direction, response);
    return std::abs(space.product(direction, response));
  };
  std::vector<double> rough = rigid;
  for (int i = 0; i < space.halo().size(); ++i) {
    space.part(rough)[i] *= space.halo().key(i) % (map.components() + 1) == 0 ? 0 : 1;
  }
  constexpr double round_off = 1e-11;
  constexpr double shortest_step = 1e-30; // At this, any inertia shows.
  const double noise = round_off * energy(rough, 0);
  if (energy(rigid, steady ? 0 : 1 / shortest_step) > noise) {
    return true;
  }
  // A quadratic drag, or the loss at an opening, shows only at a finite speed.
  std::vector<double> resting(rigid.size());
  std::vector<double> moving(rigid.size());
  equations.assembler().residual(physics, {at_rest, {}, 0}, resting);
  add(1, rigid, at_rest);
  equations.assembler().residual(physics, {at_rest, {}, 0}, moving);
  add(-1, resting, moving);
  constexpr double opposing = 0.1; // A centrifugal force does far less, even on a coarse mesh.
  const double work = std::abs(space.product(moving, rigid));
  const double squared_loads = space.product(resting, resting);
  return share_of_work(space, moving, rigid) > opposing &&
         work > noise + round_off * std::sqrt(squared_loads * space.product(rigid, rigid));
}

} // namespace

std::vector<std::vector<char>> loose_pieces(const Field& field) {
  const Topology& topology = *field.topology;
  DisjointSets joined(topology.cell_count());
  for (int facet = 0; facet < topology.facet_count(); ++facet) {
    if (const auto [side, opposite] = topology.sides(facet); opposite.cell >= 0) {
      joined.join(side.cell, opposite.cell);
    }
  }
  for (const auto& [side, other] : field.contacts) {
    joined.join(side.cell, other.cell);
  }
  std::set<int> held;
  for (const BoundarySide& boundary : field.boundary) {
    if (boundary.condition->kind == Condition::Kind::fixed) {
      held.insert(joined.find(boundary.side.cell));
    }
  }
  std::map<int, std::size_t> places;
  std::vector<std::vector<char>> pieces;
  for (int cell = 0; cell < topology.cell_count(); ++cell) {
    if (topology.has_cell(cell) && !held.contains(joined.find(cell))) {
      const auto [place, is_new] = places.try_emplace(joined.find(cell), pieces.size());
      (is_new ? pieces.emplace_back(topology.cell_count()) : pieces[place->second])[cell] = 1;
    }
  }
  return pieces;
}

void remove_free_motions(Equations& equations, bool steady) {
  const Model& model = equations.setup().model;
  for (const int pressure : multipliers_of(model, equations.setup().sweep_order)) {
    const int field = model.fields()[pressure].owner;
    auto& space = dynamic_cast<VelocitySpace&>(equations.discretisation().space(field));
    if (!space.free_motions().motions().empty()) {
      continue;
    }
    for (const std::vector<char>& cells : loose_pieces(space.field())) {
      for (const RigidMotion& motion : unresisted_motions(space, cells)) {
        if (std::vector<double> rigid = rigid_state(space, motion, cells);
            !is_resisted(equations, field, rigid, steady)) {
          space.free_motions().add(space, std::move(rigid));
          equations.setup().monitor.notice_once(
              "nothing keeps " + space.field().name +
              " from moving as a rigid body, so the solution is the one without that motion");
        }
      }
    }
  }
}

std::optional<std::pair<int, std::string>> driven_free_motion(Equations& equations) {
  constexpr double tolerated_share = 1e-3; // Quadrature leaves less.
  const Discretisation& discretisation = equations.discretisation();
  for (const int pressure : multipliers_of(discretisation.model(), equations.setup().sweep_order)) {
    const VelocitySpace& space =
        velocity_space(discretisation, discretisation.field(pressure).owner);
    for (const std::vector<double>& motion : space.free_motions().motions()) {
      // At rest and with no pressure, the residual is that of the loads alone.
      std::vector<double> values = equations.values;
      std::fill(&values[space.dofs().first()], values.data() + discretisation.dofs(pressure).end(),
                0);
      std::vector<double> loads(values.size());
      equations.assembler().residual({&space.field().physics, 1}, {values, {}, 0}, loads);
      if (share_of_work(space, loads, motion) > tolerated_share) {
        return std::pair(
            space.field().physics,
            "the slip, open and periodic boundaries leave a rigid motion free, and the "
            "loads drive it: the fluid would slide or rotate ever faster, so there is "
            "no solution; prescribe the velocity on some boundary, or balance the loads");
      }
    }
  }
  return std::nullopt;
}

} // namespace thermovem
