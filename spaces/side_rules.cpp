#include "spaces/side_rules.hpp"

#include "spaces/solid/face_element.hpp"
#include "spaces/solid/solid_quadrature.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <numeric>

namespace thermovem {
namespace {

void tabulate_trace(int sides, int degree, const Rule& rule, Trace& trace) {
  trace.nodes.resize(degree + 1);
  for (int node = 0; node <= degree; ++node) {
    trace.nodes[node] = (rule.side * degree + node) % (sides * degree);
  }
  std::array<double, highest_inner_order + 1> values{};
  trace.table.by_function.resize(degree + 1, rule.size());
  for (int q = 0; q < rule.size(); ++q) {
    lagrange_values(lobatto_rule(degree + 1), rule.parameters[q], values.data());
    for (int node = 0; node <= degree; ++node) {
      trace.table.by_function[node][q] = values[node];
    }
  }
  fill_by_point(trace.table);
}

/// The traces at the Gauss points of all sides depend on the number of sides alone.
std::shared_ptr<std::vector<Trace>> rim_traces(int sides, int order) {
  static std::mutex mutex;
  static std::map<std::pair<int, int>, std::shared_ptr<std::vector<Trace>>> known;
  const std::scoped_lock lock(mutex);
  std::shared_ptr<std::vector<Trace>>& traces = known[{sides, order}];
  if (traces) {
    return traces;
  }
  traces = std::make_shared<std::vector<Trace>>();
  const LineRule& gauss = rim_rule(order);
  std::array<double, highest_inner_order + 1> values{};
  for (int degree = order; degree <= velocity_degree(order); ++degree) {
    const int nodes = sides * degree;
    Trace& trace = traces->emplace_back(Trace{std::vector<int>(nodes), {}});
    std::iota(trace.nodes.begin(), trace.nodes.end(), 0);
    trace.table.by_function.reset(nodes, sides * gauss.size());
    for (int point = 0; point < sides * gauss.size(); ++point) {
      lagrange_values(lobatto_rule(degree + 1), gauss.points[point % gauss.size()], values.data());
      for (int node = 0; node <= degree; ++node) {
        trace.table.by_function[(point / gauss.size() * degree + node) % nodes][point] =
            values[node];
      }
    }
    fill_by_point(trace.table);
  }
  return traces;
}

void add_side_points(const Path& path, const LineRule& gauss, Rule& rule) {
  for (int q = 0; q < gauss.size(); ++q) {
    const Point normal = path.scaled_normal(gauss.points[q]);
    rule.points.emplace_back(path.at(gauss.points[q]));
    rule.weights.push_back(gauss.weights[q] * length(normal));
    rule.normals.emplace_back(unit(normal));
  }
}

} // namespace

void fill_by_point(Tabulation& table) {
  table.by_point.resize(table.by_function.columns, table.by_function.rows);
  for (int a = 0; a < table.by_function.rows; ++a) {
    for (int q = 0; q < table.by_function.columns; ++q) {
      table.by_point[q][a] = table.by_function[a][q];
    }
  }
}

void weigh_by_depth(const Outline& outline, Rule& rule) {
  for (int q = 0; outline.revolution.radial && q < rule.size(); ++q) {
    rule.weights[q] *= outline.revolution.depth(rule.points[q]);
  }
}

void make_side_rule(const Outline& outline, int count, Rule& rule) {
  if (outline.solid) {
    face_rule(outline.solid->faces[rule.side], count, rule);
    return;
  }
  rule.parameters = gauss_rule(count).points;
  rule.points.clear();
  rule.weights.clear();
  rule.normals.clear();
  add_side_points(outline.side(rule.side), gauss_rule(count), rule);
  weigh_by_depth(outline, rule);
}

void tabulate_traces(const Shape& shape, int order, Rule& rule) {
  const int kinds = static_cast<int>(traced_kinds(order).size());
  if (!rule.traces) {
    rule.traces = std::make_shared<std::vector<Trace>>(kinds);
  }
  if (!shape.outline.solid) {
    for (int kind = 0; kind < kinds; ++kind) {
      tabulate_trace(shape.outline.sides(), order + kind, rule, (*rule.traces)[kind]);
    }
    return;
  }
  const FaceShape& face = shape.faces[rule.side];
  const Matrix polynomials =
      face_polynomials(shape.outline.solid->faces[rule.side], face, rule.points);
  for (int kind = 0; kind < kinds; ++kind) {
    Trace& trace = (*rule.traces)[kind];
    trace.nodes = face.nodes[kind];
    trace.table.by_function = face.traces[kind] * polynomials;
    fill_by_point(trace.table);
  }
}

std::vector<Rule> make_rims(const Shape& shape, int order) {
  const Outline& outline = shape.outline;
  const LineRule& gauss = rim_rule(order);
  std::vector<Rule> rims(outline.solid ? outline.sides() : 1);
  if (outline.solid) {
    for (int side = 0; side < outline.sides(); ++side) {
      rims[side].side = side;
      make_side_rule(outline, gauss.size(), rims[side]);
      tabulate_traces(shape, order, rims[side]);
    }
  } else {
    const int count = outline.sides() * gauss.size();
    rims[0].points.reserve(count);
    rims[0].weights.reserve(count);
    rims[0].normals.reserve(count);
    for (int side = 0; side < outline.sides(); ++side) {
      add_side_points(outline.side(side), gauss, rims[0]);
    }
    weigh_by_depth(outline, rims[0]);
    rims[0].traces = rim_traces(outline.sides(), order);
  }
  for (Rule& rule : rims) {
    rule.side = Rule::rim;
    rule.basis.by_function.resize(1, rule.size());
    std::fill_n(rule.basis.by_function.data, rule.size(), 1.0);
    fill_by_point(rule.basis);
  }
  return rims;
}

} // namespace thermovem
