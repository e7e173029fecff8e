// Where one field's degrees of freedom lie in the state vector: those at nodes first, with the
// components of a node together, then those inside cells.
#pragma once

#include <thermovem/mesh.hpp>

namespace thermovem {

class DofMap {
public:
  struct Layout {
    int order = 0;
    int components = 0; ///< At each node; 0 for a discontinuous field.
    int moments = 0;    ///< In each cell.
  };

  /// Numbers the active cells' degrees of freedom from `first`, in the order of `cells`.
  DofMap(const Mesh& mesh, std::span<const int> cells, std::span<const char> active, Layout layout,
         int first);

  [[nodiscard]] int first() const { return first_; }
  [[nodiscard]] int nodal_end() const { return nodal_end_; }
  [[nodiscard]] int end() const { return end_; }
  [[nodiscard]] int components() const { return layout_.components; }
  [[nodiscard]] int moments() const { return layout_.moments; }

  /// In the order of the cell's Element; empty outside the field's region.
  [[nodiscard]] std::span<const int> of_cell(int cell) const {
    return {dofs_.data() + start_[cell], dofs_.data() + start_[cell + 1]};
  }
  [[nodiscard]] bool has_cell(int cell) const { return cell >= 0 && !of_cell(cell).empty(); }
  [[nodiscard]] bool has_edge(int edge) const { return edge_first_[edge] >= 0; }
  [[nodiscard]] int first_moment(int cell) const { return dofs_[start_[cell + 1] - moments()]; }
  /// The first component at a vertex, or -1.
  [[nodiscard]] int at_vertex(int vertex) const { return vertex_first_[vertex]; }
  /// The first component at node 0 to k of an edge, counted from its first vertex.
  [[nodiscard]] int at_edge(int edge, int node) const {
    if (node == 0 || node == layout_.order) {
      return vertex_first_[mesh_->edges[edge].vertices[node == 0 ? 0 : 1]];
    }
    return edge_first_[edge] + (node - 1) * components();
  }

private:
  void number_nodes(std::span<const int> cells, std::span<const char> active);

  const Mesh* mesh_;
  Layout layout_;
  int first_, nodal_end_, end_;
  std::vector<int> vertex_first_, edge_first_;
  std::vector<int> start_{0}, dofs_;
};

} // namespace thermovem
