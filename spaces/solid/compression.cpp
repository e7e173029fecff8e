// Caratheodory's theorem, made fast by recombination (Litterer and Lyons, 2012).
//
// Of m polynomials and 2 m groups of points, the groups' weights can change along m directions that
// alter no integral. Each change goes on until a weight is zero, so a round halves the points.
#include "framework/dense/matrix_vector.hpp"
#include "spaces/polynomials.hpp"
#include "spaces/solid/solid_quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace thermovem {
namespace {

/// A row for each point. The columns are products of Chebyshev polynomials in a box round the
/// whitened points, which stay far more independent than monomials do.
Matrix chebyshev_table(int degree, const Rule& rule) {
  Polynomials frame;
  frame.dimension = 3;
  whiten(frame, rule);
  Matrix whitened;
  tabulate_monomials(frame, rule.points, 1, whitened);
  for (int axis = 1; axis <= 3; ++axis) {
    const auto [low, high] = std::ranges::minmax(std::span(whitened[axis], rule.size()));
    for (int q = 0; q < rule.size(); ++q) {
      whitened[axis][q] = (2 * whitened[axis][q] - low - high) / (high - low);
    }
  }
  const std::span<const Monomial> all = monomials_up_to(degree, 3);
  Matrix table(rule.size(), static_cast<int>(all.size()));
  Matrix factors(3, degree + 1);
  for (int q = 0; q < rule.size(); ++q) {
    for (int axis = 0; axis < 3; ++axis) {
      double* of = factors[axis];
      of[0] = 1;
      of[1] = whitened[1 + axis][q];
      for (int n = 2; n <= degree; ++n) {
        of[n] = 2 * of[1] * of[n - 1] - of[n - 2];
      }
    }
    for (int a = 0; a < table.columns; ++a) {
      const auto [i, j, k] = all[a].powers;
      table[q][a] = factors[0][i] * factors[1][j] * factors[2][k];
    }
  }
  return table;
}

/// Turns the orthonormal rows so that only the first has an entry in this column.
void clear_column(MutableView rows, int column) {
  std::vector<double> mirror(rows.rows);
  for (int i = 0; i < rows.rows; ++i) {
    mirror[i] = rows[i][column];
  }
  const double size =
      std::sqrt(std::inner_product(mirror.begin(), mirror.end(), mirror.begin(), 0.0));
  const double factor = -1 / (size * (size + std::abs(mirror[0])));
  mirror[0] += std::copysign(size, mirror[0]);
  Matrix combined(1, rows.columns);
  combine_rows(mirror.data(), rows, combined.data);
  for (int i = 0; i < rows.rows; ++i) {
    add(factor * mirror[i], combined, rows.row_range(i, 1));
    rows[i][column] = 0;
  }
}

/// `means` has a row for each polynomial and a column for each group.
void remove_weights(View means, std::span<double> weights) {
  const Matrix directions = null_rows(means);
  for (int next = 0; next < directions.rows; ++next) {
    // The constant is among the polynomials, so a direction has entries of both signs.
    const double* direction = directions[next];
    int first_to_vanish = -1;
    double step = INFINITY;
    for (int group = 0; group < directions.columns; ++group) {
      if (direction[group] > 0 && weights[group] < step * direction[group]) {
        step = weights[group] / direction[group];
        first_to_vanish = group;
      }
    }
    for (int group = 0; group < directions.columns; ++group) {
      weights[group] = std::max(0.0, weights[group] - step * direction[group]);
    }
    weights[first_to_vanish] = 0;
    clear_column(directions.row_range(next, directions.rows - next), first_to_vanish);
  }
}

} // namespace

void compress_rule(int degree, Rule& rule) {
  const Matrix table = chebyshev_table(degree, rule);
  std::vector<int> kept(rule.size());
  std::iota(kept.begin(), kept.end(), 0);
  const auto is_gone = [&](int point) { return !(rule.weights[point] > 0); };
  for (std::erase_if(kept, is_gone); std::ssize(kept) > table.columns;
       std::erase_if(kept, is_gone)) {
    const int count = static_cast<int>(kept.size());
    const int groups = std::min(count, 2 * table.columns);
    const auto group_of = [&](int place) { return static_cast<int>(1L * place * groups / count); };
    std::vector<double> before(groups);
    for (int place = 0; place < count; ++place) {
      before[group_of(place)] += rule.weights[kept[place]];
    }
    Matrix means(groups, table.columns);
    for (int place = 0; place < count; ++place) {
      add(rule.weights[kept[place]] / before[group_of(place)], table.row_range(kept[place], 1),
          means.row_range(group_of(place), 1));
    }
    std::vector<double> after = before;
    remove_weights(transpose(means), after);
    for (int place = 0; place < count; ++place) {
      rule.weights[kept[place]] *= after[group_of(place)] / before[group_of(place)];
    }
  }
  Rule compressed;
  for (const int point : kept) {
    compressed.points.push_back(rule.points[point]);
    compressed.weights.push_back(rule.weights[point]);
  }
  rule.points = std::move(compressed.points);
  rule.weights = std::move(compressed.weights);
}

} // namespace thermovem
