#include "framework/names/selectors.hpp"

#include "framework/case/case_file.hpp"
#include "framework/formula/program.hpp"
#include "framework/kernel/mesh/polygon.hpp"
#include "framework/names/mesh_parts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {
namespace {

/// The midpoint of an edge or the centroid of a cell.
struct Sample {
  int index = 0;
  Point position, normal;
  double size = 0;
};

/// == holds within this fraction of the edge or cell: far above the round-off of a mesh file, and
/// far below the distance to the next sample.
constexpr double tolerance = 1e-3;
/// A mesh has no metric yet, so that variable is free to carry the tolerance.
constexpr Variable tolerance_variable{Variable::Kind::metric};

class PositionFormula {
public:
  static constexpr int batch = 64;

  PositionFormula(const Scope& scope, Expression expression, int stride)
      : program_(scope.expressions, {&expression, 1}), stride_(stride),
        rows_(static_cast<std::size_t>(program_.row_count()) * stride) {
    program_.prepare({rows_.data(), stride_}, [&](Variable leaf) { return scope.uniform(leaf); });
  }

  /// At most `stride` samples.
  const double* operator()(std::span<const Sample> samples) {
    const Program::Registers registers{rows_.data(), stride_};
    for (const auto& [variable, row] : program_.leaves()) {
      for (std::size_t i = 0; i < samples.size(); ++i) {
        const Sample& at = samples[i];
        const Point vector = variable.kind == Variable::Kind::normal ? at.normal : at.position;
        registers[row][i] = variable == tolerance_variable ? tolerance * at.size
                            : variable.component == 0      ? vector.x
                                                           : vector.y;
      }
    }
    program_.run(registers, static_cast<int>(samples.size()));
    return registers[program_.output_rows()[0]];
  }

private:
  Program program_;
  int stride_;
  std::vector<double> rows_;
};

Expression formula_of_position(Scope& scope, const Value& value, bool on_edges) {
  Wires wires;
  const Expression formula = scope.scalar(value, wires);
  for (const Variable variable : scope.expressions.variables({&formula, 1})) {
    if (variable.kind != Variable::Kind::parameter && variable.kind != Variable::Kind::position &&
        (variable.kind != Variable::Kind::normal || !on_edges)) {
      value.fail(fmt::format("may name only x, y{} and parameters", on_edges ? ", n_x, n_y" : ""));
    }
  }
  scope.mark_as_shaping_mesh(formula);
  return formula;
}

std::vector<int> select(Scope& scope, const Value& entry, std::span<const Sample> samples,
                        bool on_edges) {
  const std::string example = "a condition in quotes, as in \"x < 0.5 && y == 0\"";
  if (entry.type != Value::Type::text) {
    entry.fail("expected " + example);
  }
  const Expression condition = scope.expressions.with_tolerance(
      formula_of_position(scope, entry, on_edges), scope.expressions.variable(tolerance_variable));
  PositionFormula sampler(scope, condition, PositionFormula::batch);
  std::vector<int> selected;
  for (std::size_t start = 0; start < samples.size(); start += PositionFormula::batch) {
    const auto some = samples.subspan(
        start, std::min<std::size_t>(PositionFormula::batch, samples.size() - start));
    const double* holds = sampler(some);
    for (std::size_t i = 0; i < some.size(); ++i) {
      if (holds[i] == 1) {
        selected.push_back(some[i].index);
      } else if (holds[i] != 0) {
        entry.fail(fmt::format("is {:.6g} at {}, not true or false; expected {}", holds[i],
                               to_text(some[i].position), example));
      }
    }
  }
  return selected;
}

std::vector<Sample> cell_samples(const Mesh& mesh) {
  std::vector<Sample> samples;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const std::vector<Point> polygon = mesh.polygon(cell);
    double longest = 0;
    for (const Point corner : polygon) {
      longest = std::max(longest, dot(corner - polygon[0], corner - polygon[0]));
    }
    samples.push_back({cell, centroid(polygon), {}, signed_area(polygon) / std::sqrt(longest)});
  }
  return samples;
}

/// The edges of the outline and between regions, or else all the others.
std::vector<Sample> edge_samples(const Mesh& mesh, const std::vector<int>& zones, bool borders) {
  std::vector<Sample> samples;
  for (int index = 0; index < std::ssize(mesh.edges); ++index) {
    const Edge& edge = mesh.edges[index];
    if ((edge.cells[1] < 0 || zones[edge.cells[0]] != zones[edge.cells[1]]) != borders) {
      continue;
    }
    const Point start = mesh.vertices[edge.vertices[0]];
    const Point way = mesh.vertices[edge.vertices[1]] - start;
    const double length = std::hypot(way.x, way.y);
    // Beside a thin cell, its thickness is the distance to the next sample.
    const double thickness = signed_area(mesh.polygon(edge.cells[0])) / length;
    samples.push_back({index, start + 0.5 * way, (1 / length) * Point{way.y, -way.x},
                       std::min(length, thickness)});
  }
  return samples;
}

[[noreturn]] void refuse_empty(const Value& entry, const Mesh& mesh, const std::string& samples) {
  const auto [left, right] = std::ranges::minmax(mesh.vertices, {}, &Point::x);
  const auto [bottom, top] = std::ranges::minmax(mesh.vertices, {}, &Point::y);
  entry.fail(fmt::format("\"{}\" selects nothing: it holds at no {}. The mesh spans x from {:.9g} "
                         "to {:.9g} and y from {:.9g} to {:.9g}",
                         entry.text, samples, left.x, right.x, bottom.y, top.y));
}

} // namespace

void name_parts(Scope& scope, const Value& mesh_table, Mesh& mesh) {
  const auto store = [&](auto& named, const Value& entry, std::vector<int> members) {
    std::vector<int>& stored = named[entry.name];
    if (!stored.empty() && stored != members) {
      scope.remarks.push_back(entry.key + " replaces the mesh's own '" + entry.name + "'");
    }
    stored = std::move(members);
  };

  const Value regions = table_or_empty(mesh_table, "regions");
  const auto centroids = regions.items.empty() ? std::vector<Sample>() : cell_samples(mesh);
  for (const Value& entry : regions.items) {
    std::vector<int> cells = select(scope, entry, centroids, false);
    if (cells.empty()) {
      refuse_empty(entry, mesh, "cell's centroid");
    }
    store(mesh.regions, entry, std::move(cells));
  }

  const Value boundaries = table_or_empty(mesh_table, "boundaries");
  if (boundaries.items.empty()) {
    return;
  }
  const std::vector<int> zones = zones_of(mesh);
  const std::vector<Sample> borders = edge_samples(mesh, zones, true);
  for (const Value& entry : boundaries.items) {
    if (entry.name == "all") {
      entry.fail("\"all\" already means the whole boundary; choose another name");
    }
    std::vector<int> edges = select(scope, entry, borders, true);
    if (edges.empty()) {
      edges = select(scope, entry, edge_samples(mesh, zones, false), true);
    }
    if (edges.empty()) {
      refuse_empty(entry, mesh, "edge's midpoint (on a curve those lie off it, so use < or >)");
    }
    scope.selected_boundaries.insert(entry.name);
    store(mesh.boundaries, entry, std::move(edges));
  }
}

std::function<double(Point)> function_of_position(Scope& scope, const Value& value) {
  const Expression formula = formula_of_position(scope, value, false);
  const auto sampler = std::make_shared<PositionFormula>(scope, formula, block_length);
  return [sampler](Point position) {
    const Sample sample{0, position, {}, 0};
    return *(*sampler)({&sample, 1});
  };
}

} // namespace thermovem
