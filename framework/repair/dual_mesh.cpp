#include "framework/repair/dual_mesh.hpp"

#include "framework/kernel/mesh/polygon.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// The edges that the dual must keep.
std::vector<char> find_borders(const Mesh& mesh) {
  std::vector<char> border(mesh.edges.size());
  for (std::size_t edge = 0; edge < border.size(); ++edge) {
    border[edge] = static_cast<char>(mesh.edges[edge].cells[1] < 0);
  }
  for (const auto& [name, edges] : mesh.boundaries) {
    for (const int edge : edges) {
      border[edge] = 1;
    }
  }
  for (const auto& [name, cells] : mesh.regions) {
    for (const int cell : cells) {
      for (const int edge : mesh.edges_of(cell)) {
        const auto [left, right] = mesh.edges[edge].cells;
        if (!std::binary_search(cells.begin(), cells.end(), left == cell ? right : left)) {
          border[edge] = 1;
        }
      }
    }
  }
  return border;
}

/// A corner is an index into Mesh::cell_vertices, so corner / 3 is its triangle. The dual's first
/// vertices are the triangles' centroids.
class DualBuilder {
public:
  DualBuilder(const Mesh& mesh, const Arcs& arcs)
      : mesh_(mesh), arcs_(arcs), border_(find_borders(mesh)), midpoints_(mesh.edges.size(), -1),
        copies_(mesh.vertices.size(), -1), cell_at_(mesh.cell_vertices.size(), -1) {
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      dual_.vertices.push_back(centroid(mesh.polygon(cell)));
    }
  }

  CurvedMeshData build() && {
    // Fans that start at a border, then those that go right round.
    for (const bool at_border : {true, false}) {
      for (int corner = 0; corner < std::ssize(cell_at_); ++corner) {
        if (cell_at_[corner] < 0 && (border_[mesh_.cell_edges[corner]] != 0) == at_border) {
          add_fan(corner, at_border);
        }
      }
    }
    copy_names();
    dual_.conforming = true;
    std::vector<std::vector<Point>> halves;
    for (const auto& arc : arcs_) {
      for (int half = 0; half < 2 && border_[arc.first] != 0; ++half) {
        halves.push_back(
            path_of_edge(mesh_, arcs_, arc.first).points_between(0.5 * half, 0.5 * (half + 1)));
      }
    }
    return {std::move(dual_), halves};
  }

private:
  int vertex_for(int& index, Point position) {
    if (index < 0) {
      index = static_cast<int>(dual_.vertices.size());
      dual_.vertices.push_back(position);
    }
    return index;
  }
  int copy_of(int vertex) { return vertex_for(copies_[vertex], mesh_.vertices[vertex]); }
  int midpoint_of(int edge) {
    const Path path = path_of_edge(mesh_, arcs_, edge);
    return vertex_for(midpoints_[edge], 0.5 * (path.start + path.end) + path.offset(0.5)[0]);
  }

  /// Whether the line between the two centroids passes well clear of the edge's ends. If not, the
  /// dual goes by the midpoint, which keeps every cell star-shaped.
  [[nodiscard]] bool crosses_well(const Edge& edge) const {
    const Point a = mesh_.vertices[edge.vertices[0]];
    const Point side = mesh_.vertices[edge.vertices[1]] - a;
    const Point left = dual_.vertices[edge.cells[0]];
    const Point way = dual_.vertices[edge.cells[1]] - left;
    return std::abs(cross(left - a, way) / cross(side, way) - 0.5) < 0.35;
  }

  /// Walks anticlockwise round the corner's vertex, up to the next border.
  void add_fan(int first, bool at_border) {
    const int hub = mesh_.cell_vertices[first];
    std::vector<int> rim;
    int corner = first;
    int edge = -1;
    do {
      cell_at_[corner] = dual_.cell_count();
      rim.push_back(corner / 3);
      edge = mesh_.cell_edges[corner - corner % 3 + (corner + 2) % 3];
      if (border_[edge] != 0) {
        break;
      }
      const Edge& spoke = mesh_.edges[edge];
      if (!crosses_well(spoke)) {
        rim.push_back(midpoint_of(edge));
      }
      corner = 3 * spoke.cells[spoke.cells[0] == corner / 3 ? 1 : 0];
      while (mesh_.cell_vertices[corner] != hub) {
        ++corner;
      }
    } while (corner != first);
    if (at_border) {
      close_fan(rim, hub, mesh_.cell_edges[first], edge);
    } else {
      dual_.add_cell(rim);
    }
  }

  void close_fan(std::vector<int>& rim, int hub, int first_edge, int last_edge) {
    rim.insert(rim.begin(), {copy_of(hub), midpoint_of(first_edge)});
    rim.push_back(midpoint_of(last_edge));
    if (length(dual_.vertices[rim[1]] - dual_.vertices[rim.back()]) == 0) {
      // A named curve or a slit ends here, and one cell would touch itself along it.
      const std::size_t half = rim.size() / 2;
      halved_.push_back(dual_.add_cell(std::span(rim).first(half + 1)));
      rim.erase(rim.begin() + 1, rim.begin() + static_cast<std::ptrdiff_t>(half));
    }
    dual_.add_cell(rim);
  }

  void copy_names() {
    for (const auto& [name, edges] : mesh_.boundaries) {
      auto& segments = dual_.boundaries[name];
      for (const int edge : edges) {
        for (const int end : mesh_.edges[edge].vertices) {
          segments.push_back({copies_[end], midpoints_[edge]});
        }
      }
    }
    for (const auto& [name, triangles] : mesh_.regions) {
      std::vector<int>& cells = dual_.regions[name];
      for (const int triangle : triangles) {
        for (const int cell : std::span(cell_at_).subspan(3 * std::size_t(triangle), 3)) {
          cells.push_back(cell);
          if (std::binary_search(halved_.begin(), halved_.end(), cell)) {
            cells.push_back(cell + 1);
          }
        }
      }
    }
  }

  const Mesh& mesh_;
  const Arcs& arcs_;
  MeshData dual_;
  std::vector<char> border_;
  std::vector<int> midpoints_, copies_; ///< The dual's vertices by edge and by vertex, or -1.
  std::vector<int> cell_at_;            ///< The dual's cell by corner.
  std::vector<int> halved_;             ///< Cells whose other half is the next one.
};

} // namespace

CurvedMeshData dual_mesh(const Mesh& triangles, const Arcs& arcs) {
  return DualBuilder(triangles, arcs).build();
}

} // namespace thermovem
