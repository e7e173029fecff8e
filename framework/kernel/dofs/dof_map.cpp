#include "framework/kernel/dofs/dof_map.hpp"

namespace thermovem {

DofMap::DofMap(const Mesh& mesh, std::span<const int> cells, std::span<const char> active,
               Layout layout, int first)
    : mesh_(&mesh), layout_(layout), first_(first), nodal_end_(first) {
  if (components() > 0) {
    number_nodes(cells, active);
  }
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const int nodes = static_cast<int>(mesh.edges_of(cell).size()) * layout.order;
    start_.push_back(start_.back() + (active[cell] != 0 ? nodes * components() + moments() : 0));
  }
  dofs_.resize(start_.back());
  end_ = nodal_end_;
  for (const int cell : cells) {
    if (active[cell] == 0) {
      continue;
    }
    int* next = &dofs_[start_[cell]];
    for (const int edge : mesh.edges_of(cell)) {
      const bool forwards = mesh.edges[edge].cells[0] == cell;
      for (int node = 0; node < layout.order; ++node) {
        for (int component = 0; component < components(); ++component) {
          *next++ = at_edge(edge, forwards ? node : layout.order - node) + component;
        }
      }
    }
    for (int moment = 0; moment < moments(); ++moment) {
      *next++ = end_++;
    }
  }
}

void DofMap::number_nodes(std::span<const int> cells, std::span<const char> active) {
  vertex_first_.assign(mesh_->vertices.size(), -1);
  edge_first_.assign(mesh_->edges.size(), -1);
  const auto claim = [&](int& first, int nodes) {
    if (first < 0) {
      first = nodal_end_;
      nodal_end_ += nodes * components();
    }
  };
  for (const int cell : cells) {
    for (int i = mesh_->cell_start[cell]; active[cell] != 0 && i < mesh_->cell_start[cell + 1];
         ++i) {
      claim(vertex_first_[mesh_->cell_vertices[i]], 1);
      claim(edge_first_[mesh_->cell_edges[i]], layout_.order - 1);
    }
  }
}

} // namespace thermovem
