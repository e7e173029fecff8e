#include "spaces/flow/stream_function.hpp"

#include "framework/assembly/field_reader.hpp"
#include "framework/dense/matrix_vector.hpp"

#include <algorithm>
#include <utility>

namespace thermovem {
namespace {

/// How the vertices of one piece of the flow get their values, which are exact: they differ by the
/// flux through the edge between them.
struct VertexWalk {
  struct Step {
    int from, to;
    Side side;
    double sign;
  };
  std::vector<int> vertices;
  std::vector<Step> steps;
  int lowest = 0;
};

std::vector<VertexWalk> walks_of(const VelocitySpace& velocity) {
  const Mesh& mesh = *velocity.discretisation().mesh().plane();
  const DofMap& map = velocity.dofs();
  std::vector<char> is_known(mesh.vertices.size());
  std::vector<char> reached(mesh.cell_count());
  std::vector<VertexWalk> walks;
  for (int seed = 0; seed < mesh.cell_count(); ++seed) {
    if (!map.has_cell(seed) || std::exchange(reached[seed], 1) != 0) {
      continue;
    }
    VertexWalk& walk = walks.emplace_back();
    is_known[walk.vertices.emplace_back(mesh.vertices_of(seed)[0])] = 1;
    std::vector queue{seed};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      // Twice round, since the known vertices may come last.
      for (int round = 0; round < 2; ++round) {
        for (const int edge : mesh.edges_of(queue[next])) {
          const auto [ends, cells] = mesh.edges[edge];
          if (is_known[ends[0]] != is_known[ends[1]]) {
            const int unknown = is_known[ends[1]] == 0 ? 1 : 0;
            const bool grows = (unknown == 1) == (cells[0] == queue[next]);
            walk.steps.push_back({ends[1 - unknown], ends[unknown],
                                  side_of(velocity.discretisation().mesh(), edge, queue[next]),
                                  grows ? 1.0 : -1.0});
            is_known[walk.vertices.emplace_back(ends[unknown])] = 1;
          }
          if (const int other = cells[cells[0] == queue[next] ? 1 : 0];
              map.has_cell(other) && std::exchange(reached[other], 1) == 0) {
            queue.push_back(other);
          }
        }
      }
    }
    walk.lowest = std::ranges::min(walk.vertices, {}, [&](int vertex) {
      return std::pair(mesh.vertices[vertex].y, mesh.vertices[vertex].x);
    });
  }
  return walks;
}

std::vector<double> at_vertices(const VelocitySpace& velocity, std::span<const double> values) {
  std::vector<double> psi(velocity.discretisation().mesh().vertex_count());
  for (const VertexWalk& walk : walks_of(velocity)) {
    psi[walk.vertices[0]] = 0;
    for (const auto& [from, to, side, sign] : walk.steps) {
      psi[to] = psi[from] + sign * velocity.flux().outflow(side, values);
    }
    const double level = psi[walk.lowest];
    for (const int vertex : walk.vertices) {
      psi[vertex] -= level;
    }
  }
  return psi;
}

void at_vertices_transposed(const VelocitySpace& velocity, std::vector<double> by_psi,
                            std::span<double> gradient) {
  for (const VertexWalk& walk : walks_of(velocity)) {
    double by_level = 0;
    for (const int vertex : walk.vertices) {
      by_level -= by_psi[vertex];
    }
    by_psi[walk.lowest] += by_level;
    for (auto step = walk.steps.rbegin(); step != walk.steps.rend(); ++step) {
      by_psi[step->from] += by_psi[step->to];
      velocity.flux().add_outflow_gradient(step->side, step->sign * by_psi[step->to], gradient);
    }
  }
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

void StreamFunctionSpace::derive_transposed(std::span<double> gradient) const {
  const Discretisation& discretisation = this->discretisation();
  const VelocitySpace& velocity = velocity_space(discretisation, field().owner);
  std::vector<double> by_psi(discretisation.mesh().vertex_count());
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
      by_psi[vertex] += own[0] / static_cast<double>(corners.size());
    }
  }
  at_vertices_transposed(velocity, std::move(by_psi), gradient);
}

} // namespace thermovem
