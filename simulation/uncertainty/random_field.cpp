#include "simulation/uncertainty/random_field.hpp"

#include "framework/dense/eigenpairs.hpp"
#include "spaces/quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <set>
#include <utility>

namespace thermovem::uncertainty {
namespace {

/// Gauss points on each stretch of two correlation lengths. They integrate the covariance times
/// any mode that is kept to about the accuracy of the table.
constexpr int points_per_panel = 10;
/// A mode with a smaller eigenvalue than this share of the first adds nothing that could be seen.
constexpr double least_eigenvalue = 1e-9;
/// Of the table, to a correlation length. Its cubics then follow the field to about 1e-7.
constexpr int steps_per_length = 32;
/// The covariance is below round-off beyond this many correlation lengths.
constexpr double covariance_reach = 6.5;
/// A field is evaluated at so many points at a time, whose modes stay in the cache.
constexpr int points_per_block = 128;

/// With the curves of a plane mesh.
std::array<Position, 2> box_round(const AnyMesh& mesh) {
  std::array<Position, 2> box = bounding_box(mesh);
  const Geometry geometry(mesh);
  for (int cell = 0; mesh.dimension() == 2 && cell < mesh.cell_count(); ++cell) {
    for (int side = 0; side < std::ssize(mesh.facets_of(cell)); ++side) {
      const Path path = geometry.path({cell, side});
      constexpr int steps = 16;
      for (int step = 1; path.is_curved() && step < steps; ++step) {
        const Point at = path.at(static_cast<double>(step) / steps);
        box = {Position(std::min(box[0].x, at.x), std::min(box[0].y, at.y), 0),
               Position(std::max(box[1].x, at.x), std::max(box[1].y, at.y), 0)};
      }
    }
  }
  return box;
}

} // namespace

// Nystrom's method: the integral operator is taken at Gauss points, and applying it once more to an
// eigenvector gives the function between them.
LineModes::LineModes(double low, double high, double correlation_length) : low_(low) {
  const double lengths = (high - low) / correlation_length;
  const int panels = std::max(2, static_cast<int>(std::ceil(lengths / 2)));
  const LineRule& rule = gauss_rule(points_per_panel);
  const int size = panels * points_per_panel;
  std::vector<double> points(size); // In correlation lengths.
  std::vector<double> roots(size);  // Of the weights.
  for (int i = 0; i < size; ++i) {
    const int panel = i / points_per_panel;
    points[i] = lengths * (panel + rule.points[i % points_per_panel]) / panels;
    roots[i] = std::sqrt(rule.weights[i % points_per_panel] / panels);
  }
  const auto covariance = [](double apart) {
    return std::abs(apart) < covariance_reach ? std::exp(-apart * apart) : 0;
  };
  Matrix matrix(size, size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      matrix[i][j] = roots[i] * covariance(points[i] - points[j]) * roots[j];
    }
  }
  const Eigenpairs pairs = eigenpairs_of_symmetric(matrix);
  variances_ = pairs.values;
  std::erase_if(variances_,
                [&](double value) { return value < least_eigenvalue * pairs.values[0]; });
  Matrix vectors(size, count());
  for (int mode = 0; mode < count(); ++mode) {
    const double* vector = pairs.vectors[mode];
    for (int i = 0; i < size; ++i) { // Each starts out positive, on every machine.
      vectors[i][mode] = roots[i] * vector[i] / std::copysign(std::sqrt(variances_[mode]), *vector);
    }
  }

  const int steps = steps_per_length * std::max(2, static_cast<int>(std::ceil(lengths)));
  step_ = (high - low) / steps;
  values_.reset(steps + 1, count());
  slopes_.reset(steps + 1, count());
  for (int step = 0; step <= steps; ++step) {
    for (int i = 0; i < size; ++i) {
      const double apart = lengths * step / steps - points[i];
      if (const double factor = covariance(apart); factor > 0) {
        add(factor, vectors.row_range(i, 1), values_.row_range(step, 1));
        add(-2 * apart * factor * lengths / steps, vectors.row_range(i, 1),
            slopes_.row_range(step, 1));
      }
    }
  }
}

void LineModes::evaluate(const double* positions, bool slopes, MutableView rows) const {
  const int last = values_.rows - 2;
  for (int i = 0; i < rows.columns; ++i) {
    // A curve may leave the box by a little.
    const double place = std::fmin(std::fmax((positions[i] - low_) / step_, -4.0), last + 5.0);
    const int step = std::clamp(static_cast<int>(place), 0, last);
    const double s = place - step;
    // Hermite's cubics, for the rise over the step and for the slopes at its ends.
    const double of_start = slopes ? 0 : 1;
    const double of_rise = slopes ? 6 * s * (1 - s) / step_ : s * s * (3 - 2 * s);
    const double of_first = slopes ? (1 - s) * (1 - 3 * s) / step_ : s * (1 - s) * (1 - s);
    const double of_second = slopes ? s * (3 * s - 2) / step_ : s * s * (s - 1);
    const double* start = values_[step];
    const double* end = values_[step + 1];
    const double* first = slopes_[step];
    const double* second = slopes_[step + 1];
    double* result = rows.data + i;
    for (int mode = 0; mode < rows.rows; ++mode, result += rows.stride) {
      *result = of_start * start[mode] + of_rise * (end[mode] - start[mode]) +
                of_first * first[mode] + of_second * second[mode];
    }
  }
}

