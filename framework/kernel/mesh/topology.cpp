#include "framework/kernel/mesh/topology.hpp"

#include "framework/support/disjoint_sets.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace thermovem {

Side side_of(const Mesh& mesh, int edge, int cell) {
  const std::span<const int> edges = mesh.edges_of(cell);
  assert(std::ranges::count(edges, edge) > 0);
  return {cell, static_cast<int>(std::ranges::find(edges, edge) - edges.begin())};
}

Side inner_side(const Mesh& mesh, int edge, std::span<const char> mask) {
  const auto [left, right] = mesh.edges[edge].cells;
  const bool has_left = mask[left] != 0;
  const bool has_right = right >= 0 && mask[right] != 0;
  return has_left == has_right ? Side{} : side_of(mesh, edge, has_left ? left : right);
}

int Topology::Adjacency::place(int of, int item) const {
  const std::span<const int> list = (*this)[of];
  return start[of] + static_cast<int>(std::ranges::find(list, item) - list.begin());
}

Topology::Topology(const Mesh& mesh, std::map<int, int> images)
    : of_cells_{{mesh.cell_start, mesh.cell_vertices}, {mesh.cell_start, mesh.cell_edges}},
      of_facets_(2), images_(std::move(images)), counts_{static_cast<int>(mesh.vertices.size()),
                                                         static_cast<int>(mesh.edges.size())} {
  for (int edge = 0; edge < facet_count(); ++edge) {
    std::ranges::copy(mesh.edges[edge].vertices, std::back_inserter(of_facets_[0].items));
    of_facets_[0].start.push_back(2 * (edge + 1));
    of_facets_[1].items.push_back(edge);
    of_facets_[1].start.push_back(edge + 1);
  }
  for (int cell = 0; cell < cell_count(); ++cell) {
    for (const int edge : mesh.edges_of(cell)) {
      reversed_.push_back(mesh.edges[edge].cells[0] == cell ? 0 : 1);
    }
  }
  find_sides();
}

Topology::Topology(const Topology& mesh, std::span<const char> cells, std::span<const char> cuts) {
  assert(std::ssize(cells) == mesh.cell_count() && std::ssize(cuts) == mesh.facet_count());
  for (int dim = 0; dim < mesh.dimension(); ++dim) {
    add_entities(mesh, dim, cells, cuts);
  }
  for (int cell = 0; cell < cell_count(); ++cell) {
    for (int edge = 0; edge < std::ssize(of_cell(1, cell)); ++edge) {
      reversed_.push_back(mesh.is_reversed(cell, edge) ? 1 : 0);
    }
  }
  for (const auto& [facet, image] : mesh.images_) {
    if (const Side side = mesh.partner(facet, cells, cuts); side.cell >= 0 && facet < image) {
      reversed_[of_cells_[1].start[side.cell] + side.index] = 1;
    }
  }
  find_sides();
}

Side Topology::partner(int facet, std::span<const char> cells, std::span<const char> cuts) const {
  auto [one, other] = sides(facet);
  if (const auto image = other.cell < 0 ? images_.find(facet) : images_.end();
      image != images_.end()) {
    other = sides(image->second)[0];
  }
  const bool joined = other.cell >= 0 && cells[one.cell] != 0 && cells[other.cell] != 0 &&
                      cuts[facet] == 0 && cuts[this->facet(other)] == 0;
  return joined ? other : Side{};
}

/// Each cell starts with entities of its own, and every facet that is not cut joins those on it.
void Topology::add_entities(const Topology& mesh, int dim, std::span<const char> cells,
                            std::span<const char> cuts) {
  const Adjacency& whole = mesh.of_cells_[dim];
  DisjointSets joined(static_cast<int>(whole.items.size()));
  for (int facet = 0; facet < mesh.facet_count(); ++facet) {
    if (const Side other = mesh.partner(facet, cells, cuts); other.cell >= 0) {
      // An image lists its entities the other way round.
      const std::span<const int> own = mesh.of_facets_[dim][facet];
      const std::span<const int> theirs = mesh.of_facets_[dim][mesh.facet(other)];
      for (std::size_t i = 0; i < own.size(); ++i) {
        joined.join(
            whole.place(mesh.sides(facet)[0].cell, own[i]),
            whole.place(other.cell, theirs[mesh.facet(other) == facet ? i : own.size() - 1 - i]));
      }
    }
  }
  Adjacency& part = of_cells_.emplace_back();
  int& count = counts_.emplace_back(0);
  std::vector<int> numbers(whole.items.size(), -1);
  for (int cell = 0; cell < whole.size(); ++cell) {
    for (int place = whole.start[cell]; cells[cell] != 0 && place < whole.start[cell + 1];
         ++place) {
      int& number = numbers[joined.find(place)];
      number = number < 0 ? count++ : number;
      part.items.push_back(number);
    }
    part.start.push_back(static_cast<int>(part.items.size()));
  }
}

void Topology::find_sides() {
  sides_.resize(facet_count());
  for (int cell = 0; cell < cell_count(); ++cell) {
    for (int index = 0; index < std::ssize(facets_of(cell)); ++index) {
      std::array<Side, 2>& both = sides_[facet({cell, index})];
      both[both[0].cell < 0 ? 0 : 1] = {cell, index};
    }
  }
}

} // namespace thermovem
