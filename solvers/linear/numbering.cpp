#include "solvers/linear/numbering.hpp"

#include <algorithm>
#include <utility>

namespace thermovem {
namespace {

/// A smaller system is factorised in about the time that copying out its halves takes.
constexpr std::int64_t least_unknowns_to_halve = 4000;
/// If one half has under an eighth of the unknowns, its thread mostly waits for the other.
constexpr std::int64_t most_unknowns_per_half_unknown = 8;
/// The border becomes a dense matrix. With more entries than this for each unknown of the system,
/// it costs about as much as the halves do.
constexpr std::int64_t most_border_entries_per_unknown = 100;

/// From the unknowns in each half of the cells, and in all. Zeros if a second thread would not pay.
std::array<std::int64_t, 2> halves_if_worthwhile(std::int64_t first, std::int64_t second,
                                                 std::int64_t all) {
  const std::int64_t border = all - first - second;
  if (all < least_unknowns_to_halve ||
      std::min(first, second) < all / most_unknowns_per_half_unknown || border == 0 ||
      border * border > most_border_entries_per_unknown * all) {
    return {};
  }
  return {first, first + second};
}

} // namespace

Numbering::Numbering(const Discretisation& discretisation, const CellTree& tree,
                     std::vector<Subspace> subspaces)
    : discretisation_(discretisation), subspaces_(std::move(subspaces)) {
  renumber(tree);
  list_by_cell();
}

void Numbering::renumber(const CellTree& tree) {
  std::vector<int> offsets;
  for (const Subspace& subspace : subspaces_) {
    offsets.push_back(count_);
    count_ += subspace.count;
    shared_count_ += subspace.shared_count;
  }
  // For each unknown, the places in the tree of its first cell and of its last.
  std::vector<std::array<int, 2>> spans(count_, {-1, -1});
  std::vector<int> numbers(count_);
  int next_inner = shared_count_;
  for (int place = 0; place < std::ssize(tree.cells()); ++place) {
    for (std::size_t s = 0; s < subspaces_.size(); ++s) {
      for_each_term(tree.cells()[place], subspaces_[s], [&](int, const Subspace::Term& term) {
        auto& span = spans[offsets[s] + term.unknown];
        if (span[0] < 0 && term.unknown >= subspaces_[s].shared_count) {
          numbers[offsets[s] + term.unknown] = next_inner++;
        }
        span = {span[0] < 0 ? place : span[0], place};
      });
    }
  }
  // Ties are broken by the cells, which keeps the unknowns of one vertex or edge together.
  std::vector<std::array<int, 4>> keys;
  keys.reserve(shared_count_);
  for (std::size_t s = 0; s < subspaces_.size(); ++s) {
    for (int unknown = offsets[s]; unknown < offsets[s] + subspaces_[s].shared_count; ++unknown) {
      const auto [first, last] = spans[unknown];
      keys.push_back({tree.elimination_rank(first, last), first, last, unknown});
    }
  }
  std::sort(keys.begin(), keys.end());
  for (int number = 0; number < shared_count_; ++number) {
    numbers[keys[number].back()] = number;
  }
  if (discretisation_.threads() > 1) {
    half_ends_ = halves_if_worthwhile(
        std::ranges::count_if(keys, [&](const auto& key) { return key[2] < tree.middle(); }),
        std::ranges::count_if(keys, [&](const auto& key) { return key[1] >= tree.middle(); }),
        shared_count_);
  }
  for (std::size_t s = 0; s < subspaces_.size(); ++s) {
    for (Subspace::Term& term : subspaces_[s].terms) {
      term.unknown = numbers[offsets[s] + term.unknown];
    }
  }
}

void Numbering::list_by_cell() {
  lists_.resize(discretisation_.mesh().cell_count());
  std::vector<int> seen_in(count_, -1);
  for (const int cell : discretisation_.domain().own_cells) {
    CellList& list = lists_[cell] = {listed_.size(), 0, 0};
    for (const Subspace& subspace : subspaces_) {
      for_each_term(cell, subspace, [&](int, const Subspace::Term& term) {
        if (std::exchange(seen_in[term.unknown], cell) != cell) {
          listed_.push_back(term.unknown);
          ++(term.unknown < shared_count_ ? list.shared : list.inner);
        }
      });
    }
    std::sort(listed_.end() - list.shared - list.inner, listed_.end());
  }
}

} // namespace thermovem
