#include "framework/kernel/mesh/topology.hpp"

#include "framework/support/disjoint_sets.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace thermovem {

namespace {

/// Where an item of a list stands among the items of all.
int place_in(const IndexLists& lists, int of, int item) {
  const std::span<const int> list = lists[of];
  return lists.start[of] + static_cast<int>(std::ranges::find(list, item) - list.begin());
}

} // namespace

Side side_of(const AnyMesh& mesh, int facet, int cell) {
  const std::span<const int> facets = mesh.facets_of(cell);
  assert(std::ranges::count(facets, facet) > 0);
  return {cell, static_cast<int>(std::ranges::find(facets, facet) - facets.begin())};
}

Side inner_side(const AnyMesh& mesh, int facet, std::span<const char> mask) {
  const auto [first, second] = mesh.cells_of(facet);
  const bool has_first = mask[first] != 0;
  const bool has_second = second >= 0 && mask[second] != 0;
  return has_first == has_second ? Side{} : side_of(mesh, facet, has_first ? first : second);
}

Topology::Topology(const AnyMesh& mesh)
    : of_cells_(mesh.dimension()), of_facets_(mesh.dimension()),
      images_(mesh.images()), counts_{mesh.vertex_count(), mesh.edge_count(), mesh.facet_count()} {
  counts_.resize(dimension());
  for (int facet = 0; facet < facet_count(); ++facet) {
    of_facets_[0].add(mesh.corners_of(facet));
    if (dimension() == 3) {
      of_facets_[1].add(mesh.edges_of_face(facet));
    }
    of_facets_.back().add({&facet, 1});
  }
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    of_cells_[0].add(mesh.vertices_of(cell));
    of_cells_[1].add(mesh.edges_of(cell));
    if (dimension() == 3) {
      of_cells_[2].add(mesh.facets_of(cell));
      continue;
    }
    for (const int edge : mesh.edges_of(cell)) {
      reversed_.push_back(mesh.cells_of(edge)[0] == cell ? 0 : 1);
    }
  }
  find_sides();
}

Topology::Topology(const Topology& mesh, std::span<const char> cells, std::span<const char> cuts) {
  assert(std::ssize(cells) == mesh.cell_count() && std::ssize(cuts) == mesh.facet_count());
  for (int dim = 0; dim < mesh.dimension(); ++dim) {
    add_entities(mesh, dim, cells, cuts);
  }
  find_sides();
  if (dimension() == 3) {
    return;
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
  const IndexLists& whole = mesh.of_cells_[dim];
  DisjointSets joined(static_cast<int>(whole.items.size()));
  for (int facet = 0; facet < mesh.facet_count(); ++facet) {
    if (const Side other = mesh.partner(facet, cells, cuts); other.cell >= 0) {
      const std::span<const int> own = mesh.of_facets_[dim][facet];
      const std::span<const int> theirs = mesh.of_facets_[dim][mesh.facet(other)];
      // An image lists its corners the other way round, so its edge i ends at the corner n - 2 - i.
      const std::size_t n = own.size();
      for (std::size_t i = 0; i < n; ++i) {
        const std::size_t j = mesh.facet(other) == facet ? i : (3 * n - 1 - dim - i) % n;
        joined.join(place_in(whole, mesh.sides(facet)[0].cell, own[i]),
                    place_in(whole, other.cell, theirs[j]));
      }
    }
  }
  IndexLists& part = of_cells_.emplace_back();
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
