#include "framework/assembly/input_range.hpp"
#include "framework/assembly/sampler.hpp"
#include "simulation/state/first_state.hpp"
#include "simulation/state/free_motions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// Where a piece of a field's cells lies, unless it is the only one.
std::string place_of_piece(const Equations& equations, int field, const std::vector<char>& cells) {
  const Discretisation& discretisation = equations.discretisation();
  if (cells == discretisation.model().physics()[discretisation.field(field).physics].active) {
    return "";
  }
  const auto first = static_cast<int>(std::ranges::find(cells, 1) - cells.begin());
  return " in the piece of the mesh " +
         discretisation.describe(discretisation.geometry().origin(first));
}

/// With no wall to hold it, a steady swirl could have any rate of rigid rotation added.
void require_held_swirl(const Equations& equations, const Field& swirl) {
  const AnyMesh& mesh = equations.discretisation().mesh();
  if (std::ranges::none_of(swirl.boundary, [&](const BoundarySide& boundary) {
        return boundary.condition->kind == Condition::Kind::fixed &&
               !mesh.is_on_axis(facet_of(mesh, boundary.side));
      })) {
    equations.setup().model.physics()[swirl.physics].source.fail(
        "no boundary prescribes " + swirl.name +
        ", so the fluid could turn round the axis at any "
        "rate; give one a velocity or a swirl_velocity");
  }
}

void require_level(Equations& equations, int field, const std::vector<char>& cells) {
  const double present = equations.values[equations.discretisation().dofs(field).first()];
  const double shift = 0.01 * std::max(1.0, std::abs(present));
  const auto low = net_residual(equations, field, present, cells);
  const auto high = net_residual(equations, field, present + shift, cells);
  if (!low || !high) {
    return;
  }
  // Round-off is judged by what the same shift does at single nodes.
  const Space& space = equations.discretisation().space(field);
  const DofMap& map = space.dofs();
  const std::array physics{equations.setup().model.fields()[field].physics};
  std::vector<double> rough(equations.values.size());
  std::vector<double> response(rough.size());
  for (int dof = map.first(); dof < map.nodal_end(); ++dof) {
    rough[dof] = space.halo().key(dof - map.first()) % 2 == 0 ? 1 : 0;
  }
  equations.assembler().derivative(physics, {{field}, false}, {equations.values, {}, 0}, rough,
                                   response);
  if (std::abs(*high - *low) <=
      1e-13 * (shift * std::abs(space.product(rough, response)) + std::abs(*low))) {
    const Model& model = equations.setup().model;
    model.physics()[physics[0]].source.fail(fmt::format(
        "nothing fixes the level of {}{}, so the steady problem has no single solution; prescribe "
        "the temperature on some boundary, give one a transfer to an ambient temperature, or add "
        "[time]",
        model.fields()[field].name, place_of_piece(equations, field, cells)));
  }
}

/// An input that depends on a scalar must hold at the values that the boundary prescribes.
void require_valid_on_boundary(Equations& equations, const Physics& physics, const State& state,
                               int scalar) {
  Model& model = equations.setup().model;
  std::vector<Location> points;
  for (const auto& [side, condition, part] : model.fields()[scalar].boundary) {
    if (condition->kind == Condition::Kind::fixed && physics.active[side.cell] != 0) {
      // The polynomial on a face overshoots at its corners, where the data jump.
      if (model.dimension() == 3) {
        points.push_back(equations.discretisation().geometry().middle(side));
      }
      for (int end = 0; model.dimension() == 2 && end < 2; ++end) {
        points.push_back(equations.discretisation().geometry().point(side, end));
      }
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
      refuse_input(input, found[0][bad],
                   describe_place(points[bad].position, model.dimension(),
                                  {{model.fields()[scalar].name, found[1][bad]}}));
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

  if (const auto driven = driven_free_motion(equations)) {
    model.physics()[driven->first].source.fail(driven->second);
  }
  for (const int field : fields) {
    if (steady && model.fields()[field].swirl_of >= 0) {
      require_held_swirl(equations, model.fields()[field]);
    } else if (steady && kind_of(model.fields()[field]) == SpaceKind::scalar &&
               !inflow_level(equations, field)) {
      // An inflow would fix the level, but the fluid is still at rest here.
      for (const std::vector<char>& cells : loose_pieces(model.fields()[field])) {
        require_level(equations, field, cells);
      }
    }
  }
}

} // namespace thermovem
