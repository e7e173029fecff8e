#include "framework/kernel/mesh/connect.hpp"

#include "framework/kernel/mesh/polygon.hpp"

#include <thermovem/error.hpp>

#include <utility>

namespace thermovem {

EdgeTable::EdgeTable(const Mesh& mesh)
    : mesh_(mesh), valence_(mesh.vertices.size()), first_(mesh.vertices.size(), -1) {
  for (const int vertex : mesh.cell_vertices) {
    ++valence_[vertex];
  }
  next_.reserve(mesh.vertices.size() + mesh.cell_start.size());
}

int EdgeTable::owner(int a, int b) const {
  return std::pair(valence_[a], a) < std::pair(valence_[b], b) ? a : b;
}

int EdgeTable::find(int a, int b) const {
  for (int edge = first_[owner(a, b)]; edge >= 0; edge = next_[edge]) {
    const auto [from, to] = mesh_.edges[edge].vertices;
    if ((from == b && to == a) || (from == a && to == b)) {
      return edge;
    }
  }
  return -1;
}

void EdgeTable::add(int edge) {
  const auto [from, to] = mesh_.edges[edge].vertices;
  next_.push_back(std::exchange(first_[owner(from, to)], edge));
}

EdgeTable connect(Mesh& mesh, const EdgeConflict& conflict) {
  EdgeTable table(mesh);
  mesh.edges.clear();
  mesh.edges.reserve(mesh.vertices.size() + mesh.cell_start.size()); // Euler's formula.
  mesh.cell_edges.resize(mesh.cell_vertices.size());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const int begin = mesh.cell_start[cell];
    const int end = mesh.cell_start[cell + 1];
    for (int side = begin; side < end; ++side) {
      const int from = mesh.cell_vertices[side];
      const int to = mesh.cell_vertices[side + 1 < end ? side + 1 : begin];
      int edge = table.find(from, to);
      if (edge < 0) {
        edge = static_cast<int>(mesh.edges.size());
        mesh.edges.push_back({{from, to}, {cell, -1}});
        table.add(edge);
      } else if (mesh.edges[edge].cells[1] < 0 && mesh.edges[edge].vertices[0] == to) {
        mesh.edges[edge].cells[1] = cell;
      } else {
        conflict(cell, mesh.edges[edge]);
      }
      mesh.cell_edges[side] = edge;
    }
  }
  return table;
}

Mesh connect_cells(std::vector<Point> vertices, std::vector<int> cell_start,
                   std::vector<int> cell_vertices) {
  Mesh mesh;
  mesh.vertices = std::move(vertices);
  mesh.cell_start = std::move(cell_start);
  mesh.cell_vertices = std::move(cell_vertices);
  connect(mesh, [&](int /*cell*/, const Edge& edge) {
    throw InputError("cells overlap at " + to_text(mesh.vertices[edge.vertices[0]]));
  });
  return mesh;
}

} // namespace thermovem
