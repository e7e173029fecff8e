#include "simulation/uncertainty/sparse_grid.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace thermovem::uncertainty {
namespace {

/// A normal variable's nodes then reach 8 deviations, and a function that needs more is not smooth.
constexpr int highest_degree = 20;
/// The first points go this far along each axis: to 3 deviations of a normal variable. An output
/// that is constant in the middle, as below the onset of convection, must not stop the grid there.
constexpr int first_degree = 4;
/// With up to this many variables, the first points lie in all four quadrants of each pair.
constexpr int few_variables = 3;

struct LejaLine {
  std::vector<double> nodes;
  Matrix newton; ///< Row n has the Newton polynomial of degree n, in orthonormal polynomials.
};

/// Each node is where the Newton polynomial so far, times the root of the density, is largest.
std::vector<double> leja_nodes(Density density) {
  // The ends of a uniform range are left out, since an input may not be valid there.
  const double reach = density == Density::normal ? 10 : 0.999 * uniform_reach;
  constexpr int steps = 2000;
  std::vector<double> candidates, sizes;
  for (int step = steps; step >= -steps; --step) {
    const double x = candidates.emplace_back(reach * step / steps);
    sizes.push_back(density == Density::normal ? std::exp(-x * x / 4) : 1);
  }
  std::vector<double> nodes{0};
  while (std::ssize(nodes) <= highest_degree) {
    std::size_t best = 0;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      sizes[i] *= std::abs(candidates[i] - nodes.back());
      best = sizes[i] > (1 + 1e-10) * sizes[best] ? i : best; // Round-off must not break a tie.
    }
    nodes.push_back(candidates[best]);
  }
  return nodes;
}

LejaLine make_line(Density density) {
  // The polynomials of Hermite and of Legendre obey x p(n) = b(n + 1) p(n + 1) + b(n) p(n - 1).
  const auto b = [&](double n) {
    return density == Density::normal ? std::sqrt(n) : uniform_reach * n / std::sqrt(4 * n * n - 1);
  };
  LejaLine line{leja_nodes(density), Matrix(highest_degree + 1, highest_degree + 1)};
  line.newton[0][0] = 1;
  for (int degree = 0; degree < highest_degree; ++degree) {
    double* next = line.newton[degree + 1];
    for (int n = 0; n <= degree; ++n) {
      const double factor = line.newton[degree][n];
      next[n + 1] += b(n + 1) * factor;
      next[n] -= line.nodes[degree] * factor;
      if (n > 0) {
        next[n - 1] += b(n) * factor;
      }
    }
  }
  return line;
}

const LejaLine& line_of(Density density) {
  static const LejaLine normal = make_line(Density::normal);
  static const LejaLine uniform = make_line(Density::uniform);
  return density == Density::normal ? normal : uniform;
}

SparseGrid::Index shifted(SparseGrid::Index index, std::size_t variable, int by) {
  index[variable] += by;
  return index;
}

} // namespace

SparseGrid::SparseGrid(std::vector<RandomVariable> variables) : variables_(std::move(variables)) {}

bool SparseGrid::list_missing(const Index& index, std::vector<Index>& missing) const {
  if (present_.contains(index) || std::ranges::find(missing, index) != missing.end()) {
    return true;
  }
  if (failed_.contains(index) || std::ranges::max(index) > highest_degree) {
    return false;
  }
  for (std::size_t i = 0; i < index.size(); ++i) {
    if (index[i] > 0 && !list_missing(shifted(index, i, -1), missing)) {
      return false;
    }
  }
  missing.push_back(index);
  return true;
}

std::vector<SparseGrid::Index> SparseGrid::first_points() const {
  const Index centre(variables_.size());
  const int in_pairs = std::ssize(variables_) <= few_variables ? 2 : 1;
  std::vector<Index> missing;
  for (std::size_t i = 0; i < centre.size(); ++i) {
    list_missing(shifted(centre, i, first_degree), missing);
    for (std::size_t j = 0; j < i; ++j) {
      list_missing(shifted(shifted(centre, i, in_pairs), j, in_pairs), missing);
    }
  }
  return missing;
}

