// Which of a field's vertices and edges are free, slide along a wall, or are prescribed.
#pragma once

#include "framework/assembly/discretisation.hpp"

namespace thermovem {

class Constraints {
public:
  using Kind = Condition::Kind;

  /// An edge of the field's boundary.
  struct Side {
    int edge, cell;
    const Condition* condition;
    const BoundaryPart* part;
  };

  Constraints(const Discretisation& discretisation, int field);

  [[nodiscard]] int field() const { return field_; }
  /// In the order of their conditions' ranks.
  [[nodiscard]] const std::vector<Side>& sides() const { return sides_; }
  /// Natural inside the region.
  [[nodiscard]] Kind of_edge(int edge) const { return edges_[edge]; }
  /// A sharp corner between slip walls is fixed, at zero.
  [[nodiscard]] Kind of_vertex(int vertex) const { return vertices_[vertex]; }
  /// The unit direction in which a slip vertex may move.
  [[nodiscard]] Point tangent(int vertex) const { return tangents_.at(vertex); }

private:
  void classify_slip_vertices(const Domain& domain);

  int field_;
  std::vector<Side> sides_;
  std::vector<Kind> edges_, vertices_;
  std::map<int, Point> tangents_;
};

/// The parabola with mean 1 that vanishes at both ends of [0, 1]. A normal velocity of this shape
/// changes the flux through one edge and nothing else.
constexpr double bubble(double s) { return 6 * s * (1 - s); }

/// On a slip edge the normal velocity at s is this share of that at the end s = 0, and the same
/// with 1 - s for the other end. The ends have some where the wall is curved; no flux results.
constexpr double slip_share(double s) { return 1 - s - 0.5 * bubble(s); }

} // namespace thermovem
