// Puts a stored state into equations that may have another mesh or order.
#include "framework/assembly/input_range.hpp"
#include "framework/dense/matrix_vector.hpp"
#include "framework/kernel/mesh/any_locator.hpp"
#include "framework/kernel/mesh/connect.hpp"
#include "simulation/state/state_file.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

using StoredField = StoredState::StoredField;

bool has_same_layout(const StoredState& state, const StoredField& stored,
                     const Discretisation& discretisation, int field) {
  const ShapedMesh& mesh = *discretisation.mesh().plane();
  bool same = state.radial == mesh.radial.value_or(-1) && state.arcs.size() == mesh.arcs.size() &&
              state.order == discretisation.order() && state.cell_start == mesh.cell_start &&
              state.cell_vertices == mesh.cell_vertices &&
              std::ranges::equal(state.vertices, mesh.vertices, [](Point a, Point b) {
                return length(a - b) <= 1e-13 * length(a);
              });
  for (int cell = 0; same && cell < mesh.cell_count(); ++cell) {
    same = stored.start[cell + 1] - stored.start[cell] ==
           std::ssize(discretisation.dofs(field).of_cell(cell));
  }
  return same;
}

void scatter(const std::vector<double>& from, const Discretisation& discretisation, int field,
             std::vector<double>& to) {
  auto next = from.begin();
  for (int cell = 0; cell < discretisation.mesh().cell_count(); ++cell) {
    for (const int dof : discretisation.dofs(field).of_cell(cell)) {
      to[dof] = *next++;
    }
  }
}

/// A stored scalar or velocity as a function: in each of its cells, its L2 projection.
class StoredFunction {
public:
  StoredFunction(const StoredState& state, const StoredField& field, const AnyMesh& target)
      : target_(target), state_(state), field_(field), method_(state.order),
        layout_(projection_layout(SpaceKind{field.kind}, state.order, 2)) {
    std::vector<int> start{0};
    std::vector<int> corners;
    for (int cell = 0; cell + 1 < std::ssize(field.start); ++cell) {
      if (field.start[cell + 1] > field.start[cell]) {
        stored_cells_.push_back(cell);
        corners.insert(corners.end(), &state.cell_vertices[state.cell_start[cell]],
                       state.cell_vertices.data() + state.cell_start[cell + 1]);
        start.push_back(static_cast<int>(corners.size()));
      }
    }
    if (stored_cells_.empty()) {
      throw InputError(state.origin + ": holds no values of " + field.name +
                       "; run without --restart");
    }
    ShapedMesh plane{connect_cells(state.vertices, start, corners), {}, {}, {}};
    plane.radial = state.radial < 0 ? std::nullopt : std::optional(state.radial);
    restore_arcs(plane);
    mesh_ = std::move(plane);
    geometry_.emplace(mesh_, method_.arc_nodes());
    locator_.emplace(mesh_);
    pieces_.resize(stored_cells_.size());
  }

  PointValues operator()(std::span<const Location> points) {
    PointValues values(layout_.components);
    for (const Location& point : points) {
      const Location found = locator_->nearest(target_, point);
      const Piece& piece = piece_of(found.cell);
      // Two meshes of a curved outline differ by less than a cell.
      if (length(found.position - point.position) > piece.width) {
        throw InputError(state_.origin + ": does not match the case: its " + field_.name +
                         " does not reach the point " +
                         describe_place(point.position, target_.dimension()) +
                         "; restart from a run on the same domain");
      }
      const Position offset = found.position - geometry_->origin(found.cell);
      tabulate_monomials(piece.frame, std::span(&offset, 1), state_.order, monomials_);
      for (int c = 0; c < layout_.components; ++c) {
        add_product(1, piece.coefficients.row_range(c, 1), monomials_.data,
                    &values[c].emplace_back());
      }
    }
    return values;
  }

private:
  struct Piece {
    Polynomials frame;
    double width = 0;
    Matrix coefficients; ///< Of the monomials; a row for each component.
  };

  /// The field may have only some of the stored cells, so arcs are found by their ends.
  void restore_arcs(ShapedMesh& mesh) const {
    std::map<std::array<int, 2>, Bulge> by_ends;
    for (const auto& [corner, bulge] : state_.arcs) {
      const auto next_cell = std::ranges::upper_bound(state_.cell_start, corner);
      const int next = corner + 1 == *next_cell ? *(next_cell - 1) : corner + 1;
      by_ends[{state_.cell_vertices[corner], state_.cell_vertices[next]}] = bulge;
      by_ends[{state_.cell_vertices[next], state_.cell_vertices[corner]}] = reversed(bulge);
    }
    for (int edge = 0; edge < std::ssize(mesh.edges) && !by_ends.empty(); ++edge) {
      if (const auto arc = by_ends.find(mesh.edges[edge].vertices); arc != by_ends.end()) {
        mesh.arcs[edge] = arc->second;
      }
    }
  }

  const Piece& piece_of(int cell) {
    Piece& piece = pieces_[cell];
    if (piece.width == 0) {
      const Shape shape = method_.make_shape(geometry_->outline(cell), {1U << layout_.element});
      const View projections = shape.elements[layout_.element].projections;
      const Matrix all =
          View{&field_.values[field_.start[stored_cells_[cell]]], 1, projections.rows, 0} *
          projections;
      piece = {{shape.dimension, shape.measure, shape.centre, shape.whitening, {}},
               0.5 * geometry_->width(cell),
               View{all.data, layout_.components, shape.basis.rows, layout_.per_component()} *
                   shape.basis};
    }
    return piece;
  }

  const AnyMesh& target_; ///< The mesh whose points it is asked about.
  const StoredState& state_;
  const StoredField& field_;
  VirtualElements method_;
  ProjectionLayout layout_;
  AnyMesh mesh_;
  std::optional<Geometry> geometry_;
  std::vector<int> stored_cells_;
  std::optional<AnyLocator> locator_;
  std::vector<Piece> pieces_;
  Matrix monomials_;
};

} // namespace

Clock restore_state(const StoredState& state, Equations& equations,
                    const std::vector<int>& optional) {
  const Discretisation& discretisation = equations.discretisation();
  const std::vector<Field>& fields = discretisation.model().fields();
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
      scatter(stored->values, discretisation, index, values);
      has_rates = has_rates && !stored->rates.empty();
      if (has_rates) {
        scatter(stored->rates, discretisation, index, clock.rates);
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
