// Finds the edges between cells.
#pragma once

#include <thermovem/mesh.hpp>

#include <functional>

namespace thermovem {

/// Looks edges up by their ends. Each is listed at the end where fewer cells meet, which keeps the
/// lists short even round the hub of a fan.
class EdgeTable {
public:
  /// Empty, ready for the edges of `mesh`, which must outlive it.
  explicit EdgeTable(const Mesh& mesh);

  /// The edge between two vertices, or -1.
  [[nodiscard]] int find(int a, int b) const;
  /// Edges are added in the order of their indices.
  void add(int edge);

private:
  [[nodiscard]] int owner(int a, int b) const;

  const Mesh& mesh_;
  std::vector<int> valence_, first_, next_;
};

/// Called for a cell that runs along an edge whose place on that side is taken. It must throw.
using EdgeConflict = std::function<void(int cell, const Edge& edge)>;

/// Fills in the `edges` and `cell_edges` of a mesh of anticlockwise cells.
EdgeTable connect(Mesh& mesh, const EdgeConflict& conflict);

/// A mesh from polygons that are known to be conforming and anticlockwise.
Mesh connect_cells(std::vector<Point> vertices, std::vector<int> cell_start,
                   std::vector<int> cell_vertices);

} // namespace thermovem
