#include "framework/assembly/input_range.hpp"
#include "framework/support/disjoint_sets.hpp"
#include "simulation/state/first_state.hpp"
#include "solvers/linear/vectors.hpp"
#include "spaces/flow/rigid_motion.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// Cells of a field that are joined to each other and to no others.
struct LoosePiece {
  std::vector<char> cells;
  std::vector<BoundarySide> sides;
  std::string where; ///< Empty if it is the only piece.
};

/// The pieces on whose boundary the field is nowhere prescribed.
std::vector<LoosePiece> loose_pieces(Equations& equations, int field) {
  const Field& unknown = equations.discretisation().field(field);
  const Topology& topology = *unknown.topology;
  DisjointSets joined(topology.cell_count());
  for (int facet = 0; facet < topology.facet_count(); ++facet) {
    if (const auto [side, opposite] = topology.sides(facet); opposite.cell >= 0) {
      joined.join(side.cell, opposite.cell);
    }
  }
  std::map<int, LoosePiece> pieces;
  for (const BoundarySide& boundary : unknown.boundary) {
    pieces[joined.find(boundary.side.cell)].sides.push_back(boundary);
  }
  std::vector<LoosePiece> loose;
  for (auto& [root, piece] : pieces) {
    if (std::ranges::any_of(piece.sides, [](auto& side) {
          return side.condition->kind == Condition::Kind::fixed;
        })) {
      continue;
    }
    for (int cell = 0; cell < topology.cell_count(); ++cell) {
      piece.cells.push_back(joined.find(cell) == root ? 1 : 0);
    }
    if (pieces.size() > 1) {
      piece.where = " in the piece of the mesh " +
                    describe_place(equations.discretisation().geometry().origin(root), {});
    }
    loose.push_back(std::move(piece));
  }
  return loose;
}

void require_level(Equations& equations, int field, const LoosePiece& piece) {
  const double present = equations.values[equations.discretisation().dofs(field).first()];
  const double shift = 0.01 * std::max(1.0, std::abs(present));
  const auto low = net_residual(equations, field, present, piece.cells);
  const auto high = net_residual(equations, field, present + shift, piece.cells);
  if (!low || !high) {
    return;
  }
  // Round-off is judged by what the same shift does at single nodes.
  const DofMap& map = equations.discretisation().dofs(field);
  const std::array physics{equations.setup().model.fields()[field].physics};
  std::vector<double> rough(equations.values.size());
  std::vector<double> response(rough.size());
  for (int dof = map.first(); dof < map.nodal_end(); dof += 2) {
    rough[dof] = 1;
  }
  equations.assembler().derivative(physics, {{field}, false}, {equations.values, {}, 0}, rough,
                                   response);
  if (std::abs(*high - *low) <=
      1e-13 * (shift * std::abs(inner_product(rough, response)) + std::abs(*low))) {
    const Model& model = equations.setup().model;
    model.physics()[physics[0]].source.fail(fmt::format(
        "nothing fixes the level of {}{}, so the steady problem has no single solution; prescribe "
        "the temperature on some boundary, give one a transfer to an ambient temperature, or add "
        "[time]",
        model.fields()[field].name, piece.where));
  }
}

