// The mesh of a run, of polygons or of polyhedra. A facet is an edge of the one or a face of the
// other. Code that serves both dimensions asks this class, Topology and Geometry, and nothing else.
#pragma once

#include "framework/kernel/mesh/shaped_mesh.hpp"

#include <thermovem/solid_solution.hpp>

#include <variant>

namespace thermovem {

/// A mesh of polyhedra with its periodic sides.
struct ShapedSolid : SolidMesh {
  /// Each periodic face's image, and the image's face: a translate of it on the surface. Of n
  /// corners, corner i of the one is the translate of corner n - 1 - i of the other.
  std::map<int, int> images;
};

using Parts = std::map<std::string, std::vector<int>>;

class AnyMesh {
public:
  AnyMesh() = default;
  AnyMesh(ShapedMesh plane);
  AnyMesh(ShapedSolid solid);

  /// One of these two is null.
  [[nodiscard]] const ShapedMesh* plane() const { return std::get_if<ShapedMesh>(&mesh_); }
  [[nodiscard]] const ShapedSolid* solid() const { return std::get_if<ShapedSolid>(&mesh_); }
  [[nodiscard]] int dimension() const { return solid() != nullptr ? 3 : 2; }
  /// For messages.
  [[nodiscard]] const char* facet_word() const { return solid() != nullptr ? "face" : "edge"; }
  /// The mesh that it was made from, to be changed and made into another.
  std::variant<ShapedMesh, ShapedSolid> release() && { return std::move(mesh_); }

  [[nodiscard]] int cell_count() const {
    return solid() != nullptr ? solid()->cell_count() : plane()->cell_count();
  }
  [[nodiscard]] int facet_count() const {
    return solid() != nullptr ? solid()->faces.size() : static_cast<int>(plane()->edges.size());
  }
  [[nodiscard]] int edge_count() const {
    return solid() != nullptr ? static_cast<int>(edges_.size()) : facet_count();
  }
  [[nodiscard]] int vertex_count() const {
    return static_cast<int>(solid() != nullptr ? solid()->vertices.size()
                                               : plane()->vertices.size());
  }
  [[nodiscard]] Position vertex(int index) const {
    return solid() != nullptr ? solid()->vertices[index] : plane()->vertices[index];
  }

  /// Round a polygon; of a polyhedron, as they are met in its faces. The same holds for edges_of.
  [[nodiscard]] std::span<const int> vertices_of(int cell) const {
    return solid() != nullptr ? cell_vertices_[cell] : plane()->vertices_of(cell);
  }
  [[nodiscard]] std::span<const int> edges_of(int cell) const {
    return solid() != nullptr ? cell_edges_[cell] : plane()->edges_of(cell);
  }
  [[nodiscard]] std::span<const int> facets_of(int cell) const {
    return solid() != nullptr ? solid()->cell_faces[cell] : plane()->edges_of(cell);
  }
  [[nodiscard]] std::array<int, 2> ends_of(int edge) const {
    return solid() != nullptr ? edges_[edge] : plane()->edges[edge].vertices;
  }
  /// The second is -1 on the mesh's boundary.
  [[nodiscard]] std::array<int, 2> cells_of(int facet) const {
    return solid() != nullptr ? solid()->face_cells[facet] : plane()->edges[facet].cells;
  }
  [[nodiscard]] std::span<const int> corners_of(int facet) const {
    return solid() != nullptr ? solid()->faces[facet] : plane()->edges[facet].vertices;
  }
  /// Of a face: edge i runs between its corner i and the next.
  [[nodiscard]] std::span<const int> edges_of_face(int face) const { return face_edges_[face]; }

  /// Sorted facets and sorted cells, by name.
  [[nodiscard]] const Parts& boundaries() const {
    return solid() != nullptr ? solid()->boundaries : plane()->boundaries;
  }
  [[nodiscard]] const Parts& regions() const {
    return solid() != nullptr ? solid()->regions : plane()->regions;
  }
  Parts& boundaries() {
    return std::visit([](auto& mesh) -> Parts& { return mesh.boundaries; }, mesh_);
  }
  Parts& regions() {
    return std::visit([](auto& mesh) -> Parts& { return mesh.regions; }, mesh_);
  }
  /// Each periodic facet's image, which lists its corners in the opposite order.
  [[nodiscard]] const std::map<int, int>& images() const {
    return solid() != nullptr ? solid()->images : plane()->images;
  }
  /// See ShapedMesh.
  [[nodiscard]] std::optional<int> radial() const {
    return solid() != nullptr ? std::nullopt : plane()->radial;
  }
  [[nodiscard]] bool is_on_axis(int facet) const {
    return plane() != nullptr && plane()->is_on_axis(facet);
  }

private:
  std::variant<ShapedMesh, ShapedSolid> mesh_;
  // Of a solid.
  std::vector<std::array<int, 2>> edges_;
  IndexLists face_edges_, cell_vertices_, cell_edges_;
};

inline double length(Position a) { return std::sqrt(dot(a, a)); }
inline Position unit(Position a) { return (1 / length(a)) * a; }

/// Its lowest and its highest corner.
std::array<Position, 2> bounding_box(const AnyMesh& mesh);

/// "(0.5, 1)" or "(0.5, 1, 2)", for messages.
std::string to_text(Position position, int dimension);

} // namespace thermovem
