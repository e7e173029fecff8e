#include "simulation/uncertainty/field_projection.hpp"

#include "simulation/uncertainty/sobol_points.hpp"
#include "spaces/polynomials.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace thermovem::uncertainty {
namespace {

void add_moments_of_grid(const SparseGrid& grid, const Samples& samples, FieldMoments& moments) {
  const int size = samples.polynomial_size;
  const Matrix expansion = grid.expansion();
  std::vector<const float*> fields;
  fields.reserve(grid.size());
  for (int point = 0; point < grid.size(); ++point) {
    fields.push_back(samples.on_grid.at(grid.index(point)).fields.data());
  }
  Matrix values(grid.size(), size);
  for (std::size_t first = 0; first < moments.mean.size(); first += size) {
    for (int point = 0; point < grid.size(); ++point) {
      std::copy_n(fields[point] + first, size, values[point]);
    }
    const Matrix factors = expansion * values;
    const View varying = factors.row_range(1, grid.size() - 1);
    const Matrix covariance = transposed(varying) * varying;
    for (int i = 0; i < size; ++i) {
      moments.mean[first + i] += factors[0][i];
      moments.covariance.insert(moments.covariance.end(), covariance[i], covariance[i] + i + 1);
    }
  }
}

void add_moments_of_sums(const FieldSums& of, int size, FieldMoments& moments) {
  const double* product = of.products.data();
  for (std::size_t first = 0; first < moments.mean.size(); first += size) {
    const double* sums = &of.sums[first];
    for (int i = 0; i < size; ++i) {
      moments.mean[first + i] += sums[i] / of.count;
      for (int j = 0; j <= i; ++j) {
        moments.covariance.push_back((*product++ - sums[i] * sums[j] / of.count) / of.count);
      }
    }
  }
}

} // namespace

FieldProjection::FieldProjection(const Discretisation& discretisation,
                                 std::span<const Expression> formulas)
    : discretisation_(discretisation), sampler_(discretisation, formulas),
      formula_count_(static_cast<int>(formulas.size())),
      polynomial_size_(polynomial_count(discretisation.order(), discretisation.dimension())) {
  for (const int cell : discretisation.domain().own_cells) {
    const Shape& shape = discretisation.shape(cell);
    if (!nodes_.contains(&shape)) {
      nodes_[&shape] = choose_nodes(shape);
    }
    for (const Position offset : nodes_[&shape].points) {
      points_.push_back({cell, -1, discretisation.geometry().origin(cell) + offset});
    }
  }
}

/// Each node is the point at which the polynomials differ most from what the earlier nodes can
/// give. Interpolation at such points is stable.
FieldProjection::Nodes FieldProjection::choose_nodes(const Shape& shape) const {
  const int size = polynomial_size_;
  const Matrix all = transpose(discretisation_.method().polynomials_at(shape, shape.rule));
  Matrix rest(all.row_range(0, all.rows - 1)); // The last point stands for the cell's mean.
  const auto product = [&](const double* a, const double* b) {
    return std::inner_product(a, a + size, b, 0.0);
  };
  Nodes nodes{{}, Matrix(size, size)};
  Matrix at_nodes(size, size);
  std::vector<double> squares(rest.rows);
  for (int node = 0; node < size; ++node) {
    for (int i = 0; i < rest.rows; ++i) {
      squares[i] = product(rest[i], rest[i]);
    }
    const auto best = static_cast<int>(std::ranges::max_element(squares) - squares.begin());
    nodes.points.push_back(shape.rule.points[best]);
    std::copy_n(all[best], size, at_nodes[node]);
    const Matrix chosen(rest.row_range(best, 1));
    for (int i = 0; i < rest.rows; ++i) {
      add(-product(rest[i], chosen[0]) / squares[best], chosen, rest.row_range(i, 1));
    }
  }
  invert(transpose(at_nodes), nodes.to_coefficients);
  return nodes;
}

std::vector<double> FieldProjection::coefficients(Snapshot& snapshot) const {
  const int size = polynomial_size_;
  const PointValues values = sampler_.at(snapshot.state_for(sampler_), points_);
  const std::size_t per_cell = static_cast<std::size_t>(formula_count_) * size;
  std::vector<double> result(per_cell * discretisation_.mesh().cell_count());
  Matrix in_cell(formula_count_, size);
  for (std::size_t first = 0; first < points_.size(); first += size) {
    const int cell = points_[first].cell;
    for (int formula = 0; formula < formula_count_; ++formula) {
      std::copy_n(&values[formula][first], size, in_cell[formula]);
    }
    multiply(in_cell, nodes_.at(&discretisation_.shape(cell)).to_coefficients,
             {&result[cell * per_cell], formula_count_, size, size});
  }
  discretisation_.team().sum(result);
  return result;
}

std::vector<double> FieldProjection::random_sums(std::span<const double> coefficients) const {
  std::vector<double> sums(formula_count_);
  for (std::size_t i = 0; i < coefficients.size(); ++i) {
    if (const double value = coefficients[i]; std::isfinite(value)) {
      sums[i / polynomial_size_ % formula_count_] += (mixed(0, i) & 1U) != 0 ? value : -value;
    }
  }
  return sums;
}

Matrix FieldProjection::polynomials_at(std::span<const Location> points) const {
  const int cell = points[0].cell;
  Rule rule;
  for (const Location& point : points) {
    rule.points.push_back(point.position - discretisation_.geometry().origin(cell));
  }
  return discretisation_.method().polynomials_at(discretisation_.shape(cell), rule);
}

std::vector<Location> FieldProjection::corners() const {
  const AnyMesh& mesh = discretisation_.mesh();
  std::vector<Location> corners;
  for (const int cell : discretisation_.domain().own_cells) {
    for (const int vertex : mesh.vertices_of(cell)) {
      corners.push_back({cell, -1, mesh.vertex(vertex)});
    }
  }
  return corners;
}

FieldMoments::FieldMoments(std::vector<double> centre, const Samples& samples,
                           const SparseGrid* grid)
    : mean(std::move(centre)) {
  if (grid != nullptr) {
    add_moments_of_grid(*grid, samples, *this);
  } else {
    add_moments_of_sums(samples.sobol_fields, samples.polynomial_size, *this);
  }
}

} // namespace thermovem::uncertainty
