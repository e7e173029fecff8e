#include "solvers/direct/factorisations.hpp"
#include "solvers/direct/dissection.hpp"
#include "solvers/direct/multifrontal.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <random>

using namespace thermovem;
using namespace thermovem::suitesparse;

namespace {

using Rows = std::vector<std::vector<double>>;
constexpr std::array<std::int64_t, 2> half_ends{70, 125};
constexpr int size = 140;

/// Two halves and a border, with a diagonal that dominates.
Rows random_rows(std::mt19937& random, bool symmetric) {
  std::uniform_real_distribution<double> draw(-1, 1);
  Rows rows(size, std::vector<double>(size));
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < i; ++j) {
      const bool across = j < half_ends[0] && i >= half_ends[0] && i < half_ends[1];
      if (!across && draw(random) > 0.85) {
        rows[i][j] = draw(random);
        rows[j][i] = symmetric ? rows[i][j] : draw(random);
      }
    }
    rows[i][i] = 15 + draw(random);
  }
  return rows;
}

/// Solves for a known answer, with unknowns whose units span 24 orders of magnitude.
void check_solves(Factorisation& factors, const Rows& rows, bool symmetric,
                  double tolerance = 1e-10) {
  const auto unit = [](int i) { return std::pow(10.0, 6 * (i % 5 - 2)); };
  SparseMatrix matrix{.columns = {}, .values = {}, .symmetric = symmetric, .half_ends = half_ends};
  std::vector<double> vector(size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      if (rows[i][j] != 0 || i == j) {
        matrix.columns.push_back(j);
        matrix.values.push_back(unit(i) * rows[i][j] * unit(j));
        vector[i] += unit(i) * rows[i][j] * std::sin(j);
      }
    }
    matrix.row_start.push_back(std::ssize(matrix.columns));
  }
  BOOST_REQUIRE(factors.factorise(matrix));
  factors.solve(vector);
  for (int j = 0; j < size; ++j) {
    BOOST_TEST(std::abs(vector[j] * unit(j) - std::sin(j)) < tolerance);
  }
}

std::unique_ptr<Factorisation> best_on(int threads) {
  auto factors = make_best(true);
  factors->tune(0, threads);
  return factors;
}

/// The points of a grid from `low` to before `high`, in the order of nested dissection.
void dissect(std::array<int, 2> low, std::array<int, 2> high,
             std::vector<std::array<int, 2>>& points) {
  const int axis = high[0] - low[0] >= high[1] - low[1] ? 0 : 1;
  if (high[1 - axis] == low[1 - axis]) {
    return;
  }
  const int middle = (low[axis] + high[axis]) / 2;
  const auto moved = [axis](std::array<int, 2> point, int to) {
    point[axis] = to;
    return point;
  };
  dissect(low, moved(high, middle), points);
  dissect(moved(low, middle + 1), high, points);
  for (auto point = moved(low, middle); point[1 - axis] < high[1 - axis]; ++point[1 - axis]) {
    points.push_back(point);
  }
}

/// Five-point differences on a square grid with an odd `side`, for a flow of this speed.
SparseMatrix grid_matrix(int side, double speed) {
  std::vector<std::array<int, 2>> points;
  dissect({0, 0}, {side, side}, points);
  std::vector<int> numbers((side + 2) * (side + 2), -1);
  const auto place = [&](std::array<int, 2> at) { return (at[0] + 1) * (side + 2) + at[1] + 1; };
  for (int number = 0; number < std::ssize(points); ++number) {
    numbers[place(points[number])] = number;
  }
  SparseMatrix matrix;
  matrix.symmetric = speed == 0;
  matrix.half_ends = {side / 2 * side, (side - 1) * side};
  const std::map<int, double> stencil{
      {0, 4}, {1, speed - 1}, {-1, -speed - 1}, {side + 2, -1}, {-side - 2, -1}};
  for (const auto point : points) {
    std::map<int, double> row;
    for (const auto& [offset, value] : stencil) {
      row[numbers[place(point) + offset]] = value;
    }
    row.erase(-1);
    for (const auto& [column, value] : row) {
      matrix.columns.push_back(column);
      matrix.values.push_back(value);
    }
    matrix.row_start.push_back(std::ssize(matrix.columns));
  }
  return matrix;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_large_matrix_is_factorised_in_as_many_parts_as_there_are_threads) {
  for (const double speed : {0.0, 0.5}) {
    const SparseMatrix matrix = grid_matrix(135, speed);
    for (const int threads : {4, 8}) {
      BOOST_TEST(std::ssize(independent_ranges(matrix, threads)) == threads);
      std::vector<double> vector(matrix.size());
      for (int row = 0; row < matrix.size(); ++row) {
        for (auto i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
          vector[row] += matrix.values[i] * std::sin(matrix.columns[i]);
        }
      }
      const auto factors = make_parts(speed == 0 ? make_cholesky : make_lu, threads);
      BOOST_REQUIRE(factors->factorise(matrix));
      factors->solve(vector);
      double error = 0;
      for (int row = 0; row < matrix.size(); ++row) {
        error = std::max(error, std::abs(vector[row] - std::sin(row)));
      }
      BOOST_TEST(error < 1e-10);
    }
  }
}

