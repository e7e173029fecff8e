#include "spaces/flow/stream_function.hpp"

#include "framework/assembly/field_reader.hpp"
#include "framework/dense/matrix_vector.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

namespace thermovem {
namespace {

/// The values at vertices are exact: they differ by the flux through the edge between them.
std::vector<double> at_vertices(const VelocitySpace& velocity, std::span<const double> values) {
  const Mesh& mesh = *velocity.discretisation().mesh().plane();
  const DofMap& map = velocity.dofs();
  std::vector<double> psi(mesh.vertices.size(), std::numeric_limits<double>::quiet_NaN());
  std::vector<char> reached(mesh.cell_count());
  std::vector<int> queue;
  const auto lowest = [&](int vertex) {
    return std::tie(mesh.vertices[vertex].y, mesh.vertices[vertex].x);
  };
  for (int seed = 0; seed < mesh.cell_count(); ++seed) {
    if (!map.has_cell(seed) || std::exchange(reached[seed], 1) != 0) {
      continue;
    }
    std::vector<int> piece{mesh.vertices_of(seed)[0]};
    psi[piece[0]] = 0;
    queue.assign(1, seed);
    for (std::size_t next = 0; next < queue.size(); ++next) {
      // Twice round, since the known vertices may come last.
      for (int round = 0; round < 2; ++round) {
        for (const int edge : mesh.edges_of(queue[next])) {
          const auto [ends, cells] = mesh.edges[edge];
          if (std::isnan(psi[ends[0]]) != std::isnan(psi[ends[1]])) {
            const int unknown = std::isnan(psi[ends[1]]) ? 1 : 0;
            const double outflow = velocity.flux().outflow(
                side_of(velocity.discretisation().mesh(), edge, queue[next]), values);
            const bool grows = (unknown == 1) == (cells[0] == queue[next]);
            psi[ends[unknown]] = psi[ends[1 - unknown]] + (grows ? outflow : -outflow);
            piece.push_back(ends[unknown]);
          }
          if (const int other = cells[cells[0] == queue[next] ? 1 : 0];
              map.has_cell(other) && std::exchange(reached[other], 1) == 0) {
            queue.push_back(other);
          }
        }
      }
    }
    const double level = psi[*std::ranges::min_element(piece, {}, lowest)];
    for (const int vertex : piece) {
      psi[vertex] -= level;
    }
  }
  return psi;
}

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

void StreamFunctionSpace::derive(std::span<double> values) const {
  const Discretisation& discretisation = this->discretisation();
  const VelocitySpace& velocity = velocity_space(discretisation, field().owner);
  const DofMap& map = velocity.dofs();
  const DofMap& stream = dofs();
  const std::vector<double> psi = at_vertices(velocity, values);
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
    std::fill_n(coefficients, stream.moments(), 0.0);
    add_product(1, fit.coefficients, gather(values, map.of_cell(cell), local), coefficients + 1);
    for (const int vertex : discretisation.mesh().vertices_of(cell)) {
      coefficients[0] += psi[vertex] / fitted->outline.sides();
    }
    add_product(-1, fit.corner_means, coefficients + 1, coefficients);
  }
}

} // namespace thermovem
