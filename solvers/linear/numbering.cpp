#include "solvers/linear/numbering.hpp"

#include "framework/support/team.hpp"

#include <algorithm>
#include <numeric>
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

/// Moves each multiplier to the place of a flux that can serve as its pivot. The fluxes that have
/// been eliminated join the cells into pieces, and a piece's multipliers are then determined but
/// for a constant. So each piece that is not joined to the outside has one multiplier left over.
void delay_multipliers(std::vector<FluxLink> links, const CellTree& tree,
                       std::span<CellTree::Reach> reaches) {
  if (links.empty()) {
    return;
  }
  const std::vector<int> numbers = tree.elimination_numbers(reaches);
  std::ranges::sort(links, {}, [&](const FluxLink& link) { return numbers[link.flux]; });
  std::vector<int> next(reaches.size()); // Leads to the one that is left over, or to -1.
  std::iota(next.begin(), next.end(), 0);
  const auto left_over = [&](int multiplier) {
    int last = multiplier;
    while (last >= 0 && next[last] != last) {
      last = next[last];
    }
    while (multiplier != last) {
      multiplier = std::exchange(next[multiplier], last);
    }
    return last;
  };
  for (const FluxLink& link : links) {
    const auto [kept, moved] =
        std::minmax({left_over(link.multipliers[0]), left_over(link.multipliers[1])});
    if (kept != moved) {
      next[moved] = kept;
      reaches[moved] = reaches[link.flux];
    }
  }
}

} // namespace

Subspace own_basis(const Discretisation& discretisation, int field, bool saddle_point) {
  Subspace subspace = discretisation.space(field).basis(saddle_point);
  if (discretisation.team().size() > 1) {
    const DofMap& map = discretisation.dofs(field);
    std::vector<char> is_used(subspace.rows());
    for (const int cell : discretisation.domain().own_cells) {
      for (const int dof : map.with_ghosts(cell)) {
        is_used[dof - map.first()] = 1;
      }
    }
    subspace.keep_rows(is_used);
  }
  return subspace;
}

Numbering::Numbering(const Discretisation& discretisation, const CellTree& tree,
                     std::vector<Subspace> subspaces)
    : discretisation_(discretisation), subspaces_(std::move(subspaces)) {
  for (const Subspace& subspace : subspaces_) {
    offsets_.push_back(shared_count_);
    count_ += subspace.count;
    shared_count_ += subspace.shared_count;
  }
  std::vector<CellTree::Reach> reaches = number_inner(tree);
  find_links();
  number_shared(tree, std::move(reaches));
  list_by_cell();
  connect();
}

void Numbering::connect() {
  const Team& team = discretisation_.team();
  std::vector<std::int64_t> keys(team.size() > 1 ? shared_count_ : 0);
  std::int64_t key_count = 0;
  for (int s = 0; s < std::ssize(subspaces_); ++s) {
    const std::vector<int> marks = std::move(subspaces_[s].marks);
    if (team.size() == 1) {
      continue;
    }
    // The negative marks come before the rows.
    const Halo& rows = discretisation_.space(subspaces_[s].field).halo();
    key_count +=
        static_cast<int>(max_over(team, marks.empty() ? 0 : -std::min(0, std::ranges::min(marks))));
    for (int unknown = 0; unknown < std::ssize(marks); ++unknown) {
      const int mark = marks[unknown];
      keys[number(s, unknown)] = key_count + (mark < 0 ? mark : rows.key(mark));
    }
    key_count += rows.key_count();
  }
  halo_.emplace(team, std::move(keys), key_count, std::vector<char>(shared_count_, 1));
}

std::vector<CellTree::Reach> Numbering::number_inner(const CellTree& tree) {
  std::vector<CellTree::Reach> reaches(shared_count_);
  std::vector<std::vector<int>> numbers;
  for (std::size_t s = 0; s < subspaces_.size(); ++s) {
    std::vector<int>& own = numbers.emplace_back(subspaces_[s].count, -1);
    std::iota(own.begin(), own.begin() + subspaces_[s].shared_count, offsets_[s]);
  }
  int next_inner = shared_count_;
  for (int place = 0; place < std::ssize(tree.cells()); ++place) {
    for (std::size_t s = 0; s < subspaces_.size(); ++s) {
      for_each_term(tree.cells()[place], subspaces_[s], [&](int, const Subspace::Term& term) {
        if (int& number = numbers[s][term.unknown]; number < 0) {
          number = next_inner++;
        } else if (number < shared_count_) {
          reaches[number].add(place);
        }
      });
    }
  }
  for (std::size_t s = 0; s < subspaces_.size(); ++s) {
    for (Subspace::Term& term : subspaces_[s].terms) {
      term.unknown = numbers[s][term.unknown];
    }
  }
  return reaches;
}

void Numbering::find_links() {
  for (std::size_t s = 0; s < subspaces_.size(); ++s) {
    const int field = subspaces_[s].field;
    const auto multipliers =
        std::ranges::find(subspaces_, discretisation_.field(field).multiplier, &Subspace::field);
    const auto multiplier_of = [&](int cell) {
      int found = -1;
      if (cell >= 0 && multipliers != subspaces_.end()) {
        for_each_term(cell, *multipliers, [&](int, const Subspace::Term& term) {
          found = term.unknown < shared_count_ ? term.unknown : found;
        });
      }
      return found;
    };
    for (const Subspace::Flux& flux : subspaces_[s].fluxes) {
      if (flux.unknown < 0) {
        continue;
      }
      links_.push_back({offsets_[s] + flux.unknown,
                        {multiplier_of(flux.cells[0]), multiplier_of(flux.cells[1])},
                        flux.area,
                        field,
                        flux.facet});
    }
  }
}

void Numbering::number_shared(const CellTree& tree, std::vector<CellTree::Reach> reaches) {
  delay_multipliers(links_, tree, reaches);
  numbers_ = tree.elimination_numbers(reaches);
  if (discretisation_.threads() > 1 && discretisation_.team().size() == 1) {
    half_ends_ = halves_if_worthwhile(
        std::ranges::count_if(reaches, [&](auto reach) { return reach.last < tree.middle(); }),
        std::ranges::count_if(reaches, [&](auto reach) { return reach.first >= tree.middle(); }),
        shared_count_);
  }
  const auto renumber = [&](int& unknown) {
    unknown = unknown >= 0 && unknown < shared_count_ ? numbers_[unknown] : unknown;
  };
  for (Subspace& subspace : subspaces_) {
    std::ranges::for_each(subspace.terms, renumber, &Subspace::Term::unknown);
  }
  for (FluxLink& link : links_) {
    renumber(link.flux);
    std::ranges::for_each(link.multipliers, renumber);
  }
}

CellLists Numbering::shared_lists() const {
  CellLists lists(lists_.size());
  for (int cell = 0; cell < std::ssize(lists); ++cell) {
    lists[cell] = shared_of(cell);
  }
  return lists;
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
