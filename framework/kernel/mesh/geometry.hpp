// Where the cells and their sides lie. Everything is asked of a cell or of a Side, never of a
// shared vertex, so that it holds for any topology that is made of these cells.
#pragma once

#include "framework/kernel/mesh/polyhedron.hpp"
#include "framework/kernel/mesh/topology.hpp"

#include <memory>
#include <numbers>

namespace thermovem {

/// What a point of the plane stands for: a unit depth, or its circle round the axis.
struct Revolution {
  std::optional<int> radial; ///< See ShapedMesh.
  double origin = 0;         ///< The radius from which positions are counted.

  /// The factor of every integral.
  [[nodiscard]] double depth(Position at) const {
    return radial ? 2 * std::numbers::pi * (origin + at[*radial]) : 1;
  }
};

/// A cell's boundary, in offsets from its first vertex: a polygon or a polyhedron.
struct Outline {
  std::vector<Point> corners{};
  std::vector<Bulge> bulges{}; ///< Of each side; empty if all are straight.
  Revolution revolution{};
  std::shared_ptr<const Polyhedron> solid{}; ///< In three dimensions, instead of the rest.

  [[nodiscard]] int dimension() const { return solid ? 3 : 2; }
  [[nodiscard]] int sides() const {
    return static_cast<int>(solid ? solid->faces.size() : corners.size());
  }
  /// Of its vertices, edges and faces.
  [[nodiscard]] std::array<int, 3> counts() const {
    return solid ? std::array{static_cast<int>(solid->corners.size()),
                              static_cast<int>(solid->edges.size()), sides()}
                 : std::array{sides(), sides(), 0};
  }
  [[nodiscard]] bool is_curved() const { return !bulges.empty(); }
  [[nodiscard]] Path side(int index) const {
    assert(is_index(index, sides()));
    return {corners[index], corners[index + 1 == sides() ? 0 : index + 1],
            is_curved() ? bulges[index] : std::span<const Point>()};
  }
};

/// The side of a segment, a square or a cube that has this measure.
inline double width_of(double measure, int dimension) {
  return dimension == 1 ? measure : (dimension == 2 ? std::sqrt(measure) : std::cbrt(measure));
}

/// Of the cell with straight edges.
Position centroid_of(const AnyMesh& mesh, int cell);

class Geometry {
public:
  /// With the mesh's own curves. `mesh` must outlive it.
  explicit Geometry(const AnyMesh& mesh);
  /// Each curve becomes the polynomial arc through its points at these values of s, which lie
  /// symmetrically from 0 to 1. With a space's nodes, linear fields then stay in that space.
  Geometry(const AnyMesh& mesh, std::span<const double> nodes);
  explicit Geometry(AnyMesh&&) = delete;

  [[nodiscard]] int dimension() const { return plane_ != nullptr ? 2 : 3; }
  /// The cell's first vertex.
  [[nodiscard]] Position origin(int cell) const { return mesh_.vertex(mesh_.vertices_of(cell)[0]); }
  [[nodiscard]] Position centre(int cell) const { return centroid_of(mesh_, cell); }
  /// The area of a polygon, or the volume of a polyhedron.
  [[nodiscard]] double measure(int cell) const { return measures_[cell]; }
  /// The side of a square or a cube of that measure.
  [[nodiscard]] double width(int cell) const { return width_of(measure(cell), dimension()); }
  /// The integral of the depth.
  [[nodiscard]] double volume(int cell) const { return volumes_[cell]; }
  [[nodiscard]] Revolution revolution() const { return {mesh_.radial()}; }
  [[nodiscard]] bool is_curved(int cell) const {
    return plane_ != nullptr && is_curved_[cell] != 0;
  }
  [[nodiscard]] Outline outline(int cell) const;
  /// Equal for cells that differ by round-off and by a shift that keeps their depth.
  [[nodiscard]] std::string congruence_key(int cell) const;

  /// The middle of an edge, or the centroid of a face.
  [[nodiscard]] Location middle(Side side) const;
  /// The outward unit normal there.
  [[nodiscard]] Position normal(Side side) const;
  /// The same at any point of a side.
  [[nodiscard]] Position normal(const Location& point) const;
  /// The chord of an edge, or the area of a face.
  [[nodiscard]] double size(Side side) const;
  [[nodiscard]] double width(Side side) const { return width_of(size(side), dimension() - 1); }

  // In three dimensions only.
  [[nodiscard]] FlatFace face(Side side) const {
    return face_of(*mesh_.solid(), side.cell, facet_of(mesh_, side));
  }
  /// The outward normal, times the area.
  [[nodiscard]] Position scaled_normal(Side side) const;

  // In two dimensions only.
  [[nodiscard]] Path path(Side side) const { return path(side, arcs_); }
  /// The curve itself, whose normals a slip wall follows.
  [[nodiscard]] Path true_path(Side side) const { return path(side, plane_->arcs); }
  [[nodiscard]] Location point(Side side, double s) const {
    return {side.cell, side.index, path(side).at(s)};
  }

private:
  [[nodiscard]] Path path(Side side, const Arcs& arcs) const {
    const std::span<const int> corners = plane_->vertices_of(side.cell);
    assert(is_index(side.index, std::ssize(corners)));
    const int next = side.index + 1 == std::ssize(corners) ? 0 : side.index + 1;
    Path path{plane_->vertices[corners[side.index]], plane_->vertices[corners[next]]};
    if (is_curved_[side.cell] != 0) {
      bend(path, side, arcs);
    }
    return path;
  }
  void bend(Path& path, Side side, const Arcs& arcs) const;
  void measure_polygons();
  void measure_cells();

  const AnyMesh& mesh_;
  const ShapedMesh* plane_;
  Arcs arcs_;
  std::vector<char> is_curved_; ///< By cell.
  std::vector<double> measures_, volumes_;
};

} // namespace thermovem
