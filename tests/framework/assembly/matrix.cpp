#include "framework/dense/matrix_vector.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <random>

using namespace thermovem;

namespace {

Matrix random_matrix(int rows, int columns, std::mt19937& random) {
  Matrix matrix(rows, columns);
  std::generate_n(matrix.data, rows * columns, [&] { return static_cast<int>(random() % 19) - 9; });
  return matrix;
}

double distance(View a, View b) {
  double sum = 0;
  for (int i = 0; i < a.rows; ++i) {
    for (int j = 0; j < a.columns; ++j) {
      sum += std::abs(a[i][j] - b[i][j]);
    }
  }
  return sum;
}

} // namespace

BOOST_AUTO_TEST_CASE(products_of_every_size_are_exact_and_stay_in_their_block) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const int rows = 1 + trial % 9;
    const int inner = static_cast<int>(random() % 7);
    const int columns = 1 + static_cast<int>(random() % 53);
    const Matrix a = random_matrix(rows, inner, random);
    const Matrix b = random_matrix(inner, columns, random);
    Matrix wide = random_matrix(rows, columns + 2, random);
    const Matrix expected{View(wide)};
    Matrix product(rows, columns);
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; j < columns; ++j) {
        for (int k = 0; k < inner; ++k) {
          product[i][j] += a[i][k] * b[k][j];
        }
        expected[i][j + 1] += product[i][j];
      }
    }
    multiply_add(transposed(transpose(a)), b, wide.column_range(1, columns));
    BOOST_TEST(distance(wide, expected) == 0);
    BOOST_TEST(distance(a * b, product) == 0);

    Matrix row(1, columns);
    combine_rows(a[0], b, row.data);
    BOOST_TEST(distance(row, product) == 0);
    add_product(-1, transpose(b), a[0], row.data);
    BOOST_TEST(is_zero(row.data, columns));
  }
}

BOOST_AUTO_TEST_CASE(factorisations_invert) {
  std::mt19937 random(2);
  for (const int size : {1, 2, 5, 17, 40}) {
    const Matrix tall = random_matrix(2 * size + 3, size, random);
    const Matrix gram = transposed(tall) * tall;
    Matrix identity(size, size);
    for (int i = 0; i < size; ++i) {
      identity[i][i] = 1;
    }
    const Matrix whitening = inverse_of_lower(cholesky(gram));
    BOOST_TEST(distance(whitening * gram * transpose(whitening), identity) < 1e-11);
    Matrix inverse(size, size);
    invert(gram, inverse);
    BOOST_TEST(distance(inverse * gram, identity) < 1e-11);
    identity[size - 1][size - 1] = -1;
    BOOST_TEST(cholesky(identity).rows == 0);
  }
}

// The largest of these matrices are read a few rows at a time.
BOOST_AUTO_TEST_CASE(several_combinations_of_rows_are_a_product) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 60; ++trial) {
    const Matrix a = random_matrix(1 + trial % 9, 1 + static_cast<int>(random() % 90), random);
    const Matrix b = random_matrix(a.columns, 1 + static_cast<int>(random() % 600), random);
    const Matrix found = random_matrix(a.rows, b.columns + 2, random);
    Matrix expected{View(found)};
    multiply(a, b, expected.column_range(1, b.columns));
    std::vector<Combination> combinations(a.rows);
    for (int i = 0; i < a.rows; ++i) {
      combinations[i] = {a[i], found[i] + 1};
    }
    combine_rows(combinations, b);
    BOOST_TEST(distance(found, expected) == 0);
  }
}
