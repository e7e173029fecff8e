#include "solvers/two_level/packed_rows.hpp"

#include "solvers/linear/sparsity.hpp"

#include <algorithm>
#include <cstring>
#include <thread>
#include <utility>

namespace thermovem {

PackedRows::PackedRows(CellLists lists, int rows, int columns, int threads)
    : lists_(std::move(lists)), places_(threads, std::vector<int>(columns)) {
  for_each_row_block(rows, lists_, [&](int first, int end, std::span<const int> row) {
    const auto place_of = [&](int column) {
      return static_cast<int>(std::ranges::lower_bound(row, column) - row.begin());
    };
    for (; first < end; first += lanes) {
      const int count = std::min(lanes, end - first);
      group_of_.insert(group_of_.end(), count, static_cast<int>(groups_.size()));
      groups_.push_back({first, count, place_of(first), place_of(rows),
                         static_cast<int>(row.size()), columns_.size(), packs_});
      packs_ += row.size();
    }
    columns_.insert(columns_.end(), row.begin(), row.end());
  });
  locks_ = std::vector<std::atomic_flag>(groups_.size());
}

void PackedRows::start() { values_.assign(packs_, Pack{}); }

void PackedRows::add(int cell, View transposed, int thread) {
  using Doubles [[gnu::vector_size(lanes * sizeof(double))]] = double;
  using Integers [[gnu::vector_size(lanes * sizeof(int))]] = int;
  const std::span<const int> list = lists_[cell];
  assert(transposed.rows == std::ssize(list));
  std::vector<int>& places = places_[thread];
  const int* placed = nullptr;
  for (int i = 0; i < std::ssize(list) && list[i] < rows(); i += group_of(list[i]).count) {
    const Group& group = group_of(list[i]);
    assert(group.first == list[i] && i + lanes <= transposed.columns);
    if (const int* own = columns(group); std::exchange(placed, own) != own) {
      for (int place = 0; place < group.length; ++place) {
        places[own[place]] = place;
      }
    }
    const Integers is_used = Integers{0, 1, 2, 3} < group.count;
    Pack* sums = values(group);
    std::atomic_flag& lock = locks_[group_of_[list[i]]];
    while (lock.test_and_set(std::memory_order_acquire)) {
      std::this_thread::yield();
    }
    for (int j = 0; j < transposed.rows; ++j) {
      Doubles entries;
      std::memcpy(&entries, transposed[j] + i, sizeof entries);
      sums[places[list[j]]] += is_used ? __builtin_convertvector(entries, Pack) : Pack{};
    }
    lock.clear(std::memory_order_release);
  }
}

} // namespace thermovem