std::optional<std::vector<SparseGrid::Index>> SparseGrid::refinement(int output) {
  Point* worst = nullptr;
  const auto size_of = [&](const Point& of) { return std::abs(of.surplus[output]) * of.norm; };
  for (const int place : outermost_) {
    if (Point& point = points_[place];
        !point.is_tried && (worst == nullptr || size_of(point) > size_of(*worst))) {
      worst = &point;
    }
  }
  // If nearly all of the margin lies where the grid cannot grow, the rest is not worth refining.
  constexpr double negligible = 1e-2;
  if (worst == nullptr || size_of(*worst) <= negligible * margin(output)) {
    return std::nullopt;
  }
  worst->is_tried = true;
  std::vector<Index> missing;
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    list_missing(shifted(worst->index, i, 1), missing);
  }
  return missing;
}

Draw SparseGrid::draw_at(const Index& index) const {
  Draw draw;
  for (std::size_t i = 0; i < index.size(); ++i) {
    draw.push_back(line_of(variables_[i].density).nodes[index[i]]);
  }
  return draw;
}

bool SparseGrid::is_outermost(const Index& index) const {
  for (std::size_t i = 0; i < index.size(); ++i) {
    if (!present_.contains(shifted(index, i, 1))) {
      return true;
    }
  }
  return false;
}

void SparseGrid::add(const Index& index, std::span<const double> outputs) {
  bool is_supported = !outputs.empty();
  for (std::size_t i = 0; i < index.size(); ++i) {
    is_supported = is_supported && (index[i] == 0 || present_.contains(shifted(index, i, -1)));
  }
  if (!is_supported) {
    failed_.insert(index);
    return;
  }
  Point& point = points_.emplace_back(Point{index, std::vector<double>(outputs.size()), 1});
  const Draw draw = draw_at(index);
  const std::vector<double> before = at(draw);
  const double own = values_at(draw).back();
  for (std::size_t output = 0; output < outputs.size(); ++output) {
    point.surplus[output] = (outputs[output] - before[output]) / own;
  }
  for (std::size_t i = 0; i < index.size(); ++i) {
    const double* parts = line_of(variables_[i].density).newton[index[i]];
    point.norm *= std::sqrt(std::inner_product(parts, parts + index[i] + 1, parts, 0.0));
  }
  present_.insert(index);
  outermost_.push_back(size() - 1);
  std::erase_if(outermost_, [&](int place) { return !is_outermost(points_[place].index); });
}

double SparseGrid::margin(int output) const {
  double sum = 0;
  for (const int place : outermost_) {
    sum += std::pow(points_[place].surplus[output] * points_[place].norm, 2);
  }
  return std::sqrt(sum);
}

std::vector<double> SparseGrid::values_at(const Draw& draw) const {
  std::vector<double> values(points_.size(), 1);
  std::array<double, highest_degree + 1> newton{1};
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    const double* nodes = line_of(variables_[i].density).nodes.data();
    for (int degree = 0; degree < highest_degree; ++degree) {
      newton[degree + 1] = newton[degree] * (draw[i] - nodes[degree]);
    }
    for (std::size_t place = 0; place < points_.size(); ++place) {
      values[place] *= newton[points_[place].index[i]];
    }
  }
  return values;
}

std::vector<double> SparseGrid::at(const Draw& draw) const {
  const std::vector<double> values = values_at(draw);
  std::vector<double> outputs(points_[0].surplus.size());
  for (std::size_t place = 0; place < points_.size(); ++place) {
    for (std::size_t output = 0; output < outputs.size(); ++output) {
      outputs[output] += values[place] * points_[place].surplus[output];
    }
  }
  return outputs;
}

double SparseGrid::part_of(int orthonormal, int newton) const {
  double part = 1;
  for (std::size_t i = 0; i < variables_.size() && part != 0; ++i) {
    part *= line_of(variables_[i].density).newton[index(newton)[i]][index(orthonormal)[i]];
  }
  return part;
}

std::vector<double> SparseGrid::coefficients(int output) const {
  std::vector<double> result(points_.size());
  for (int newton = 0; newton < size(); ++newton) {
    for (int orthonormal = 0; orthonormal <= newton; ++orthonormal) {
      result[orthonormal] += part_of(orthonormal, newton) * points_[newton].surplus[output];
    }
  }
  return result;
}

Matrix SparseGrid::expansion() const {
  Matrix at_points(size(), size());
  Matrix parts(size(), size());
  for (int place = 0; place < size(); ++place) {
    std::ranges::copy(values_at(draw_at(index(place))), at_points[place]);
    for (int newton = place; newton < size(); ++newton) {
      parts[place][newton] = part_of(place, newton);
    }
  }
  // A point's polynomial vanishes at the points before it.
  return parts * inverse_of_lower(at_points);
}

} // namespace thermovem::uncertainty
