// A sparse matrix in single precision, for a smoother.
//
// The unknowns of one vertex, edge or face lie in the same cells, so their rows have the same
// columns. Up to four such rows make a group, whose entries in one column are one pack for the
// processor's vector instructions, and share one index.
#pragma once

#include "framework/dense/matrix.hpp"
#include "solvers/linear/cell_tree.hpp"

#include <atomic>

namespace thermovem {

class PackedRows {
public:
  static constexpr int lanes = 4;
  using Pack [[gnu::vector_size(lanes * sizeof(float))]] = float;

  struct Group {
    int first, count;       ///< Its rows. The other lanes hold zeros.
    int diagonal;           ///< The place of column `first` among its columns.
    int square_end, length; ///< The end of the columns that have rows, and of all.
    std::size_t first_column, first_value;
  };

  /// Each cell has a sorted list of columns, below `columns`. Those below `rows` are its rows too.
  /// The lists must outlive the matrix.
  PackedRows(CellLists lists, int rows, int columns, int threads);

  /// Sets the matrix to zero.
  void start();
  /// Takes the transpose of a cell's matrix, with a row for each column and lanes - 1 spare
  /// columns. Any threads may call it at once.
  void add(int cell, View transposed, int thread);

  [[nodiscard]] int rows() const { return static_cast<int>(group_of_.size()); }
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  [[nodiscard]] const Group& group_of(int row) const { return groups_[group_of_[row]]; }
  [[nodiscard]] const int* columns(const Group& group) const {
    return &columns_[group.first_column];
  }
  [[nodiscard]] Pack* values(const Group& group) { return &values_[group.first_value]; }

private:
  CellLists lists_;
  std::vector<Group> groups_;
  std::vector<int> group_of_, columns_;
  std::size_t packs_ = 0;
  std::vector<Pack> values_;
  std::vector<std::vector<int>> places_; ///< By thread: of each column, in the group at hand.
  /// By group. Only cells that meet across a periodic side ever wait for one.
  std::vector<std::atomic_flag> locks_;
};

} // namespace thermovem
