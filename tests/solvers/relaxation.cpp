#include "solvers/multigrid/relaxation.hpp"

#include <boost/test/unit_test.hpp>

using namespace thermovem::multigrid;

// Each unknown is tied strongly to two that lie far from it in the numbering. The matrix is
// positive definite, but Jacobi's method would nearly double a uniform error in each sweep.
BOOST_AUTO_TEST_CASE(sweeps_shrink_an_error_whatever_lies_between_their_blocks) {
  constexpr int third = 5000;
  std::vector<Eigen::Triplet<double>> entries;
  const auto unit = [](int row) { return row < third ? 1e3 : 1; };
  for (int row = 0; row < 3 * third; ++row) {
    for (int column = row % third; column < 3 * third; column += third) {
      entries.emplace_back(row, column, unit(row) * (row == column ? 1 : 0.95) * unit(column));
    }
  }
  Rows matrix(3 * third, 3 * third);
  matrix.setFromTriplets(entries.begin(), entries.end());
  const Vector answer = Vector(matrix.diagonal()).cwiseSqrt().cwiseInverse();
  const Vector right = times(matrix, answer, 1);

  const Relaxation relaxation(matrix, 1);
  Vector x = relaxation.forwards(right);
  relaxation.backwards(right, x);
  BOOST_TEST((answer - x).dot(times(matrix, answer - x, 1)) < 0.5 * answer.dot(right));
}
