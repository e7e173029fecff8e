#include "spaces/polynomials.hpp"

#include "framework/dense/matrix_vector.hpp"

#include <thermovem/error.hpp>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

void measure(Shape& shape) {
  const Rule& rule = shape.rule;
  Point moment;
  for (int q = 0; q < rule.size(); ++q) {
    shape.area += rule.weights[q];
    moment = moment + rule.weights[q] * rule.points[q];
  }
  shape.centre = (1 / shape.area) * moment;

  // Gram-Schmidt on x and y, to a mean square of 1/3: a rectangle becomes [-1, 1]^2.
  const auto mean_product = [&](Point a, Point b) {
    double sum = 0;
    for (int q = 0; q < rule.size(); ++q) {
      const Point offset = rule.points[q] - shape.centre;
      sum += rule.weights[q] * dot(a, offset) * dot(b, offset);
    }
    return 3 * sum / shape.area;
  };
  const auto normalised = [&](Point a) { return (1 / std::sqrt(mean_product(a, a))) * a; };
  const Point first = normalised({1, 0});
  shape.whitening = {first, normalised(Point{0, 1} - mean_product({0, 1}, first) * first)};
}

/// Row q: the functions at point q, times the point's share of the area.
Matrix weighted_transpose(View functions, const Shape& shape) {
  Matrix weighted(functions.columns, functions.rows);
  for (int q = 0; q < weighted.rows; ++q) {
    const double share = shape.rule.weights[q] / shape.area;
    for (int a = 0; a < weighted.columns; ++a) {
      weighted[q][a] = share * functions[a][q];
    }
  }
  return weighted;
}

/// The lower triangular matrix that makes the functions orthonormal. `shift` is added to the Gram
/// matrix's diagonal, relatively, so that nearly dependent functions can be improved in steps.
Matrix orthonormaliser(View functions, const Shape& shape, double shift) {
  Matrix gram = functions * weighted_transpose(functions, shape);
  for (int a = 0; a < gram.rows; ++a) {
    gram[a][a] *= 1 + shift;
  }
  const Matrix lower = cholesky(gram);
  if (lower.rows == 0 || !std::isfinite(lower[lower.rows - 1][lower.rows - 1])) {
    throw InputError("is too thin for polynomials of this order; lower discretisation.order or "
                     "improve the mesh");
  }
  return inverse_of_lower(lower);
}

} // namespace

void tabulate_monomials(Point centre, const std::array<Point, 2>& map,
                        std::span<const Point> points, int degree, Matrix& values) {
  const int count = static_cast<int>(points.size());
  values.resize(polynomial_count(degree), count);
  for (int q = 0; q < count; ++q) {
    values[0][q] = 1;
  }
  for (int q = 0; degree > 0 && q < count; ++q) {
    values[1][q] = dot(map[0], points[q] - centre);
    values[2][q] = dot(map[1], points[q] - centre);
  }
  for_each_monomial(2, degree, [&](int i, int j) {
    const double* lower = values[i > 0 ? monomial_index(i - 1, j) : monomial_index(i, j - 1)];
    const double* factor = values[i > 0 ? 1 : 2];
    double* row = values[monomial_index(i, j)];
#pragma omp simd
    for (int q = 0; q < count; ++q) {
      row[q] = lower[q] * factor[q];
    }
  });
}

Matrix monomial_derivatives(const Shape& shape, int degree, int axis) {
  Matrix derivatives(polynomial_count(degree), polynomial_count(degree - 1));
  for_each_monomial(1, degree, [&](int i, int j) {
    double* row = derivatives[monomial_index(i, j)];
    if (i > 0) {
      row[monomial_index(i - 1, j)] = i * coordinate(shape.whitening[0], axis);
    }
    if (j > 0) {
      row[monomial_index(i, j - 1)] = j * coordinate(shape.whitening[1], axis);
    }
  });
  return derivatives;
}

CellPolynomials make_basis(Shape& shape, int order) {
  measure(shape);
  const int count = polynomial_count(order);
  Matrix monomials;
  tabulate_monomials(shape.centre, shape.whitening, shape.rule.points, order + 1, monomials);

  // Cholesky loses digits as the square of the monomials' condition. A second pass restores them.
  const bool twice = order > 2;
  shape.basis = orthonormaliser(monomials.row_range(0, count), shape, twice ? 1e-14 : 0);
  Matrix values = shape.basis * monomials.row_range(0, count);
  if (twice) {
    const Matrix correction = orthonormaliser(values, shape, 0);
    shape.basis = correction * shape.basis;
    values = correction * values;
  }

  CellPolynomials polynomials{order, {}, weighted_transpose(values, shape), {}, {}};
  polynomials.monomials = monomials * polynomials.means;
  const int lower = polynomial_count(order - 1);
  for (int axis = 0; axis < 2; ++axis) {
    polynomials.derivatives[axis] = shape.basis * monomial_derivatives(shape, order, axis) *
                                    polynomials.monomials.corner(lower, lower);
  }
  const int known = polynomial_count(order - 2);
  Matrix enhancement =
      shape.basis.column_range(0, known) * polynomials.monomials.corner(known, known);
  // Round cells stay below this up to order 6 or so, and thin darts go far beyond it.
  constexpr double largest_magnification = 20;
  if (std::all_of(enhancement.data, enhancement.data + count * known,
                  [](double entry) { return std::abs(entry) < largest_magnification; })) {
    polynomials.enhancement = std::move(enhancement);
  }
  return polynomials;
}

Matrix weighted_products(const Shape& shape, int rows, int columns) {
  Matrix weighted(rows, shape.rule.size());
  scale_columns(shape.rule.basis.by_function.row_range(0, rows), shape.rule.weights.data(),
                weighted);
  return weighted * shape.rule.basis.by_point.column_range(0, columns);
}

} // namespace thermovem
