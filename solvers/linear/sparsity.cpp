#include "solvers/linear/sparsity.hpp"

#include <algorithm>
#include <numeric>

namespace thermovem {

void build_pattern(int size, std::span<const std::span<const int>> blocks, SparseMatrix& matrix) {
  std::vector<std::size_t> start(size + 2);
  std::size_t most_entries = 0;
  for (const std::span<const int> block : blocks) {
    most_entries += block.size() * block.size();
    for (const int unknown : block) {
      ++start[unknown + 2];
    }
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<int> members(start.back());
  for (int block = 0; block < std::ssize(blocks); ++block) {
    for (const int unknown : blocks[block]) {
      members[start[unknown + 1]++] = block;
    }
  }

  matrix.row_start.assign(1, 0);
  matrix.columns.clear();
  matrix.columns.reserve(most_entries); // What is not used is never touched.
  std::span<const int> previous;
  std::vector<int> row;
  std::vector<int> merged;
  for (int unknown = 0; unknown < size; ++unknown) {
    // The unknowns of one vertex or edge lie in the same blocks, and have the same row.
    const std::span<const int> own(members.data() + start[unknown],
                                   members.data() + start[unknown + 1]);
    if (!std::ranges::equal(own, previous)) {
      row.clear();
      for (const int block : own) {
        merged.resize(row.size() + blocks[block].size());
        merged.erase(std::ranges::set_union(row, blocks[block], merged.begin()).out, merged.end());
        row.swap(merged);
      }
      previous = own;
    }
    matrix.columns.insert(matrix.columns.end(), row.begin(), row.end());
    matrix.row_start.push_back(std::ssize(matrix.columns));
  }
}

} // namespace thermovem
