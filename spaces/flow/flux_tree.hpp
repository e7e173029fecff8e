// A spanning forest of a velocity's cells, rooted at its open boundaries. Walking it inwards gives
// the mean pressures; walking it outwards balances the flow through every cell.
#pragma once

#include "spaces/field_space.hpp"
#include "spaces/flow/shared_forest.hpp"

namespace thermovem {

class FluxTree {
public:
  explicit FluxTree(const FieldSpace& velocity);

  /// Each own cell's side that leads towards its root, parents first. The root of a closed piece
  /// has the index -1.
  [[nodiscard]] const std::vector<Side>& links() const { return links_; }
  /// Its own nodes are those links.
  [[nodiscard]] const SharedForest& forest() const { return forest_; }
  /// The place of a cell among them, or -1.
  [[nodiscard]] int place_of(int cell) const { return cell < 0 ? -1 : places_[cell]; }
  /// Of any cell.
  [[nodiscard]] Side link_of(int cell) const { return {cell, link_index_[cell]}; }

  /// A piece is a set of cells joined by facets; it is closed if it has no open boundary, and its
  /// pressure level is then free.
  [[nodiscard]] int closed_piece_count() const { return closed_piece_count_; }
  /// -1 for a cell of an open piece.
  [[nodiscard]] int closed_piece_of(int cell) const { return piece_[cell]; }

private:
  void grow(const FieldSpace& velocity, const std::vector<Side>& seeds, int piece,
            std::vector<char>& reached);
  void keep_own_links(const FieldSpace& velocity);

  std::vector<Side> links_;
  SharedForest forest_;
  std::vector<int> link_index_, piece_, places_;
  int closed_piece_count_ = 0;
};

} // namespace thermovem