BOOST_AUTO_TEST_CASE(each_method_solves_whole_and_by_halves) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    std::mt19937 random(seed);
    const bool symmetric = seed % 2 == 0;
    Method& method = symmetric ? make_cholesky : make_lu;
    Rows rows = random_rows(random, symmetric);
    for (const auto& factors : {std::unique_ptr<Factors>(method(0)), make_parts(method, 2)}) {
      check_solves(*factors, rows, symmetric);
      rows[3][3] += 5;
      rows[size - 1][size - 1] += 5;
      check_solves(*factors, rows, symmetric);
    }
  }
}

BOOST_AUTO_TEST_CASE(cholesky_factors_are_rounded_where_an_error_is_allowed) {
  for (const int threads : {1, 2}) {
    std::mt19937 random(4);
    Rows rows = random_rows(random, true);
    const auto factors = make_best(true);
    // Each factorisation takes the place of the last, whatever its precision.
    for (const double allowed_error : {1e-4, 1e-4, 0.0, 1e-4}) {
      factors->tune(allowed_error, threads);
      rows[3][3] += 5;
      check_solves(*factors, rows, true, allowed_error > 0 ? 1e-6 : 1e-10);
      BOOST_TEST(factors->is_rough() == (allowed_error > 0));
    }
  }
}

BOOST_AUTO_TEST_CASE(cholesky_factors_that_single_precision_would_spoil_are_kept) {
  const SparseMatrix nearly_singular{{0, 2, 4}, {0, 1, 0, 1}, {1, 1, 1, 1 + 1e-10}, true};
  const SparseMatrix tiny{{0, 1, 2}, {0, 1}, {1e-90, 1}, true};
  for (const SparseMatrix& matrix : {nearly_singular, tiny}) {
    const auto factors = make_best(true);
    factors->tune(0.01, 1);
    BOOST_REQUIRE(factors->factorise(matrix));
    BOOST_TEST(!factors->is_rough());
  }
}

BOOST_AUTO_TEST_CASE(mumps_is_as_exact_as_it_is_asked_to_be) {
  std::mt19937 random(3);
  for (const double allowed_error : {0.0, 1e-4, 1e-10}) {
    const auto factors = make_multifrontal();
    factors->tune(allowed_error, 1);
    for (const bool symmetric : {true, false}) {
      Rows rows = random_rows(random, true);
      rows[5][5] *= -1;
      // The pattern may not change, but its values and their symmetry may.
      random.seed(3);
      rows[7][7] += symmetric ? 0 : 1;
      check_solves(*factors, rows, symmetric, std::max(allowed_error, 1e-10));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_symmetric_matrix_need_not_be_definite) {
  std::mt19937 random(1);
  for (const int row : {5, 100, size - 2}) {
    Rows rows = random_rows(random, true);
    rows[row][row] *= -1;
    check_solves(*best_on(2), rows, true);
  }
}

BOOST_AUTO_TEST_CASE(a_half_that_is_singular_by_itself_is_factorised_with_the_rest) {
  std::mt19937 random(2);
  for (const double excess : {0.0, 1e-13}) {
    Rows rows = random_rows(random, false);
    // Within the first half, unknowns 0 and 1 have the same equation. The border tells them apart.
    for (int j = 0; j < size; ++j) {
      rows[0][j] = rows[1][j] = rows[j][0] = rows[j][1] = j < 2 ? 1 : 0;
    }
    rows[1][1] += excess;
    rows[1][size - 1] = rows[size - 1][1] = 2;
    check_solves(*best_on(2), rows, false);
  }
}
