#include "spaces/flow/stream_function.hpp"

#include "framework/assembly/field_reader.hpp"
#include "framework/dense/matrix_vector.hpp"

#include <algorithm>
#include <utility>

namespace thermovem {
namespace {

/// From a cell's velocity to the coefficients, but the first, of the polynomial whose curl is
/// nearest to it; and the means of those polynomials over the corners.
struct CurlFit {
  Matrix coefficients, corner_means;
};

CurlFit fit_curl(const Shape& shape, int order) {
  const ProjectionLayout layout = projection_layout(SpaceKind::velocity, order, 2);
  const int varying = polynomial_count(order) - 1;
  const int lower = polynomial_count(order - 1);
  const Matrix monomials = inverse_of_lower(shape.basis.corner(lower, lower));
  const Matrix projections = transpose(shape.elements[velocity_element].projections);
  const Matrix with_depth = weighted_products(shape, lower, layout.value_count);
  Matrix stiffness(varying, varying);
  Matrix load(varying, projections.columns);
  for (int axis = 0; axis < 2; ++axis) {
    const Matrix derivatives =
        shape.basis.row_range(1, varying) * monomial_derivatives(shape, order, axis) * monomials;
    multiply_add(derivatives, transpose(derivatives), stiffness);
    add((2 * axis - 1) / shape.measure,
        derivatives * with_depth *
            projections.row_range(layout.value(1 - axis), layout.value_count),
        load);
  }
  invert(stiffness, stiffness);

  Matrix at_corners;
  tabulate_monomials(shape, shape.outline.corners, order, at_corners);
  Matrix shares(shape.outline.sides(), 1);
  std::fill_n(shares.data, shares.rows, 1.0 / shares.rows);
  return {stiffness * load, transpose(shape.basis.row_range(1, varying) * (at_corners * shares))};
}

} // namespace

const VertexWalks& StreamFunctionSpace::walks() const {
  return walks_ ? *walks_ : walks_.emplace(velocity_space(discretisation(), field().owner));
}

void StreamFunctionSpace::begin_deriving(std::span<double> values) const {
  const std::vector<double> psi = walks().at_vertices(values);
  for (const int cell : discretisation().domain().own_cells) {
    const std::span<const int> corners = discretisation().mesh().vertices_of(cell);
    if (dofs().has_cell(cell)) {
      double* coefficients = &values[dofs().first_moment(cell)];
      std::fill_n(coefficients, dofs().moments(), 0.0);
      for (const int vertex : corners) {
        coefficients[0] += psi[walks().place_of(vertex)] / static_cast<double>(corners.size());
      }
    }
  }
}

void StreamFunctionSpace::derive(std::span<double> values) const {
  const Discretisation& discretisation = this->discretisation();
  const VelocitySpace& velocity = velocity_space(discretisation, field().owner);
  const DofMap& map = velocity.dofs();
  const DofMap& stream = dofs();

  const Shape* fitted = nullptr;
  CurlFit fit;
  Matrix local;
  for (const int cell : discretisation.domain().own_cells) {
    if (!map.has_cell(cell)) {
      continue;
    }
    if (const Shape& shape = discretisation.shape(cell); &shape != fitted) {
      fit = fit_curl(shape, discretisation.order());
      fitted = &shape;
    }
    double* coefficients = &values[stream.first_moment(cell)];

    add_product(1, fit.coefficients, gather(values, map.of_cell(cell), local), coefficients + 1);

    add_product(-1, fit.corner_means, coefficients + 1, coefficients);
  }
}

void StreamFunctionSpace::derive_transposed(std::span<double> gradient) const {
  const Discretisation& discretisation = this->discretisation();
  const VelocitySpace& velocity = velocity_space(discretisation, field().owner);
  std::vector<double> by_psi(walks().size());
  for (const int cell : discretisation.domain().own_cells) {
    if (!dofs().has_cell(cell) || is_zero(&gradient[dofs().first_moment(cell)], dofs().moments())) {
      continue;
    }
    const double* own = &gradient[dofs().first_moment(cell)];
    const CurlFit fit = fit_curl(discretisation.shape(cell), discretisation.order());
    Matrix varying(View{own + 1, 1, dofs().moments() - 1, 0});
    add(-own[0], fit.corner_means, varying);
    const Matrix local = varying * fit.coefficients;
    for (int i = 0; i < local.columns; ++i) {
      gradient[velocity.dofs().of_cell(cell)[i]] += local.data[i];
    }
    const std::span<const int> corners = discretisation.mesh().vertices_of(cell);
    for (const int vertex : corners) {
      by_psi[walks().place_of(vertex)] += own[0] / static_cast<double>(corners.size());
    }
  }
  walks().add_gradient(std::move(by_psi), gradient);
}

} // namespace thermovem
