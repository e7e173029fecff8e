// Where one field's degrees of freedom lie in the state vector. Those that cells may share come
// first, node by node with the components of a node together: values and faces' means, and then the
// faces' higher moments. Those inside cells come last.
#pragma once

#include "framework/kernel/mesh/topology.hpp"

#include <algorithm>

namespace thermovem {

/// How many degrees of freedom sit on each kind of entity. The nodes of a face are not points: they
/// hold its mean and then its higher moments.
struct DofLayout {
  std::array<int, 3> nodes{}; ///< On a vertex, on an edge and, in three dimensions, on a face.
  int components = 0;         ///< At each node; 0 for a discontinuous field.
  int moments = 0;            ///< Inside a cell.

  /// The place among a cell's nodes of the first one on its entity number `index` of a dimension.
  /// `counts` are those of its vertices, edges and faces. See DofMap::of_cell.
  [[nodiscard]] int first_node(std::array<int, 3> counts, int dim, int index) const {
    int place = 0;
    for (int other = 0; other < 3; ++other) {
      place += nodes[other] * std::min(index + (other < dim ? 1 : 0), counts[other]);
    }
    return place;
  }
  /// The number of a cell's degrees of freedom.
  [[nodiscard]] int count_in(const Topology& topology, int cell) const;
};

class DofMap {
public:
  /// Numbers the degrees of freedom from `first`, as they are met in `cell_order`. That may list
  /// only some of the cells.
  DofMap(const Topology& topology, std::span<const int> cell_order, DofLayout layout, int first);

  [[nodiscard]] int first() const { return first_; }
  /// Those before it are values and means, which all equal a uniform field.
  [[nodiscard]] int values_end() const { return values_end_; }
  [[nodiscard]] int nodal_end() const { return nodal_end_; }
  [[nodiscard]] int end() const { return end_; }
  [[nodiscard]] int components() const { return layout_.components; }
  [[nodiscard]] int moments() const { return layout_.moments; }
  [[nodiscard]] const DofLayout& layout() const { return layout_; }

  /// Those of the cell's first vertex, first edge and first face, then of its second ones and so
  /// on, and last its moments. So they go round a polygon. Empty outside the field's region, and
  /// for a cell that was not listed.
  [[nodiscard]] std::span<const int> of_cell(int cell) const {
    assert(is_index(cell, std::ssize(start_) - 1));
    return {dofs_.data() + start_[cell], dofs_.data() + start_[cell + 1]};
  }
  /// Whether it lies in the field's region.
  [[nodiscard]] bool has_cell(int cell) const { return cell >= 0 && in_region_[cell] != 0; }
  /// Whether it was listed, too.
  [[nodiscard]] bool holds(int cell) const { return cell >= 0 && !of_cell(cell).empty(); }
  [[nodiscard]] int node_count(int cell) const {
    assert(holds(cell) && components() > 0);
    return (start_[cell + 1] - start_[cell] - moments()) / components();
  }
  [[nodiscard]] int first_moment(int cell) const {
    assert(holds(cell) && moments() > 0);
    return dofs_[start_[cell + 1] - moments()];
  }

  /// Lets the equations of a side's cell use the degrees of freedom on its far side, at a contact.
  void add_ghosts(Side side, std::span<const int> ghosts);
  /// of_cell, and after those the cell's ghosts.
  [[nodiscard]] std::span<const int> with_ghosts(int cell) const {
    const auto wider = with_ghosts_.find(cell);
    return wider == with_ghosts_.end() ? of_cell(cell) : wider->second;
  }
  /// The place in with_ghosts at which those of a side begin, or -1.
  [[nodiscard]] int first_ghost(Side side) const {
    const auto first = first_ghost_.find(side);
    return first == first_ghost_.end() ? -1 : first->second;
  }

private:
  DofLayout layout_;
  int first_, values_end_, nodal_end_, end_;
  std::vector<int> start_, dofs_;
  std::vector<char> in_region_;
  std::map<int, std::vector<int>> with_ghosts_;
  std::map<Side, int> first_ghost_;
};

} // namespace thermovem
