// The edges of a mesh as they are drawn: a curved one in several straight parts.
#pragma once

#include <thermovem/solution.hpp>

namespace thermovem::writers {

class EdgePaths {
public:
  /// With these, an edge of a circle is true to a thousandth of its length.
  static constexpr int fine_parts = 8;

  EdgePaths(const Solution& solution) : mesh_(solution.mesh()), solution_(solution) {}

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] bool is_curved(int edge) const { return solution_.on_curve(edge, 0.5).has_value(); }
  [[nodiscard]] bool has_curved_side(int cell) const;
  /// At the fraction s of the way from its first vertex.
  [[nodiscard]] Point at(int edge, double s) const;
  /// From its first vertex to its second.
  [[nodiscard]] std::vector<Point> line(int edge) const;
  /// The cell's corners, and the points between them on its curved sides.
  [[nodiscard]] std::vector<Point> polygon(int cell) const;

private:
  const Mesh& mesh_;
  const Solution& solution_;
};

} // namespace thermovem::writers
