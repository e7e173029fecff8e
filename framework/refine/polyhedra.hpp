// A mesh of polyhedra whose cells can be cut by planes, which keeps every face flat. The mesh is
// conforming after each cut, across periodic sides too.
#pragma once

#include "framework/refine/refine.hpp"

namespace thermovem {

struct CuttingPlane {
  Position point, normal; ///< The normal has length 1.

  [[nodiscard]] double height(Position position) const { return dot(position - point, normal); }
};

class Polyhedra {
public:
  /// `mesh` must outlive it.
  explicit Polyhedra(const ShapedSolid& mesh);

  [[nodiscard]] Position vertex(int index) const { return vertices_[index]; }
  /// Sorted.
  [[nodiscard]] std::vector<int> vertices_of(int cell) const;
  /// The corners of each face, anticlockwise as seen from outside the cell.
  [[nodiscard]] std::vector<std::vector<int>> faces_of(int cell) const;
  /// The normal of a polygon, as long as its area.
  [[nodiscard]] Position area_of(std::span<const int> corners) const;

  /// The cell keeps the part below the plane, and that above it becomes the cell that is returned.
  /// Vertices within `snap` count as on the plane. Returns -1 unless there are just two parts.
  int cut(int cell, const CuttingPlane& plane, double snap);

  [[nodiscard]] Refined<ShapedSolid> result() const;

private:
  struct Face {
    std::vector<int> corners;
    std::array<int, 2> cells;
    int origin = -1;  ///< The face of the first mesh that it is a piece of.
    int image = -1;   ///< If it is periodic.
    Position shift{}; ///< To the image.
  };
  class Sides;

  int add_face(Face face);
  /// The corner of the face's image that is the translate of one of its own.
  [[nodiscard]] int counterpart(int face, int corner) const;
  void split_edge(int from, int to, double share);
  /// The face keeps its corners from `from` to `to`. Returns the other piece.
  int split_one_face(int face, int from, int to);
  void split_face(int face, int from, int to);
  void split_crossed_faces(int cell, const Sides& sides);
  /// The outline of the cut, anticlockwise as seen from above; empty if it is not a single loop.
  [[nodiscard]] std::vector<int> section(int cell, const Sides& sides) const;

  const ShapedSolid& first_;
  std::vector<Position> vertices_;
  std::vector<Face> faces_;
  std::vector<std::vector<int>> cell_faces_;
  std::vector<std::vector<int>> faces_at_; ///< By vertex. They may have lost it since.
  std::vector<int> parents_;
};

} // namespace thermovem
