// The maximum principle. A uniform level lies above the true solution if it lies above every
// prescribed value, and if at that level nothing would enter, neither inside nor on the boundary.
#include "framework/assembly/input_range.hpp"
#include "framework/support/team.hpp"
#include "simulation/checks/checks.hpp"
#include "simulation/measures/balances.hpp"
#include "spaces/nodal_space.hpp"
#include "spaces/quadrature.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// The overshoot that is let pass, as a share of the field's range: what a picture would not show.
constexpr double tolerated_overshoot = 0.02;
/// And as a share of its level, for the round-off and the solver's error in a uniform field.
constexpr double tolerated_noise = 1e-7;

struct NodalValue {
  double value;
  int cell, dof; ///< As the process that found it knows them.
  int finder = 0;
};

/// The lowest and the highest, away from the jumps of the prescribed values.
std::array<NodalValue, 2> nodal_extremes(const NodalSpace& space, std::span<const double> values) {
  const std::vector<char> singular = cells_at_jumps(space.discretisation(), space.index());
  const Domain& domain = space.discretisation().domain();
  const bool all_singular =
      !on_any(domain.team,
              std::ranges::any_of(domain.own_cells, [&](int cell) { return singular[cell] == 0; }));
  std::array<NodalValue, 2> extremes{{{INFINITY, 0, 0}, {-INFINITY, 0, 0}}};
  for (int cell = 0; cell < std::ssize(singular); ++cell) {
    if (domain.owns[cell] == 0 || !space.dofs().has_cell(cell) ||
        (singular[cell] != 0 && !all_singular)) {
      continue;
    }
    const std::span<const int> dofs = space.dofs().of_cell(cell);
    for (int node = 0; node < space.dofs().node_count(cell); ++node) {
      const double value = values[dofs[node]];
      if (dofs[node] < space.dofs().values_end() &&
          (value < extremes[0].value || value > extremes[1].value)) {
        const NodalValue here{value, cell, dofs[node]};
        extremes[0] = value < extremes[0].value ? here : extremes[0];
        extremes[1] = value > extremes[1].value ? here : extremes[1];
      }
    }
  }
  for (const int sign : {-1, 1}) {
    NodalValue& extreme = extremes[sign > 0 ? 1 : 0];
    extreme.finder = rank_of_max(domain.team, sign * extreme.value);
    extreme.value = sign * max_over(domain.team, sign * extreme.value);
  }
  return extremes;
}

/// Whether the data could take the field beyond `level`: above it for the sign 1, below for -1.
bool data_reach(Snapshot& snapshot, PhysicsTerms& terms, const NodalSpace& space, double level,
                double sign) {
  const auto is_beyond = [&](const auto& fixed) {
    return fixed.first < space.dofs().values_end() && sign * (fixed.second - level) > 0;
  };
  if (on_any(space.halo().team(), std::ranges::any_of(space.prescribed(), is_beyond))) {
    return true;
  }
  Equations& equations = snapshot.equations();
  Model& model = equations.setup().model;
  Expressions& e = model.expressions();
  std::vector<double> values = equations.values;
  space.set_constant(level, values);
  const State uniform{values, {}, 0};
  std::vector<Side> sides;
  for (const auto& [side, condition, part] : space.field().boundary) {
    if (condition->kind == Condition::Kind::natural) {
      sides.push_back(side);
    }
  }
  const auto has_positive_part = [&](Expression expression) {
    const Expression positive = e.apply(Operation::max, expression, e.constant(0));
    return equations.assembler().integral(space.index(), positive, uniform) > 0;
  };
  try {
    const Matrix loads = equations.assembler().loads(space.index(), uniform, sides);
    const Expression released = balance_terms(equations, terms, space.index()).released;
    if (std::any_of(loads.data, loads.data + loads.rows,
                    [&](double in) { return sign * in > 0; }) ||
        has_positive_part(e.multiply(e.constant(sign), released))) {
      return true;
    }
    // A flux that needs no gradient, such as a drift, can pile the scalar up.
    const Field& field = space.field();
    for (int axis = 0; !field.transport && axis < model.dimension(); ++axis) {
      std::vector<Expression> arguments = continuum_arguments(model, field.physics);
      remove_gradient(model, space.index(), arguments);
      if (has_positive_part(
              e.apply(Operation::abs,
                      terms.interior(field.physics, flux_row(field, 0, axis), arguments)))) {
        return true;
      }
    }
  } catch (const OutOfRange&) {
    return true; // The equation has no meaning at this level, so nothing can be concluded.
  }
  return false;
}

