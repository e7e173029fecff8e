#include "solvers/two_level/level.hpp"

#include "framework/support/parallel.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace thermovem {
namespace {

using Entries = std::vector<std::pair<int, Subspace::Term>>;

/// Makes a level of the entries of its prolongation.
void complete(Level& level, const Numbering& numbering, Entries entries) {
  level.prolongation = Transfer::from(numbering.shared_count(), entries);
  for (auto& [row, term] : entries) {
    std::swap(row, term.unknown);
  }
  level.restriction = Transfer::from(level.size, entries);
  std::vector<int> list;
  for (const std::span<const int> cell : numbering.shared_lists()) {
    list.clear();
    for (const int unknown : cell) {
      for (const Subspace::Term& term : level.prolongation[unknown]) {
        list.push_back(term.unknown);
      }
    }
    std::ranges::sort(list);
    list.erase(std::unique(list.begin(), list.end()), list.end());
    level.unknowns.add(list);
  }
}

/// Follows the faces round an edge from cell to cell. Returns the fluxes of a flow that passes
/// through them all and comes back, of which the largest is 1; or nothing if there is no such flow.
/// It leaves out those that this process does not have.
std::vector<Subspace::Term> circulation(std::vector<const Subspace::Flux*> ring) {
  std::vector<Subspace::Term> terms;
  const int start = ring[0]->cells[0];
  const double least_area = std::ranges::min(ring, {}, &Subspace::Flux::area)->area;
  int cell = start;
  for (auto next = ring.begin(); next != ring.end(); ++next) {
    const auto found = std::find_if(next, ring.end(), [&](const Subspace::Flux* flux) {
      return flux->cells[0] == cell || flux->cells[1] == cell;
    });
    if (found == ring.end()) {
      return {};
    }
    std::iter_swap(next, found);
    const Subspace::Flux& flux = **next;
    const bool is_forwards = flux.cells[0] == cell;
    if (flux.unknown >= 0) {
      terms.push_back({flux.unknown, (is_forwards ? least_area : -least_area) / flux.area});
    }
    cell = flux.cells[is_forwards ? 1 : 0];
  }
  return cell == start ? terms : std::vector<Subspace::Term>();
}

/// An unknown of the smoothed space, before they are sorted.
struct Change {
  int field;
  std::int64_t key; ///< See Halo::key.
};

/// Adds those of subspace number `s`. Their keys are `first_key` plus the edge.
void add_circulations(const Numbering& numbering, int s, const AnyMesh& mesh,
                      std::int64_t first_key, Entries& entries, std::vector<Change>& changes) {
  const Subspace& subspace = numbering.subspaces()[s];
  // An edge, a face of it, and that face's flux. All processes sort these alike.
  std::vector<std::array<int, 3>> touches;
  for (int flux = 0; flux < std::ssize(subspace.fluxes); ++flux) {
    for (const int edge : mesh.edges_of_face(subspace.fluxes[flux].facet)) {
      touches.push_back({edge, subspace.fluxes[flux].facet, flux});
    }
  }
  std::sort(touches.begin(), touches.end());
  for (auto next = touches.begin(); next != touches.end();) {
    std::vector<const Subspace::Flux*> ring;
    const int edge = (*next)[0];
    for (; next != touches.end() && (*next)[0] == edge; ++next) {
      ring.push_back(&subspace.fluxes[(*next)[2]]);
    }
    const std::vector<Subspace::Term> terms = circulation(std::move(ring));
    for (const Subspace::Term& term : terms) {
      entries.push_back(
          {numbering.number(s, term.unknown), {static_cast<int>(changes.size()), term.factor}});
    }
    if (!terms.empty()) {
      changes.push_back({subspace.field, first_key + edge});
    }
  }
}

} // namespace

Transfer Transfer::from(int rows, std::span<const std::pair<int, Subspace::Term>> entries) {
  Transfer matrix{std::vector<int>(rows + 2), std::vector<Subspace::Term>(entries.size())};
  for (const auto& [row, term] : entries) {
    ++matrix.start[row + 2];
  }
  std::partial_sum(matrix.start.begin(), matrix.start.end(), matrix.start.begin());
  for (const auto& [row, term] : entries) {
    matrix.terms[matrix.start[row + 1]++] = term;
  }
  matrix.start.pop_back();
  return matrix;
}

void Transfer::add_product(std::span<const double> x, std::span<double> y, int threads) const {
  assert(std::ssize(y) == size());
  for_each_share(size(), threads, [&](int first, int end, int /*share*/) {
    for (int row = first; row < end; ++row) {
      double sum = y[row];
      for (const Subspace::Term& term : (*this)[row]) {
        sum += term.factor * x[term.unknown];
      }
      y[row] = sum;
    }
  });
}

CellLists Level::lists() const {
  CellLists lists(unknowns.size());
  for (int cell = 0; cell < unknowns.size(); ++cell) {
    lists[cell] = unknowns[cell];
  }
  return lists;
}

