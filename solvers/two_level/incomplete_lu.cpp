#include "solvers/two_level/incomplete_lu.hpp"

#include "framework/support/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>

namespace thermovem {
namespace {

constexpr int lanes = PackedRows::lanes;
using Wide [[gnu::vector_size(lanes * sizeof(double))]] = double;

/// The tree is cut this many levels deeper than would give each thread one branch, so that they
/// finish at about the same time.
constexpr int spare_depth = 2;
/// What is dropped is added to one of this many packs that nothing reads. That is faster than a
/// test, and with several of them no sum waits for the one before.
constexpr int bins = 256;
/// A pivot that has shrunk below this share of its entry has broken down, and is put back.
constexpr float least_pivot_share = 0.02F;

/// GCC makes one instruction of this, and four of __builtin_convertvector.
Wide widen(const PackedRows::Pack& pack) { return Wide{pack[0], pack[1], pack[2], pack[3]}; }

/// Some columns of a group, from a first one on.
struct Stretch {
  const PackedRows::Pack* values;
  const int* columns;
};

Stretch stretch_of(PackedRows& matrix, const PackedRows::Group& group, int first) {
  return {matrix.values(group) + first, matrix.columns(group) + first};
}

/// sum -= the packs, weighted by the entries of x in their columns. Meanwhile it fetches those that
/// will be needed `next`, since the processor does not foresee a jump between rows.
void subtract_products(Stretch own, int count, const double* x, Stretch next, Wide& sum) {
  constexpr int chains = 4; // So that no addition waits for the one before.
  std::array<Wide, chains> parts{};
  int place = 0;
  for (; place + chains <= count; place += chains) {
    __builtin_prefetch(next.values + place);
    __builtin_prefetch(next.columns + place);
    for (int i = 0; i < chains; ++i) {
      parts[i] += widen(own.values[place + i]) * x[own.columns[place + i]];
    }
  }
  for (; place < count; ++place) {
    sum -= widen(own.values[place]) * x[own.columns[place]];
  }
  sum -= (parts[0] + parts[1]) + (parts[2] + parts[3]);
}

} // namespace

IncompleteLu::IncompleteLu(PackedRows& matrix, const CellTree& tree,
                           std::span<const CellTree::Reach> reaches, int threads)
    : matrix_(matrix), threads_(threads) {
  const int deepest =
      threads == 1 ? 0 : static_cast<int>(std::bit_width(threads - 1U)) + spare_depth;
  stages_.resize(deepest + 1);
  int last_rank = -1;
  for (int group = 0; group < std::ssize(matrix.groups()); ++group) {
    const CellTree::Home home = tree.home(reaches[matrix.groups()[group].first], deepest);
    auto& stage = stages_[deepest - home.depth];
    if (std::exchange(last_rank, home.rank) != home.rank) {
      stage.push_back({group, group});
    }
    ++stage.back()[1];
  }
}

template <class Visit> void IncompleteLu::sweep(bool backwards, Visit visit) {
  for (std::size_t turn = 0; turn < stages_.size(); ++turn) {
    const auto& stage = stages_[backwards ? stages_.size() - 1 - turn : turn];
    parallel_for(static_cast<int>(stage.size()), threads_, [&](int range, int thread) {
      const auto [first, end] = stage[range];
      for (int i = 0; i < end - first; ++i) {
        visit(matrix_.groups()[backwards ? end - 1 - i : first + i], thread);
      }
    });
  }
}

bool IncompleteLu::factorise(const Boost& boost) {
  std::vector<Work> works(threads_);
  for (Work& work : works) {
    for (int column = 0; column < matrix_.rows(); ++column) {
      work.places.push_back(column % bins);
    }
  }
  std::atomic<bool> is_finite = true;
  sweep(false, [&](const Group& group, int thread) {
    const Pack original = enlarge_diagonal(group, boost);
    eliminate(group, works[thread]);
    if (!invert_pivot(group, original)) {
      is_finite = false;
    }
  });
  return is_finite;
}

IncompleteLu::Pack IncompleteLu::enlarge_diagonal(const Group& group, const Boost& boost) {
  const int* columns = matrix_.columns(group);
  Pack* values = matrix_.values(group);
  Wide fields{};
  for (int i = 0; i < group.count; ++i) {
    fields[i] = boost.fields[group.first + i];
  }
  Wide squares{};
  for (int place = 0; place < group.square_end; ++place) {
    const Wide entries = widen(values[place]);
    squares +=
        fields == static_cast<double>(boost.fields[columns[place]]) ? entries * entries : Wide{};
  }
  Pack diagonal{};
  for (int i = 0; i < group.count; ++i) {
    Pack& column = values[group.diagonal + i];
    column[i] = diagonal[i] =
        static_cast<float>((1 + boost.shift(group.first + i)) *
                           std::max<double>(column[i], boost.least_share * std::sqrt(squares[i])));
  }
  return diagonal;
}

/// Turns the group's rows into those of L, left of the diagonal, and of U.
void IncompleteLu::eliminate(const Group& group, Work& work) {
  const int* columns = matrix_.columns(group);
  Pack* values = matrix_.values(group);
  work.packs.assign(bins, Pack{});
  work.packs.insert(work.packs.end(), values, values + group.square_end);
  Pack* packs = work.packs.data();
  int* places = work.places.data();
  for (int place = 0; place < group.square_end; ++place) {
    places[columns[place]] = bins + place;
  }
  for (int place = 0; place < group.diagonal;) {
    const Group& pivot = matrix_.group_of(columns[place]);
    const int* pivot_columns = matrix_.columns(pivot);
    const Pack* upper = matrix_.values(pivot);
    Pack* own = packs + bins + place;
    std::array<Pack, lanes> lower{};
    for (int j = 0; j < pivot.count; ++j) {
      for (int i = 0; i < pivot.count; ++i) {
        lower[j] += own[i] * upper[pivot.diagonal + j][i];
      }
    }
    for (int j = 0; j < lanes; ++j) { // A copy of a varying length would be a slow call.
      if (j < pivot.count) {
        own[j] = lower[j];
      }
    }
    const auto [l0, l1, l2, l3] = lower;
    for (int k = pivot.diagonal + pivot.count, end = pivot.square_end; k < end; ++k) {
      const Pack& u = upper[k];
      packs[places[pivot_columns[k]]] -= (l0 * u[0] + l1 * u[1]) + (l2 * u[2] + l3 * u[3]);
    }
    place += pivot.count;
  }
  for (int place = 0; place < group.square_end; ++place) {
    places[columns[place]] = columns[place] % bins;
    values[place] = packs[bins + place];
  }
}

bool IncompleteLu::invert_pivot(const Group& group, const Pack& original) {
  Pack* block = matrix_.values(group) + group.diagonal;
  const int count = group.count;
  std::array<double, 2 * lanes * lanes> storage{};
  const MutableView pivot{storage.data(), count, count, lanes};
  const MutableView inverse{&storage[lanes * lanes], count, count, lanes};
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) {
      pivot[i][j] = block[j][i];
    }
    if (!(block[i][i] / original[i] > least_pivot_share)) {
      pivot[i][i] = original[i];
    }
  }
  invert(pivot, inverse);
  bool is_finite = true;
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) {
      block[j][i] = static_cast<float>(inverse[i][j]);
      is_finite = is_finite && std::isfinite(block[j][i]);
    }
  }
  return is_finite;
}