Position position_of(const NodalSpace& space, const NodalValue& extreme) {
  for (Side side{extreme.cell, 0};; ++side.index) {
    const SideNodes nodes(space, side);
    const auto node = std::ranges::find(nodes.dofs(), extreme.dof) - nodes.dofs().begin();
    if (node < nodes.size()) {
      return node < nodes.point_count() ? nodes.position(static_cast<int>(node))
                                        : space.geometry().middle(side).position;
    }
  }
}

void warn_of_overshoot(Snapshot& snapshot, const NodalSpace& space, const NodalValue& extreme,
                       bool in_time) {
  const Field& field = space.field();
  const Discretisation& discretisation = space.discretisation();
  const Team& team = discretisation.team();
  const Position where =
      position_from(team, extreme.finder,
                    team.rank() == extreme.finder ? position_of(space, extreme) : Position());
  const bool is_carried = field.transport && !field.transport->velocity.empty();
  const Setup& setup = snapshot.equations().setup();
  setup.monitor.warn(
      "range of " + field.name,
      {"out_of_bounds",
       fmt::format(
           "{} reaches {:.6g} {}{}, which its boundary values and sources do not allow. A "
           "layer is thinner than the cells there; refine or grade the mesh towards it{}{}.",
           field.name, extreme.value, discretisation.describe(where),
           in_time ? fmt::format(" at t = {:g}", setup.model.scope().time) : "",
           is_carried ? ", and do not switch upwinding off" : "",
           in_time ? ". If the values swing from step to step, shorten time.step" : "")});
}

} // namespace

void BoundsCheck::inspect(Snapshot& snapshot, PhysicsTerms& terms, bool in_time, bool is_seen) {
  const Discretisation& discretisation = snapshot.equations().discretisation();
  for (int field = 0; field < std::ssize(discretisation.model().fields()); ++field) {
    if (kind_of(discretisation.field(field)) != SpaceKind::scalar ||
        discretisation.field(field).swirl_of >= 0) {
      continue;
    }
    const NodalSpace& space = nodal_space(discretisation, field);
    const auto extremes = nodal_extremes(space, snapshot.state().values);
    const double range = std::max(extremes[1].value, reaches_[{field, 1}].justified) +
                         std::max(-extremes[0].value, reaches_[{field, -1}].justified);
    for (const int sign : {-1, 1}) {
      const NodalValue& extreme = extremes[sign > 0 ? 1 : 0];
      const double reached = sign * extreme.value;
      const double margin = tolerated_overshoot * range + tolerated_noise * std::abs(reached);
      Reach& reach = reaches_[{field, sign}];
      if (reached <= reach.justified + margin) {
        reach.steps_beyond = 0;
      } else if ((in_time && std::isinf(reach.justified)) ||
                 data_reach(snapshot, terms, space, sign * (reached - margin), sign)) {
        reach = {reached, 0};
      } else if (!in_time || ++reach.steps_beyond > 1) {
        // A single step may owe its rise to a source that has just been switched off.
        if (is_seen) {
          warn_of_overshoot(snapshot, space, extreme, in_time);
          reach.justified = INFINITY;
        }
      } else if (reached <= reach.justified + 2 * margin) {
        reach.justified = reached;
      }
    }
  }
}

} // namespace thermovem
