// Which vertices, edges and facets the cells share, in any dimension and with no positions.
//
// Each field has a topology of its own: the cells of its region, cut along its thin walls and
// joined across periodic sides. Cells keep their numbers and the order of their entities, so a Side
// means the same in all of them.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"
#include "framework/support/assertion.hpp"

#include <compare>

namespace thermovem {

/// A facet as one of its cells sees it. A facet is an edge in two dimensions and a face in three.
struct Side {
  int cell = -1;
  int index = 0; ///< Among the cell's facets.
  // clang-tidy 14 takes the 0 in the generated comparison for a pointer.
  std::strong_ordering operator<=>(const Side&) const = default; // NOLINT(modernize-use-nullptr)
};

/// The side of `cell` that is this facet of the mesh.
Side side_of(const AnyMesh& mesh, int facet, int cell);
inline int facet_of(const AnyMesh& mesh, Side side) {
  return mesh.facets_of(side.cell)[side.index];
}
/// The facet as its one cell in the mask sees it. The cell is -1 if it has none there, or two.
Side inner_side(const AnyMesh& mesh, int facet, std::span<const char> mask);

class Topology {
public:
  /// Entities are numbered as in the mesh. Periodic images are not joined yet.
  explicit Topology(const AnyMesh& mesh);
  /// The cells in the mask, joined across every facet and with every image, but for `cuts`.
  /// Cells share a vertex or an edge only if a chain of such facets leads round it.
  Topology(const Topology& mesh, std::span<const char> cells, std::span<const char> cuts);

  [[nodiscard]] int dimension() const { return static_cast<int>(of_cells_.size()); }
  /// Of the entities of a dimension below that of the cells.
  [[nodiscard]] int count(int dim) const { return counts_[dim]; }
  [[nodiscard]] int facet_count() const { return counts_.back(); }
  /// Of the whole mesh.
  [[nodiscard]] int cell_count() const { return of_cells_[0].size(); }
  [[nodiscard]] bool has_cell(int cell) const { return cell >= 0 && !of_cells_[0][cell].empty(); }

  [[nodiscard]] std::span<const int> of_cell(int dim, int cell) const {
    assert(is_index(dim, dimension()));
    return of_cells_[dim][cell];
  }
  /// The numbers of a cell's vertices, edges and, in three dimensions, faces.
  [[nodiscard]] std::array<int, 3> counts(int cell) const {
    std::array<int, 3> counts{};
    for (int dim = 0; dim < dimension(); ++dim) {
      counts[dim] = static_cast<int>(of_cell(dim, cell).size());
    }
    return counts;
  }
  [[nodiscard]] std::span<const int> facets_of(int cell) const { return of_cells_.back()[cell]; }
  /// Whether the cell runs along its edge number `index` against that edge's direction. A
  /// polyhedron never does; see Polyhedron::edges.
  [[nodiscard]] bool is_reversed(int cell, int index) const {
    return dimension() == 2 && reversed_[of_cells_[1].start[cell] + index] != 0;
  }

  [[nodiscard]] int facet(Side side) const {
    assert(is_index(side.index, std::ssize(facets_of(side.cell))));
    return facets_of(side.cell)[side.index];
  }
  /// On the boundary the second has the cell -1.
  [[nodiscard]] const std::array<Side, 2>& sides(int facet) const { return sides_[facet]; }
  [[nodiscard]] Side opposite(Side side) const {
    const std::array<Side, 2>& both = sides(facet(side));
    return both[both[0] == side ? 1 : 0];
  }

private:
  /// The side to which the facet's first one is joined in a part, if any.
  [[nodiscard]] Side partner(int facet, std::span<const char> cells,
                             std::span<const char> cuts) const;
  void add_entities(const Topology& mesh, int dim, std::span<const char> cells,
                    std::span<const char> cuts);
  void find_sides();

  std::vector<IndexLists> of_cells_;  ///< By dimension.
  std::vector<IndexLists> of_facets_; ///< By dimension; only the mesh's topology has them.
  std::map<int, int> images_;         ///< The same holds for these.
  std::vector<int> counts_;
  std::vector<char> reversed_;
  std::vector<std::array<Side, 2>> sides_;
};

} // namespace thermovem
