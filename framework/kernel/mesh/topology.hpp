// Which vertices, edges and facets the cells share, in any dimension and with no positions.
//
// Each field has a topology of its own: the cells of its region, cut along its thin walls and
// joined across periodic sides. Cells keep their numbers and the order of their entities, so a Side
// means the same in all of them.
#pragma once

#include "framework/support/assertion.hpp"

#include <thermovem/mesh.hpp>

#include <compare>

namespace thermovem {

/// A facet as one of its cells sees it. A facet is an edge in two dimensions and a face in three.
struct Side {
  int cell = -1;
  int index = 0; ///< Among the cell's facets.
  // clang-tidy 14 takes the 0 in the generated comparison for a pointer.
  std::strong_ordering operator<=>(const Side&) const = default; // NOLINT(modernize-use-nullptr)
};

/// The side of `cell` that is this edge of the mesh.
Side side_of(const Mesh& mesh, int edge, int cell);
inline int edge_of(const Mesh& mesh, Side side) { return mesh.edges_of(side.cell)[side.index]; }
/// The edge as its one cell in the mask sees it. The cell is -1 if it has none there, or two.
Side inner_side(const Mesh& mesh, int edge, std::span<const char> mask);

class Topology {
public:
  /// Entities are numbered as in the mesh. For `images`, see ShapedMesh; they are not joined yet.
  explicit Topology(const Mesh& mesh, std::map<int, int> images = {});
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
  [[nodiscard]] std::span<const int> facets_of(int cell) const { return of_cells_.back()[cell]; }
  /// Whether the cell runs along its edge number `index` against that edge's direction.
  [[nodiscard]] bool is_reversed(int cell, int index) const {
    return reversed_[of_cells_[1].start[cell] + index] != 0;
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
  /// A list of entities for each of some others.
  struct Adjacency {
    std::vector<int> start{0}, items;

    [[nodiscard]] int size() const { return static_cast<int>(start.size()) - 1; }
    std::span<const int> operator[](int of) const {
      assert(is_index(of, size()));
      return {items.data() + start[of], items.data() + start[of + 1]};
    }
    /// Where an item of a list stands in `items`.
    [[nodiscard]] int place(int of, int item) const;
  };

  /// The side to which the facet's first one is joined in a part, if any.
  [[nodiscard]] Side partner(int facet, std::span<const char> cells,
                             std::span<const char> cuts) const;
  void add_entities(const Topology& mesh, int dim, std::span<const char> cells,
                    std::span<const char> cuts);
  void find_sides();

  std::vector<Adjacency> of_cells_;  ///< By dimension.
  std::vector<Adjacency> of_facets_; ///< By dimension; only the mesh's topology has them.
  std::map<int, int> images_;        ///< The same holds for these.
  std::vector<int> counts_;
  std::vector<char> reversed_;
  std::vector<std::array<Side, 2>> sides_;
};

} // namespace thermovem
