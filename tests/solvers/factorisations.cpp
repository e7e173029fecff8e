#include "solvers/direct/factorisations.hpp"
#include "solvers/direct/multifrontal.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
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

} // namespace

BOOST_AUTO_TEST_CASE(each_method_solves_whole_and_by_halves) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    std::mt19937 random(seed);
    const bool symmetric = seed % 2 == 0;
    Method& method = symmetric ? make_cholesky : make_lu;
    Rows rows = random_rows(random, symmetric);
    for (const auto& factors : {std::unique_ptr<Factorisation>(method(0)), make_halves(method)}) {
      check_solves(*factors, rows, symmetric);
      rows[3][3] += 5;
      rows[size - 1][size - 1] += 5;
      check_solves(*factors, rows, symmetric);
    }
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
    check_solves(*make_best(true), rows, true);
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
    check_solves(*make_best(true), rows, false);
  }
}
