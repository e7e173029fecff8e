// Puts a stored state into equations that may have another mesh or order.
#include "framework/support/team.hpp"
#include "simulation/state/stored_function.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

using StoredField = StoredState::StoredField;

bool has_same_mesh(const StoredState& state, const AnyMesh& mesh) {
  const auto is_near = [](Position a, Position b) { return length(a - b) <= 1e-13 * length(a); };
  if (const SolidMesh* solid = mesh.solid()) {
    const auto is_same = [](const IndexLists& a, const IndexLists& b) {
      return a.start == b.start && a.items == b.items;
    };
    return is_same(state.solid.faces, solid->faces) &&
           is_same(state.solid.cell_faces, solid->cell_faces) &&
           std::ranges::equal(state.solid.vertices, solid->vertices, is_near);
  }
  const ShapedMesh& plane = *mesh.plane();
  return state.radial == plane.radial.value_or(-1) && state.arcs.size() == plane.arcs.size() &&
         state.cell_start == plane.cell_start && state.cell_vertices == plane.cell_vertices &&
         std::ranges::equal(state.vertices, plane.vertices, is_near);
}

void check_dimensions(const StoredState& state, int dimension) {
  if (state.dimension() > dimension) {
    throw InputError(
        state.origin +
        ": does not match the case: it is 3D, and the case is 2D; run without --restart");
  }
  // The history and the integrals of a plane run are those of a unit depth, and cannot be
  // continued.
  if (state.dimension() < dimension && (state.radial >= 0 || state.step_number > 0)) {
    throw InputError(state.origin +
                     ": does not match the case: a 3D case can start from a 2D run only if that is "
                     "steady and has no axis; run without --restart");
  }
}

bool has_same_layout(const StoredState& state, const StoredField& stored,
                     const Discretisation& discretisation, int field) {
  const AnyMesh& mesh = discretisation.mesh();
  bool same = state.order == discretisation.order() && has_same_mesh(state, mesh);
  for (int cell = 0; same && cell < mesh.cell_count(); ++cell) {
    const int count = stored.start[cell + 1] - stored.start[cell];
    same = discretisation.domain().owns[cell] == 0 ||
           count == std::ssize(discretisation.dofs(field).of_cell(cell));
  }
  return !on_any(discretisation.team(), !same);
}

/// `from` has the stored field's values or rates.
void scatter(const StoredField& stored, const std::vector<double>& from,
             const Discretisation& discretisation, int field, std::vector<double>& to) {
  for (const int cell : discretisation.domain().held_cells) {
    auto next = from.begin() + stored.start[cell];
    for (const int dof : discretisation.dofs(field).of_cell(cell)) {
      to[dof] = *next++;
    }
  }
  discretisation.space(field).spread(to);
}

} // namespace

Clock restore_state(const StoredState& state, Equations& equations,
                    const std::vector<int>& optional) {
  const Discretisation& discretisation = equations.discretisation();
  const std::vector<Field>& fields = discretisation.model().fields();
  check_dimensions(state, discretisation.mesh().dimension());
  Clock clock{state.step_number, state.time, state.next_step,
              std::vector<double>(equations.values.size())};
  std::vector<double> values = equations.values;
  bool has_rates = true;
  for (int index = 0; index < std::ssize(fields); ++index) {
    const Field& field = fields[index];
    const auto stored = std::ranges::find(state.fields, field.name, &StoredField::name);
    if (stored == state.fields.end() || stored->kind != field.family) {
      if (field.is_unknown() && std::ranges::count(optional, index) == 0) {
        throw InputError(state.origin + ": does not match the case: it has no " +
                         (field.components > 1 ? "velocity " : "scalar ") + field.name + "; give " +
                         field.name + " in [initial], or restart from a run with the same physics");
      }
      has_rates = has_rates && !field.is_unknown() && field.role != Field::Role::memory;
    } else if (has_same_layout(state, *stored, discretisation, index)) {
      scatter(*stored, stored->values, discretisation, index, values);
      has_rates = has_rates && !stored->rates.empty();
      if (has_rates) {
        scatter(*stored, stored->rates, discretisation, index, clock.rates);
      }
    } else if (field.is_unknown()) {
      StoredFunction function(state, *stored, discretisation.mesh());
      discretisation.space(index).interpolate(std::ref(function), values);
      has_rates = false;
    }
  }
  if (!has_rates) {
    clock.rates.clear();
  }
  equations.values = std::move(values);
  if (!has_rates) {
    equations.update_memories();
  }
  return clock;
}

} // namespace thermovem