SpreadPoints::SpreadPoints(const AnyMesh& mesh) {
  constexpr int most_cells = 1000;
  const Geometry geometry(mesh);
  const int cells = std::min(most_cells, mesh.cell_count());
  for (int i = 0; i < cells; ++i) {
    // Steps of the golden ratio do not fall in line with the rows of a grid.
    const int cell =
        cells == mesh.cell_count()
            ? i
            : static_cast<int>(std::fmod(i * std::numbers::phi, 1) * mesh.cell_count());
    const Position centre = geometry.centre(cell);
    const std::span<const int> corners = mesh.vertices_of(cell);
    for (const int corner : corners) { // In a box, these are the Gauss points.
      const Position point = centre + std::numbers::inv_sqrt3 * (mesh.vertex(corner) - centre);
      for (int axis = 0; axis < 3; ++axis) {
        coordinates[axis].push_back(point[axis]);
      }
      weights.push_back(geometry.volume(cell) / static_cast<double>(corners.size()));
    }
  }
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::ranges::for_each(weights, [&](double& weight) { weight /= total; });
}

RandomField::RandomField(const AnyMesh& mesh, double correlation_length, double kept_variance,
                         int max_terms) {
  const int dimension = mesh.dimension();
  const std::array<Position, 2> box = box_round(mesh);
  const SpreadPoints points(mesh);
  const auto count = static_cast<int>(points.weights.size());
  std::vector<Matrix> modes;
  for (int axis = 0; axis < dimension; ++axis) {
    const LineModes& line = axes_.emplace_back(box[0][axis], box[1][axis], correlation_length);
    line.evaluate(points.coordinates[axis].data(), false, modes.emplace_back(line.count(), count));
  }
  // The terms that wait, by minus their share. Single precision lets no round-off break a tie.
  std::set<std::pair<float, Term>> waiting;
  const auto offer = [&](const Term& term) {
    double share = 1;
    for (int axis = 0; axis < dimension; ++axis) {
      share *= term[axis] < axes_[axis].count() ? axes_[axis].variance(term[axis]) : 0;
    }
    if (share > 0) {
      waiting.emplace(static_cast<float>(-share), term);
    }
  };
  offer({});
  while (!waiting.empty() && kept_variance_ < kept_variance && std::ssize(terms_) < max_terms) {
    const auto [share, term] = waiting.extract(waiting.begin()).value();
    terms_.push_back(term);
    shares_.push_back(-share);
    std::vector<double> squares = points.weights;
    bool may_lead_on = true; // Only along the axes up to its first mode, so that none comes twice.
    for (int axis = 0; axis < dimension; ++axis) {
      const double* mode = modes[axis][term[axis]];
      for (int i = 0; i < count; ++i) {
        squares[i] *= mode[i] * mode[i];
      }
      mode_counts_[axis] = std::max(mode_counts_[axis], term[axis] + 1);
      if (Term next = term; may_lead_on) {
        ++next[axis];
        offer(next);
      }
      may_lead_on = may_lead_on && term[axis] == 0;
    }
    kept_variance_ += std::accumulate(squares.begin(), squares.end(), 0.0);
  }
  factors.resize(terms_.size());
}

void RandomField::sum_terms(const double* const* inputs, int count, int by, double* sums) const {
  std::fill_n(sums, count, 0);
  const auto dimension = static_cast<int>(axes_.size());
  thread_local std::array<Matrix, 3> modes;
  for (int first = 0; first < count && by < dimension; first += points_per_block) {
    const int size = std::min(points_per_block, count - first);
    for (int axis = 0; axis < dimension; ++axis) {
      modes[axis].resize(mode_counts_[axis], size);
      axes_[axis].evaluate(inputs[axis] + first, axis == by, modes[axis]);
    }
    double* sum = sums + first;
    for (std::size_t place = 0; place < terms_.size(); ++place) {
      const double factor = factors[place];
      if (factor == 0) {
        continue;
      }
      const double* x = modes[0][terms_[place][0]];
      const double* y = modes[1][terms_[place][1]];
      if (dimension == 2) {
        for (int i = 0; i < size; ++i) {
          sum[i] += factor * x[i] * y[i];
        }
        continue;
      }
      const double* z = modes[2][terms_[place][2]];
      for (int i = 0; i < size; ++i) {
        sum[i] += factor * x[i] * y[i] * z[i];
      }
    }
  }
}

void RandomField::evaluate(const double* const* inputs, int count, double* values) const {
  sum_terms(inputs, count, -1, values);
}

void RandomField::differentiate(const double* const* inputs, int count, int by,
                                double* derivatives) const {
  sum_terms(inputs, count, by, derivatives);
}

} // namespace thermovem::uncertainty