void IncompleteLu::subtract(double* x, int Group::*first, int Group::*end) {
  sweep(false, [&](const Group& group, int /*thread*/) {
    const Group& next = &group == &matrix_.groups().back() ? group : *(&group + 1);
    Wide sum{};
    const int start = first != nullptr ? group.*first : 0;
    subtract_products(stretch_of(matrix_, group, start), group.*end - start, x,
                      stretch_of(matrix_, next, first != nullptr ? next.*first : 0), sum);
    for (int i = 0; i < group.count; ++i) {
      x[group.first + i] += sum[i];
    }
  });
}

void IncompleteLu::subtract_given(std::span<double> vector) {
  subtract(vector.data(), &Group::square_end, &Group::length);
}

void IncompleteLu::solve(std::span<double> vector) {
  double* x = vector.data();
  const std::vector<Group>& groups = matrix_.groups();
  subtract(x, nullptr, &Group::diagonal);
  sweep(true, [&](const Group& group, int /*thread*/) {
    const Group& next = &group == &groups.front() ? group : *(&group - 1);
    const Pack* values = matrix_.values(group);
    Wide sum{};
    const int start = group.diagonal + group.count;
    subtract_products(stretch_of(matrix_, group, start), group.square_end - start, x,
                      stretch_of(matrix_, next, next.diagonal), sum);
    Wide answer{};
    for (int i = 0; i < group.count; ++i) {
      answer += widen(values[group.diagonal + i]) * (x[group.first + i] + sum[i]);
    }
    for (int i = 0; i < group.count; ++i) {
      x[group.first + i] = answer[i];
    }
  });
}

} // namespace thermovem
