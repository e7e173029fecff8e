#include "framework/names/selectors.hpp"

#include "framework/case/case_file.hpp"
#include "framework/formula/program.hpp"
#include "framework/kernel/mesh/geometry.hpp"
#include "framework/kernel/mesh/polygon.hpp"
#include "framework/names/mesh_parts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {
namespace {

/// The centroid of a facet or of a cell.
struct Sample {
  int index = 0;
  Position position, normal;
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
        const Position vector = variable.kind == Variable::Kind::normal ? at.normal : at.position;
        registers[row][i] =
            variable == tolerance_variable ? tolerance * at.size : vector[variable.component];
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
      value.fail(fmt::format("may name only the position{} and parameters",
                             on_edges ? ", the normal" : ""));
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
                               to_text(some[i].position, scope.dimension()), example));
      }
    }
  }
  return selected;
}

/// The measure of the largest facet, over which the cell's own gives about its thickness.
double least_width(const AnyMesh& mesh, const Geometry& geometry, int cell) {
  double largest = 0;
  for (Side side{cell, 0}; side.index < std::ssize(mesh.facets_of(cell)); ++side.index) {
    largest = std::max(largest, geometry.size(side));
  }
  return geometry.measure(cell) / largest;
}

std::vector<Sample> cell_samples(const AnyMesh& mesh, const Geometry& geometry) {
  std::vector<Sample> samples;
  samples.reserve(mesh.cell_count());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    samples.push_back({cell, geometry.centre(cell), {}, least_width(mesh, geometry, cell)});
  }
  return samples;
}

/// The facets of the boundary and between regions, or else all the others.
std::vector<Sample> facet_samples(const AnyMesh& mesh, const Geometry& geometry,
                                  const std::vector<int>& zones, bool borders) {
  std::vector<Sample> samples;
  for (int facet = 0; facet < mesh.facet_count(); ++facet) {
    const auto [cell, other] = mesh.cells_of(facet);
    if ((other < 0 || zones[cell] != zones[other]) != borders) {
      continue;
    }
    const Side side = side_of(mesh, facet, cell);
    // Beside a thin cell, its thickness is the distance to the next sample.
    samples.push_back(
        {facet, geometry.middle(side).position, geometry.normal(side),
         std::min(geometry.width(side), geometry.measure(cell) / geometry.size(side))});
  }
  return samples;
}

[[noreturn]] void refuse_empty(const Value& entry, const AnyMesh& mesh,
                               const std::string& samples) {
  const auto [low, high] = bounding_box(mesh);
  std::string spans;
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    spans += fmt::format("{}{} from {:.9g} to {:.9g}",
                         axis == 0 ? "" : (axis + 1 == mesh.dimension() ? " and " : ", "),
                         "xyz"[axis], low[axis], high[axis]);
  }
  entry.fail(fmt::format("\"{}\" selects nothing: it holds at no {}. The mesh spans {}", entry.text,
                         samples, spans));
}

} // namespace

void name_parts(Scope& scope, const Value& mesh_table, AnyMesh& mesh) {
  const Value regions = table_or_empty(mesh_table, "regions");
  const Value boundaries = table_or_empty(mesh_table, "boundaries");
  if (regions.items.empty() && boundaries.items.empty()) {
    return;
  }
  const Geometry geometry(mesh, std::array{0.0, 1.0}); // With straight edges.
  const auto store = [&](auto& named, const Value& entry, std::vector<int> members) {
    std::vector<int>& stored = named[entry.name];
    if (!stored.empty() && stored != members) {
      scope.remarks.push_back(entry.key + " replaces the mesh's own '" + entry.name + "'");
    }
    stored = std::move(members);
  };

  const auto centroids =
      regions.items.empty() ? std::vector<Sample>() : cell_samples(mesh, geometry);
  for (const Value& entry : regions.items) {
    std::vector<int> cells = select(scope, entry, centroids, false);
    if (cells.empty()) {
      refuse_empty(entry, mesh, "cell's centroid");
    }
    store(mesh.regions(), entry, std::move(cells));
  }

  const std::vector<int> zones = zones_of(mesh);
  const std::vector<Sample> borders = facet_samples(mesh, geometry, zones, true);
  for (const Value& entry : boundaries.items) {
    if (entry.name == "all") {
      entry.fail("\"all\" already means the whole boundary; choose another name");
    }
    std::vector<int> edges = select(scope, entry, borders, true);
    if (edges.empty()) {
      edges = select(scope, entry, facet_samples(mesh, geometry, zones, false), true);
    }
    if (edges.empty()) {
      refuse_empty(entry, mesh,
                   std::string(mesh.dimension() == 2 ? "edge's midpoint" : "face's centroid") +
                       " (on a curve those lie off it, so use < or >)");
    }
    scope.selected_boundaries.insert(entry.name);
    store(mesh.boundaries(), entry, std::move(edges));
  }
}

std::function<double(Position)> function_of_position(Scope& scope, const Value& value) {
  const Expression formula = formula_of_position(scope, value, false);
  const auto sampler = std::make_shared<PositionFormula>(scope, formula, block_length);
  return [sampler](Position position) {
    const Sample sample{0, position, {}, 0};
    return *(*sampler)({&sample, 1});
  };
}

} // namespace thermovem