double Level::entries() const {
  double count = 0;
  for (int cell = 0; cell < unknowns.size(); ++cell) {
    count += std::pow(unknowns[cell].size(), 2);
  }
  return count;
}

CoarseSpace::CoarseSpace(const Numbering& numbering, std::span<const CoarseLevel> levels,
                         std::span<const int> whole_cells, const CellTree& tree)
    : links(numbering.links()), is_whole(numbering.shared_count()) {
  for (const int cell : whole_cells) {
    for (const int unknown : numbering.shared_of(cell)) {
      is_whole[unknown] = 1;
    }
  }
  numbering.halo().max(is_whole);
  // Until they are counted, the coarse unknowns go by the numbers of those that they stand for.
  Entries entries;
  std::vector<int> numbers(numbering.shared_count());
  for (int s = 0; s < std::ssize(levels); ++s) {
    const CoarseLevel& level = levels[s];
    for (int row = 0; row < numbering.subspaces()[s].shared_count; ++row) {
      const int fine = numbering.number(s, row);
      if (is_whole[fine] != 0) {
        entries.push_back({fine, {fine, 1}});
        numbers[fine] = 1;
        continue;
      }
      for (int i = level.row_start[row]; i < level.row_start[row + 1]; ++i) {
        const int coarse = numbering.number(s, level.unknowns[level.terms[i].unknown]);
        entries.push_back({fine, {coarse, level.terms[i].factor}});
        numbers[coarse] = 1;
      }
    }
  }
  std::vector<int> originals;
  for (int fine = 0; fine < std::ssize(numbers); ++fine) {
    if (numbers[fine] != 0) {
      originals.push_back(fine);
    }
  }
  size = static_cast<int>(originals.size());
  halo = numbering.halo().of_entries(originals);
  std::exclusive_scan(numbers.begin(), numbers.end(), numbers.begin(), 0);
  for (auto& [row, term] : entries) {
    term.unknown = numbers[term.unknown];
  }
  for (FluxLink& link : links) {
    link.flux = numbers[link.flux];
    for (int& multiplier : link.multipliers) {
      multiplier = multiplier < 0 ? multiplier : numbers[multiplier];
    }
  }
  complete(*this, numbering, std::move(entries));
  fill = tree.fill(lists(), size);
}

SmoothedSpace::SmoothedSpace(const Numbering& numbering, const AnyMesh& mesh, const CellTree& tree,
                             const CoarseSpace& coarse) {
  const Halo& fine = numbering.halo();
  std::vector<double> is_left_out = coarse.is_whole;
  for (const FluxLink& link : numbering.links()) {
    is_left_out[link.flux] = 1;
  }
  const int subspaces = coarse.halo->whole_size() == fine.whole_size()
                            ? 0
                            : static_cast<int>(numbering.subspaces().size());
  Entries entries;
  std::vector<Change> changes;
  for (int s = 0; s < subspaces; ++s) {
    const Subspace& subspace = numbering.subspaces()[s];
    for (int unknown = 0; !subspace.is_multiplier && unknown < subspace.shared_count; ++unknown) {
      if (const int number = numbering.number(s, unknown); is_left_out[number] == 0) {
        entries.push_back({number, {size++, 1}});
        changes.push_back({subspace.field, fine.key(number)});
      }
    }
  }
  const int first_circulation = size;
  std::int64_t key_count = fine.key_count();
  for (int s = 0; s < subspaces; ++s, key_count += mesh.edge_count()) {
    add_circulations(numbering, s, mesh, key_count, entries, changes);
  }
  size = static_cast<int>(changes.size());

  const Transfer rows = Transfer::from(numbering.shared_count(), entries);
  std::vector<CellTree::Reach> unsorted(size);
  for (int place = 0; place < std::ssize(tree.cells()); ++place) {
    for (const int unknown : numbering.shared_of(tree.cells()[place])) {
      for (const Subspace::Term& term : rows[unknown]) {
        unsorted[term.unknown].add(place);
      }
    }
  }
  const std::vector<int> numbers = tree.elimination_numbers(unsorted);
  fields.resize(size);
  is_circulation.resize(size);
  reaches.resize(size);
  std::vector<std::int64_t> keys(size);
  for (int unknown = 0; unknown < size; ++unknown) {
    fields[numbers[unknown]] = changes[unknown].field;
    keys[numbers[unknown]] = changes[unknown].key;
    is_circulation[numbers[unknown]] = unknown >= first_circulation;
    reaches[numbers[unknown]] = unsorted[unknown];
  }
  halo.emplace(fine.team(), std::move(keys), key_count, std::vector<char>(size, 1));
  for (auto& [row, term] : entries) {
    term.unknown = numbers[term.unknown];
  }
  complete(*this, numbering, std::move(entries));
}

} // namespace thermovem
