#include "solvers/linear/sparsity.hpp"

#include <algorithm>
#include <numeric>

namespace thermovem {

void for_each_row_block(int size, std::span<const std::span<const int>> blocks,
                        const std::function<void(int, int, std::span<const int>)>& visit) {
  const auto rows_of = [size](std::span<const int> block) {
    return std::span(block.begin(), std::ranges::lower_bound(block, size));
  };
  std::vector<std::size_t> start(size + 2);
  for (const std::span<const int> block : blocks) {
    for (const int row : rows_of(block)) {
      ++start[row + 2];
    }
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<int> members(start.back());
  for (int block = 0; block < std::ssize(blocks); ++block) {
    for (const int row : rows_of(blocks[block])) {
      members[start[row + 1]++] = block;
    }
  }
  const auto blocks_of = [&](int row) {
    return std::span(members.data() + start[row], members.data() + start[row + 1]);
  };
  std::vector<int> columns;
  std::vector<int> merged;
  for (int first = 0, end = 0; first < size; first = end) {
    while (end < size && std::ranges::equal(blocks_of(first), blocks_of(end))) {
      ++end;
    }
    columns.clear();
    for (const int block : blocks_of(first)) {
      merged.resize(columns.size() + blocks[block].size());
      merged.erase(std::ranges::set_union(columns, blocks[block], merged.begin()).out,
                   merged.end());
      columns.swap(merged);
    }
    visit(first, end, columns);
  }
}

void build_pattern(int size, std::span<const std::span<const int>> blocks, SparseMatrix& matrix) {
  std::size_t most_entries = 0;
  for (const std::span<const int> block : blocks) {
    most_entries += block.size() * block.size();
  }
  matrix.row_start.assign(1, 0);
  matrix.columns.clear();
  matrix.columns.reserve(most_entries); // What is not used is never touched.
  for_each_row_block(size, blocks, [&](int first, int end, std::span<const int> columns) {
    for (; first < end; ++first) {
      matrix.columns.insert(matrix.columns.end(), columns.begin(), columns.end());
      matrix.row_start.push_back(std::ssize(matrix.columns));
    }
  });
}

} // namespace thermovem
