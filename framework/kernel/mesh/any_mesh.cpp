#include "framework/kernel/mesh/any_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace thermovem {
namespace {

/// For each cell, the entities of its faces, each once and as they are met.
IndexLists through_faces(const IndexLists& cell_faces, const IndexLists& of_faces, int count) {
  IndexLists lists;
  std::vector<int> seen_in(count, -1);
  for (int cell = 0; cell < cell_faces.size(); ++cell) {
    for (const int face : cell_faces[cell]) {
      for (const int entity : of_faces[face]) {
        if (std::exchange(seen_in[entity], cell) != cell) {
          lists.items.push_back(entity);
        }
      }
    }
    lists.start.push_back(static_cast<int>(lists.items.size()));
  }
  return lists;
}

} // namespace

AnyMesh::AnyMesh(ShapedMesh plane) : mesh_(std::move(plane)) {}

AnyMesh::AnyMesh(ShapedSolid solid) : mesh_(std::move(solid)) {
  const IndexLists& faces = this->solid()->faces;
  // The edges at each lower end, as a linked list.
  std::vector<int> first(vertex_count(), -1);
  std::vector<int> next;
  face_edges_.start = faces.start;
  for (int face = 0; face < faces.size(); ++face) {
    const std::span<const int> corners = faces[face];
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const auto [low, high] = std::minmax(corners[i], corners[(i + 1) % corners.size()]);
      int edge = first[low];
      while (edge >= 0 && edges_[edge][1] != high) {
        edge = next[edge];
      }
      if (edge < 0) {
        edge = static_cast<int>(edges_.size());
        edges_.push_back({low, high});
        next.push_back(std::exchange(first[low], edge));
      }
      face_edges_.items.push_back(edge);
    }
  }
  cell_vertices_ = through_faces(this->solid()->cell_faces, faces, vertex_count());
  cell_edges_ = through_faces(this->solid()->cell_faces, face_edges_, edge_count());
}

std::string to_text(Position position, int dimension) {
  return dimension == 2
             ? to_text(position.in_plane())
             : fmt::format("({:.8g}, {:.8g}, {:.8g})", position.x, position.y, position.z);
}

std::array<Position, 2> bounding_box(const AnyMesh& mesh) {
  std::array box{mesh.vertex(0), mesh.vertex(0)};
  for (int vertex = 1; vertex < mesh.vertex_count(); ++vertex) {
    for (int axis = 0; axis < 3; ++axis) {
      box[0][axis] = std::min(box[0][axis], mesh.vertex(vertex)[axis]);
      box[1][axis] = std::max(box[1][axis], mesh.vertex(vertex)[axis]);
    }
  }
  return box;
}

} // namespace thermovem
