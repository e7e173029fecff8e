#include "solvers/two_level/constraint_tree.hpp"

#include <algorithm>
#include <queue>

namespace thermovem {
namespace {

double entry_of(const SparseMatrix& matrix, std::int64_t row, std::int64_t column) {
  const std::int64_t* columns = matrix.columns.data();
  return matrix.values[std::lower_bound(columns + matrix.row_start[row],
                                        columns + matrix.row_start[row + 1], column) -
                       columns];
}

} // namespace

ConstraintTree::ConstraintTree(std::span<const FluxLink> links, const SparseMatrix& matrix) {
  // The root stands for the outside and for each cell whose multiplier is held.
  const int root = static_cast<int>(matrix.size());
  std::vector<std::pair<int, Subspace::Term>> ends;
  for (int link = 0; link < std::ssize(links); ++link) {
    for (const int multiplier : links[link].multipliers) {
      ends.push_back({multiplier < 0 ? root : multiplier, {link, 0}});
    }
  }
  const Transfer links_of = Transfer::from(root + 1, ends);
  std::vector<bool> is_reached(root);
  // A small face would magnify every error, and a long path adds errors up. So the tree has the
  // shortest paths, with the inverse of a face's area as its length.
  std::priority_queue<std::pair<double, int>> frontier; // Minus a path's length, and its last link.
  const auto look_from = [&](int cell, double length) {
    for (const Subspace::Term& end : links_of[cell]) {
      frontier.emplace(-length - 1 / links[end.unknown].area, end.unknown);
    }
  };
  for (look_from(root, 0); !frontier.empty();) {
    const double length = -frontier.top().first;
    const FluxLink& link = links[frontier.top().second];
    frontier.pop();
    for (const int child : link.multipliers) {
      if (child >= 0 && !is_reached[child]) {
        is_reached[child] = true;
        branches_.push_back({child, link.flux, entry_of(matrix, link.flux, child),
                             entry_of(matrix, child, link.flux)});
        look_from(child, length);
      }
    }
  }
  for (const Branch& branch : branches_) {
    const int own = branch.multiplier;
    for (std::int64_t i = matrix.row_start[own]; i < matrix.row_start[own + 1]; ++i) {
      const int other = static_cast<int>(matrix.columns[i]);
      if (matrix.values[i] != 0) {
        rows_.terms.push_back({other, matrix.values[i]});
      }
      if (const double value = entry_of(matrix, other, own); value != 0) {
        columns_.terms.push_back({other, value});
      }
    }
    for (Transfer* lists : {&rows_, &columns_}) {
      lists->start.push_back(static_cast<int>(lists->terms.size()));
    }
  }
}

/// For each branch it returns the multiplier, and then its constraint's right-hand side.
std::vector<double> ConstraintTree::prepare(std::span<double> right) const {
  const int count = static_cast<int>(branches_.size());
  std::vector<double> prepared(2 * branches_.size());
  for (int b = 0; b < count; ++b) {
    prepared[count + b] = right[branches_[b].multiplier];
  }
  for (int b = 0; b < count; ++b) {
    prepared[b] = right[branches_[b].flux] / branches_[b].force;
    for (const Subspace::Term& term : columns_[b]) {
      right[term.unknown] -= term.factor * prepared[b];
    }
  }
  return prepared;
}

void ConstraintTree::complete(std::span<const double> prepared, std::span<double> answer) const {
  const int count = static_cast<int>(branches_.size());
  for (int b = 0; b < count; ++b) {
    answer[branches_[b].multiplier] += prepared[b];
  }
  for (int b = count - 1; b >= 0; --b) {
    double missing = prepared[count + b];
    for (const Subspace::Term& term : rows_[b]) {
      missing -= term.factor * answer[term.unknown];
    }
    answer[branches_[b].flux] += missing / branches_[b].outflow;
  }
}

} // namespace thermovem