/// A drag, a wall friction or an inertia may hold what the walls do not.
void require_no_rigid_motion(Equations& equations, int field, const LoosePiece& piece,
                             bool steady) {
  const std::optional<RigidMotion> motion =
      unresisted_motion(velocity_space(equations.discretisation(), field), piece.sides);
  if (!motion) {
    return;
  }
  const Model& model = equations.setup().model;
  const std::array physics{model.fields()[field].physics};
  const DofMap& map = equations.discretisation().dofs(field);
  std::vector<double> at_rest = equations.values;
  std::fill(&at_rest[map.first()], at_rest.data() + map.end(), 0);
  const auto energy = [&](const std::vector<double>& direction, double rate_factor) {
    std::vector<double> response(direction.size());
    equations.assembler().derivative(physics, {{field}, true}, {at_rest, {}, rate_factor},
                                     direction, response);
    return inner_product(direction, response);
  };
  std::vector<double> rigid(at_rest.size());
  equations.discretisation().space(field).interpolate(
      [&](std::span<const CellPoint> points) {
        PointValues values(dimension);
        for (const CellPoint& point : points) {
          const Point velocity =
              piece.cells[point.cell] != 0 ? motion->at(point.position) : Point{};
          values[0].push_back(velocity.x);
          values[1].push_back(velocity.y);
        }
        return values;
      },
      rigid);
  std::vector<double> rough = rigid;
  for (int dof = map.first(); dof < map.end(); dof += 3) {
    rough[dof] = 0;
  }
  if (std::abs(energy(rigid, steady ? 0 : 1e30)) <= 1e-11 * std::abs(energy(rough, 0))) {
    const bool turns = std::abs(motion->spin) *
                           equations.discretisation().geometry().path(piece.sides[0].side).chord() >
                       1e-9;
    model.physics()[physics[0]].source.fail(fmt::format(
        "the slip and open boundaries leave a rigid motion free{}: the fluid can {} as a whole, so "
        "there is no single solution; prescribe the velocity on some boundary",
        piece.where, turns ? "rotate" : "slide"));
  }
}

/// An input that depends on a scalar must hold at the values that the boundary prescribes.
void require_valid_on_boundary(Equations& equations, const Physics& physics, const State& state,
                               int scalar) {
  Model& model = equations.setup().model;
  std::vector<CellPoint> points;
  for (const auto& [side, condition, part] : model.fields()[scalar].boundary) {
    if (condition->kind == Condition::Kind::fixed && physics.active[side.cell] != 0) {
      points.push_back(equations.discretisation().geometry().point(side, 0));
      points.push_back(equations.discretisation().geometry().point(side, 1));
    }
  }
  const Variable value{Variable::Kind::field, scalar};
  for (const Argument& input : physics.arguments) {
    const std::array formulas{input.expression, model.expressions().variable(value)};
    if (input.declared == nullptr || !(input.declared->lower || input.declared->upper) ||
        std::ranges::count(model.expressions().variables({&input.expression, 1}), value) == 0) {
      continue;
    }
    const PointValues found = Sampler(equations.discretisation(), formulas, Sampler::Ranges::refuse)
                                  .anywhere(state, points);
    if (const int bad =
            first_invalid(found[0].data(), static_cast<int>(points.size()), input.declared);
        bad < std::ssize(points)) {
      refuse_input(
          input, found[0][bad],
          describe_place(points[bad].position, {{model.fields()[scalar].name, found[1][bad]}}));
    }
  }
}

} // namespace

void require_well_posed(Equations& equations, bool steady) {
  const Model& model = equations.setup().model;
  const std::vector<int> fields = fields_of(model, equations.setup().sweep_order);
  std::vector<double> scratch = equations.values;
  for (const int field : fields) {
    if (kind_of(model.fields()[field]) == SpaceKind::scalar) {
      equations.impose(field, scratch);
    } else {
      equations.discretisation().space(field).update_boundary({equations.values, {}, 0});
    }
  }
  for (const int field : fields) {
    for (const Physics& physics : model.physics()) {
      if (kind_of(model.fields()[field]) == SpaceKind::scalar) {
        require_valid_on_boundary(equations, physics, {scratch, {}, 0}, field);
      }
    }
  }
  equations.assembler().residual(equations.setup().sweep_order, {equations.values, {}, 0}, scratch);

  for (const int field : fields) {
    for (const LoosePiece& piece : loose_pieces(equations, field)) {
      if (kind_of(model.fields()[field]) == SpaceKind::velocity) {
        require_no_rigid_motion(equations, field, piece, steady);
      } else if (steady) {
        require_level(equations, field, piece);
      }
    }
  }
}

} // namespace thermovem
