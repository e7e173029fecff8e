// Puts a stored state into equations that may have another mesh or order.
#include "framework/assembly/input_range.hpp"
#include "framework/dense/matrix_vector.hpp"
#include "framework/kernel/mesh/any_locator.hpp"
#include "framework/kernel/mesh/connect.hpp"
#include "framework/support/team.hpp"
#include "simulation/state/state_file.hpp"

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

/// A stored scalar or velocity as a function: in each of its cells, its L2 projection.
class StoredFunction {
public:
  StoredFunction(const StoredState& state, const StoredField& field, const AnyMesh& target)
      : target_(target), state_(state), field_(field), method_(state.order),
        layout_(projection_layout(SpaceKind{field.kind}, state.order, state.dimension())) {
    for (int cell = 0; cell + 1 < std::ssize(field.start); ++cell) {
      if (field.start[cell + 1] > field.start[cell]) {
        stored_cells_.push_back(cell);
      }
    }
    if (stored_cells_.empty()) {
      throw InputError(state.origin + ": holds no values of " + field.name +
                       "; run without --restart");
    }
    mesh_ = state.dimension() == 2 ? AnyMesh(polygons()) : AnyMesh(polyhedra());
    geometry_.emplace(mesh_, method_.arc_nodes());
    locator_.emplace(mesh_);
    pieces_.resize(stored_cells_.size());
  }

  PointValues operator()(std::span<const Location> points) {
    // A plane velocity has no component along z.
    PointValues values(layout_.components > 1 ? target_.dimension() : 1,
                       std::vector<double>(points.size()));
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Location& point = points[i];
      const Location found = find(point);
      const Piece& piece = piece_of(found.cell);
      const Position miss = found.position - point.position;
      // Two meshes of a curved outline differ by less than a cell.
      if (length(state_.dimension() == 2 ? miss.in_plane() : miss) > piece.width) {
        throw InputError(state_.origin + ": does not match the case: its " + field_.name +
                         " does not reach the point " +
                         describe_place(point.position, target_.dimension()) +
                         "; restart from a run on the same domain");
      }
      const Position offset = found.position - geometry_->origin(found.cell);
      tabulate_monomials(piece.frame, std::span(&offset, 1), state_.order, monomials_);
      for (int c = 0; c < layout_.components; ++c) {
        add_product(1, piece.coefficients.row_range(c, 1), monomials_.data, &values[c][i]);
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

  /// On a slit or a contact, the cell is on the side of the point's own.
  [[nodiscard]] Location find(const Location& point) const {
    if (target_.plane() != nullptr) {
      return locator_->nearest(target_, point);
    }
    const Position step = 1e-4 * (centroid_of(target_, point.cell) - point.position);
    Location found = locator_->nearest(point.position + step);
    found.position = found.position - step;
    found.position.z = state_.dimension() == 2 ? 0 : found.position.z;
    return found;
  }

  [[nodiscard]] ShapedMesh polygons() const {
    IndexLists cells;
    for (const int cell : stored_cells_) {
      cells.add({&state_.cell_vertices[state_.cell_start[cell]],
                 state_.cell_vertices.data() + state_.cell_start[cell + 1]});
    }
    ShapedMesh plane{connect_cells(state_.vertices, cells.start, cells.items), {}, {}, {}};
    plane.radial = state_.radial < 0 ? std::nullopt : std::optional(state_.radial);
    restore_arcs(plane);
    return plane;
  }

  /// The faces stay as they are, since the order of the values follows from their corners. So one
  /// whose first cell lacks the field has only a second.
  [[nodiscard]] ShapedSolid polyhedra() const {
    ShapedSolid solid{state_.solid, {}};
    solid.cell_faces = {};
    std::vector<int> numbers(state_.solid.cell_count(), -1);
    for (const int cell : stored_cells_) {
      numbers[cell] = solid.cell_faces.add(state_.solid.cell_faces[cell]);
    }
    for (std::array<int, 2>& cells : solid.face_cells) {
      std::ranges::for_each(cells, [&](int& cell) { cell = cell < 0 ? -1 : numbers[cell]; });
    }
    return solid;
  }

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
