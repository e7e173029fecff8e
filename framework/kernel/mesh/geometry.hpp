// Where the cells and their sides lie. Everything is asked of a cell or of a Side, never of a
// shared vertex, so that it holds for any topology that is made of these cells.
#pragma once

#include "framework/kernel/mesh/shaped_mesh.hpp"
#include "framework/kernel/mesh/topology.hpp"

#include <thermovem/solution.hpp>

#include <numbers>

namespace thermovem {

/// What a point of the plane stands for: a unit depth, or its circle round the axis.
struct Revolution {
  std::optional<int> radial; ///< See ShapedMesh.
  double origin = 0;         ///< The radius from which positions are counted.

  /// The factor of every integral.
  [[nodiscard]] double depth(Point at) const {
    return radial ? 2 * std::numbers::pi * (origin + coordinate(at, *radial)) : 1;
  }
};

/// A cell's boundary, in offsets from its first vertex.
struct Outline {
  std::vector<Point> corners;
  std::vector<Bulge> bulges{}; ///< Of each side; empty if all are straight.
  Revolution revolution{};

  [[nodiscard]] int sides() const { return static_cast<int>(corners.size()); }
  [[nodiscard]] bool is_curved() const { return !bulges.empty(); }
  [[nodiscard]] Path side(int index) const {
    assert(is_index(index, sides()));
    return {corners[index], corners[index + 1 == sides() ? 0 : index + 1],
            is_curved() ? bulges[index] : std::span<const Point>()};
  }
};

class Geometry {
public:
  /// With the mesh's own curves. `mesh` must outlive it.
  explicit Geometry(const ShapedMesh& mesh);
  /// Each curve becomes the polynomial arc through its points at these values of s, which lie
  /// symmetrically from 0 to 1. With a space's nodes, linear fields then stay in that space.
  Geometry(const ShapedMesh& mesh, std::span<const double> nodes);

  /// The cell's first vertex.
  [[nodiscard]] Point origin(int cell) const { return mesh_.vertices[mesh_.vertices_of(cell)[0]]; }
  [[nodiscard]] double area(int cell) const { return areas_[cell]; }
  /// The integral of the depth.
  [[nodiscard]] double volume(int cell) const { return volumes_[cell]; }
  [[nodiscard]] Revolution revolution() const { return {mesh_.radial}; }
  [[nodiscard]] Outline outline(int cell) const;
  /// Equal for cells that differ by round-off and by a shift that keeps their depth.
  [[nodiscard]] std::string congruence_key(int cell) const;

  [[nodiscard]] Path path(Side side) const { return path(side, arcs_); }
  /// The curve itself, whose normals a slip wall follows.
  [[nodiscard]] Path true_path(Side side) const { return path(side, mesh_.arcs); }
  [[nodiscard]] CellPoint point(Side side, double s) const {
    return {side.cell, side.index, path(side).at(s)};
  }

private:
  [[nodiscard]] Path path(Side side, const Arcs& arcs) const {
    const std::span<const int> corners = mesh_.vertices_of(side.cell);
    assert(is_index(side.index, std::ssize(corners)));
    const int next = side.index + 1 == std::ssize(corners) ? 0 : side.index + 1;
    Path path{mesh_.vertices[corners[side.index]], mesh_.vertices[corners[next]]};
    if (is_curved_[side.cell] != 0) {
      bend(path, side, arcs);
    }
    return path;
  }
  void bend(Path& path, Side side, const Arcs& arcs) const;
  void measure();

  const ShapedMesh& mesh_;
  Arcs arcs_;
  std::vector<char> is_curved_; ///< By cell.
  std::vector<double> areas_, volumes_;
};

} // namespace thermovem
