#include "spaces/polynomials.hpp"

#include "framework/dense/matrix_vector.hpp"

#include <thermovem/error.hpp>

#include <algorithm>
#include <cmath>
#include <map>

namespace thermovem {
namespace {

/// Compressing a rule takes products of two polynomials of an order.
constexpr int highest_monomial_degree = 22;

std::vector<Monomial> list_monomials(int dimension) {
  std::vector<Monomial> all;
  std::map<std::array<int, 3>, int> places;
  for (int degree = 0; degree <= highest_monomial_degree; ++degree) {
    for (int k = 0; k <= (dimension == 3 ? degree : 0); ++k) {
      for (int j = 0; j <= degree - k; ++j) {
        Monomial next{{degree - k - j, j, k}, {-1, -1, -1}, {-1, -1, -1}};
        const int place = places[next.powers] = static_cast<int>(all.size());
        for (int axis = 0; axis < 3; ++axis) {
          if (std::array lowered = next.powers; lowered[axis]-- > 0) {
            next.lower[axis] = places.at(lowered);
            all[next.lower[axis]].higher[axis] = place;
          }
        }
        all.push_back(next);
      }
    }
  }
  return all;
}

template <class AnyPoint>
void tabulate_at(const Polynomials& frame, std::span<const AnyPoint> points, int degree,
                 Matrix& values) {
  const std::span<const Monomial> all = monomials_up_to(degree, frame.dimension);
  const int count = static_cast<int>(points.size());
  values.resize(static_cast<int>(all.size()), count);
  std::fill_n(values.data, count, 1.0);
  for (int axis = 0; degree > 0 && axis < frame.dimension; ++axis) {
    double* row = values[1 + axis];
    for (int q = 0; q < count; ++q) {
      row[q] = dot(frame.whitening[axis], Position(points[q]) - frame.centre);
    }
  }
  for (int index = 1 + frame.dimension; index < values.rows; ++index) {
    const std::array<int, 3>& lowered = all[index].lower;
    const int axis = lowered[0] >= 0 ? 0 : (lowered[1] >= 0 ? 1 : 2);
    const double* lower = values[lowered[axis]];
    const double* factor = values[1 + axis];
    double* row = values[index];
#pragma omp simd
    for (int q = 0; q < count; ++q) {
      row[q] = lower[q] * factor[q];
    }
  }
}

/// Row q: the functions at point q, times the point's share of the measure.
Matrix weighted_transpose(View functions, const Rule& rule, double measure) {
  Matrix weighted(functions.columns, functions.rows);
  for (int q = 0; q < weighted.rows; ++q) {
    const double share = rule.weights[q] / measure;
    for (int a = 0; a < weighted.columns; ++a) {
      weighted[q][a] = share * functions[a][q];
    }
  }
  return weighted;
}

/// The lower triangular matrix that makes the functions orthonormal. `shift` is added to the Gram
/// matrix's diagonal, relatively, so that nearly dependent functions can be improved in steps.
Matrix orthonormaliser(View functions, const Rule& rule, double measure, double shift) {
  Matrix gram = functions * weighted_transpose(functions, rule, measure);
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

std::span<const Monomial> monomials_up_to(int degree, int dimension) {
  assert(degree <= highest_monomial_degree);
  if (dimension == 2) {
    static const std::vector<Monomial> plane = list_monomials(2);
    return std::span(plane).first(polynomial_count(degree));
  }
  static const std::vector<Monomial> solid = list_monomials(3);
  return std::span(solid).first(polynomial_count(degree, 3));
}

void tabulate_monomials(const Polynomials& frame, std::span<const Position> points, int degree,
                        Matrix& values) {
  tabulate_at(frame, points, degree, values);
}

void tabulate_monomials(const Polynomials& frame, std::span<const Point> points, int degree,
                        Matrix& values) {
  tabulate_at(frame, points, degree, values);
}

Matrix monomial_derivatives(const Polynomials& frame, int degree, int axis) {
  const std::span<const Monomial> all = monomials_up_to(degree, frame.dimension);
  Matrix derivatives(static_cast<int>(all.size()), polynomial_count(degree - 1, frame.dimension));
  for (int index = 1; index < derivatives.rows; ++index) {
    for (int along = 0; along < frame.dimension; ++along) {
      if (const int power = all[index].powers[along]; power > 0) {
        derivatives[index][all[index].lower[along]] = power * frame.whitening[along][axis];
      }
    }
  }
  return derivatives;
}

void whiten(Polynomials& frame, const Rule& rule) {
  Position moment;
  frame.measure = 0;
  for (int q = 0; q < rule.size(); ++q) {
    frame.measure += rule.weights[q];
    moment = moment + rule.weights[q] * rule.points[q];
  }
  frame.centre = (1 / frame.measure) * moment;

  // Gram-Schmidt on the coordinates, to a mean square of 1/3: a rectangle becomes [-1, 1]^2.
  const auto mean_product = [&](Position a, Position b) {
    double sum = 0;
    for (int q = 0; q < rule.size(); ++q) {
      const Position offset = rule.points[q] - frame.centre;
      sum += rule.weights[q] * dot(a, offset) * dot(b, offset);
    }
    return 3 * sum / frame.measure;
  };
  for (int axis = 0; axis < frame.dimension; ++axis) {
    Position row;
    row[axis] = 1;
    for (int earlier = 0; earlier < axis; ++earlier) {
      row = row - mean_product(row, frame.whitening[earlier]) * frame.whitening[earlier];
    }
    frame.whitening[axis] = (1 / std::sqrt(mean_product(row, row))) * row;
  }
}

CellPolynomials make_basis(Polynomials& frame, const Rule& rule, int order) {
  whiten(frame, rule);
  const int count = polynomial_count(order, frame.dimension);
  Matrix monomials;
  tabulate_monomials(frame, rule.points, order + 1, monomials);

  // Cholesky loses digits as the square of the monomials' condition. A second pass restores them.
  const bool twice = order > 2;
  frame.basis =
      orthonormaliser(monomials.row_range(0, count), rule, frame.measure, twice ? 1e-14 : 0);
  Matrix values = frame.basis * monomials.row_range(0, count);
  if (twice) {
    const Matrix correction = orthonormaliser(values, rule, frame.measure, 0);
    frame.basis = correction * frame.basis;
    values = correction * values;
  }

  CellPolynomials polynomials{
      order, frame.dimension, {}, weighted_transpose(values, rule, frame.measure), {}, {}};
  polynomials.monomials = monomials * polynomials.means;
  const int lower = polynomials.count(order - 1);
  for (int axis = 0; axis < frame.dimension; ++axis) {
    polynomials.derivatives[axis] = frame.basis * monomial_derivatives(frame, order, axis) *
                                    polynomials.monomials.corner(lower, lower);
  }
  if (frame.dimension == 3) {
    return polynomials;
  }
  const int known = polynomial_count(order - 2);
  Matrix enhancement =
      frame.basis.column_range(0, known) * polynomials.monomials.corner(known, known);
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
