#include "simulation/state/stored_function.hpp"

#include "framework/assembly/input_range.hpp"
#include "framework/dense/matrix_vector.hpp"
#include "framework/kernel/mesh/connect.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// A point of a polyhedron is moved this share of the way to its centroid, and so off the faces.
constexpr double step_inwards = 1e-4;

std::vector<int> cells_with(const StoredState& state, const StoredState::StoredField& field) {
  std::vector<int> cells;
  for (int cell = 0; cell + 1 < std::ssize(field.start); ++cell) {
    if (field.start[cell + 1] > field.start[cell]) {
      cells.push_back(cell);
    }
  }
  if (cells.empty()) {
    throw InputError(state.origin + ": holds no values of " + field.name +
                     "; run without --restart");
  }
  return cells;
}

/// The mesh may have only some of the stored cells, so arcs are found by their ends.
void restore_arcs(const StoredState& state, ShapedMesh& mesh) {
  std::map<std::array<int, 2>, Bulge> by_ends;
  for (const auto& [corner, bulge] : state.arcs) {
    const auto next_cell = std::ranges::upper_bound(state.cell_start, corner);
    const int next = corner + 1 == *next_cell ? *(next_cell - 1) : corner + 1;
    by_ends[{state.cell_vertices[corner], state.cell_vertices[next]}] = bulge;
    by_ends[{state.cell_vertices[next], state.cell_vertices[corner]}] = reversed(bulge);
  }
  for (int edge = 0; edge < std::ssize(mesh.edges) && !by_ends.empty(); ++edge) {
    if (const auto arc = by_ends.find(mesh.edges[edge].vertices); arc != by_ends.end()) {
      mesh.arcs[edge] = arc->second;
    }
  }
}

AnyMesh stored_polygons(const StoredState& state, std::span<const int> chosen) {
  IndexLists cells;
  for (const int cell : chosen) {
    cells.add({&state.cell_vertices[state.cell_start[cell]],
               state.cell_vertices.data() + state.cell_start[cell + 1]});
  }
  ShapedMesh plane{connect_cells(state.vertices, cells.start, cells.items), {}, {}, {}};
  plane.radial = state.radial < 0 ? std::nullopt : std::optional(state.radial);
  restore_arcs(state, plane);
  return plane;
}

/// The faces stay as they are, since the order of the values follows from their corners. So one
/// whose first cell is not chosen has only a second.
AnyMesh stored_polyhedra(const StoredState& state, std::span<const int> chosen) {
  ShapedSolid solid{state.solid, {}};
  solid.cell_faces = {};
  std::vector<int> numbers(state.solid.cell_count(), -1);
  for (const int cell : chosen) {
    numbers[cell] = solid.cell_faces.add(state.solid.cell_faces[cell]);
  }
  for (std::array<int, 2>& cells : solid.face_cells) {
    std::ranges::for_each(cells, [&](int& cell) { cell = cell < 0 ? -1 : numbers[cell]; });
  }
  return solid;
}

} // namespace

StoredFunction::StoredFunction(const StoredState& state, const StoredState::StoredField& field,
                               const AnyMesh& target)
    : target_(target), state_(state), field_(field), method_(state.order),
      layout_(projection_layout(SpaceKind{field.kind}, state.order, state.dimension())),
      stored_cells_(cells_with(state, field)),
      mesh_((state.dimension() == 2 ? stored_polygons : stored_polyhedra)(state, stored_cells_)),
      geometry_(mesh_, method_.arc_nodes()), locator_(mesh_), walk_(mesh_, geometry_),
      pieces_(stored_cells_.size()) {}

PointValues StoredFunction::operator()(std::span<const Location> points) {
  std::vector<int> cells;
  std::vector<Position> offsets;
  for (const Location& point : points) {
    const Location found = find(point);
    cells.push_back(found.cell);
    offsets.push_back(found.position - geometry_.origin(found.cell));
  }
  // A plane velocity has no component along z.
  PointValues values(layout_.components > 1 ? target_.dimension() : 1,
                     std::vector<double>(points.size()));
  Matrix monomials;
  for (std::size_t first = 0, end = 0; first < cells.size(); first = end) {
    while (end < cells.size() && cells[end] == cells[first]) {
      ++end;
    }
    const Piece& piece = piece_of(cells[first]);
    tabulate_monomials(piece.frame, std::span(offsets).subspan(first, end - first), state_.order,
                       monomials);
    for (int c = 0; c < layout_.components; ++c) {
      combine_rows(piece.coefficients[c], monomials, &values[c][first]);
    }
  }
  return values;
}

Location StoredFunction::find(const Location& point) {
  if (target_.solid() != nullptr && centre_.cell != point.cell) {
    centre_ = {point.cell, -1, centroid_of(target_, point.cell)};
  }
  const Position step =
      target_.solid() != nullptr ? step_inwards * (centre_.position - point.position) : Position();
  Position position = point.position;
  position.z = state_.dimension() == 2 ? 0 : position.z;
  if (const std::optional<int> cell = walk_.find(position + step)) {
    return {*cell, -1, position};
  }
  const Location found = search(point, step);
  // Two meshes of a curved outline differ by less than a cell.
  if (length(found.position - position) > 0.5 * geometry_.width(found.cell)) {
    throw InputError(state_.origin + ": does not match the case: its " + field_.name +
                     " does not reach the point " +
                     describe_place(point.position, target_.dimension()) +
                     "; restart from a run on the same domain");
  }
  walk_.start_in(found.cell);
  return found;
}

Location StoredFunction::search(const Location& point, Position step) const {
  if (target_.plane() != nullptr) {
    return locator_.nearest(target_, point);
  }
  Location found = locator_.nearest(point.position + step);
  found.position = found.position - step;
  found.position.z = state_.dimension() == 2 ? 0 : found.position.z;
  return found;
}

const StoredFunction::Piece& StoredFunction::piece_of(int cell) {
  Piece& piece = pieces_[cell];
  if (piece.coefficients.rows == 0) {
    const Shape shape = method_.make_shape(geometry_.outline(cell), {1U << layout_.element});
    const View projections = shape.elements[layout_.element].projections;
    const Matrix all =
        View{&field_.values[field_.start[stored_cells_[cell]]], 1, projections.rows, 0} *
        projections;
    piece = {{shape.dimension, shape.measure, shape.centre, shape.whitening, {}},
             View{all.data, layout_.components, shape.basis.rows, layout_.per_component()} *
                 shape.basis};
  }
  return piece;
}

} // namespace thermovem
