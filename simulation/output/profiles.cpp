#include "simulation/output/profiles.hpp"

#include "framework/support/suggest.hpp"
#include "simulation/case_access.hpp"
#include "simulation/output/curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <set>
#include <tuple>

namespace thermovem::output {
namespace {

double distance(Position a, Position b) {
  return std::hypot(std::hypot(a.x - b.x, a.y - b.y), a.z - b.z);
}

void read_formulas(const Simulation& simulation, const Value& of, bool on_edges, Profile& profile) {
  const bool several = of.type == Value::Type::list || of.type == Value::Type::table;
  for (const Value& formula : several ? std::span(of.items) : std::span(&of, 1)) {
    if (formula.type != Value::Type::text && formula.type != Value::Type::number) {
      formula.fail("expected a formula, such as \"T\" or \"u_x\"");
    }
    check_formula(simulation, formula, on_edges);
    profile.formulas.push_back(
        formula.type == Value::Type::text ? formula.text : fmt::format("{}", formula.number));
    profile.columns.push_back(of.type == Value::Type::table ? formula.name
                                                            : profile.formulas.back());
  }
  if (profile.formulas.empty()) {
    of.fail("give at least one formula");
  }
}

std::vector<Profile::Station> along_line(const AnySolution& solution, const Settings& settings) {
  const auto point = [&](const char* key) {
    const std::vector<double> at = settings.numbers(key);
    if (std::ssize(at) != solution.dimension()) {
      settings.fail(key, fmt::format("expected {0} numbers, since the mesh is {0}D, but got {1}",
                                     solution.dimension(), at.size()));
    }
    return Position(at[0], at[1], at.size() == 3 ? at[2] : 0);
  };
  const Position from = point("from");
  const Position to = point("to");
  if (distance(from, to) == 0) {
    settings.fail("to", "the line ends where it starts");
  }
  const int count = settings.integer("points");
  std::vector<Profile::Station> stations;
  bool touches = false;
  for (int i = 0; i < count; ++i) {
    const double part = double(i) / (count - 1);
    const Position position{std::lerp(from.x, to.x, part), std::lerp(from.y, to.y, part),
                            std::lerp(from.z, to.z, part)};
    stations.push_back({part * distance(from, to), position, solution.locations(position)});
    touches = touches || !stations.back().cells.empty();
  }
  if (!touches) {
    settings.fail("from", "the line lies outside the mesh; 'thermovem mesh info' gives its extent");
  }
  return stations;
}

/// An edge as a side of one of its cells, which lies to the left of the way from start to end.
struct Side {
  int cell, index, start, end;
};

std::vector<Side> sides_of(const Simulation& simulation, const Settings& settings) {
  const Mesh& mesh = simulation.solution().mesh();
  const std::vector<int>* region = nullptr;
  if (settings.has("region")) {
    std::vector<std::string> names;
    for (const auto& [name, cells] : mesh.regions) {
      names.push_back(name);
      region = name == settings.text("region") ? &cells : region;
    }
    if (region == nullptr) {
      settings.fail("region",
                    "no such region; " + suggest(settings.text("region"), names, "regions"));
    }
  }
  const auto usable = [&](int cell) {
    return cell >= 0 &&
           (region == nullptr || std::binary_search(region->begin(), region->end(), cell));
  };
  std::vector<Side> sides;
  for (const int index : edges_named(simulation, settings.value("on"))) {
    const Edge& edge = mesh.edges[index];
    const int which = usable(edge.cells[0]) ? 0 : 1;
    if (const int cell = edge.cells[which]; usable(cell)) {
      const auto edges = mesh.edges_of(cell);
      const auto place = std::find(edges.begin(), edges.end(), index) - edges.begin();
      sides.push_back({cell, int(place), edge.vertices[which], edge.vertices[1 - which]});
    }
  }
  if (sides.empty()) {
    settings.fail("on", "no edge of this boundary touches the region");
  }
  return sides;
}

/// Joins the sides end to start: open curves first, then loops, each from its leftmost start.
std::vector<Side> in_sequence(const Mesh& mesh, std::vector<Side> sides) {
  std::set<int> ends;
  for (const Side& side : sides) {
    ends.insert(side.end);
  }
  const auto key = [&](const Side& side) {
    const Point start = mesh.vertices[side.start];
    return std::tuple(ends.contains(side.start), start.x, start.y);
  };
  std::sort(sides.begin(), sides.end(), [&](Side a, Side b) { return key(a) < key(b); });
  std::multimap<int, Side> unused;
  for (const Side& side : sides) {
    unused.emplace(side.start, side);
  }
  std::vector<Side> sequence;
  for (const Side& first : sides) {
    for (auto next = unused.find(first.start); next != unused.end();) {
      sequence.push_back(next->second);
      unused.erase(next);
      next = unused.find(sequence.back().end);
    }
  }
  return sequence;
}

/// Gradients and normals jump at vertices, so the stations are the middles of equal parts of edges.
std::vector<Profile::Station> along_boundary(const Simulation& simulation,
                                             const Settings& settings) {
  const Solution& solution = simulation.solution();
  const Mesh& mesh = solution.mesh();
  const auto sides = in_sequence(mesh, sides_of(simulation, settings));
  const int wanted = settings.integer("points");
  const int parts = (wanted - 1) / int(sides.size()) + 1;
  std::vector<Profile::Station> stations;
  double covered = 0;
  for (const Side& side : sides) {
    const int edge = mesh.edges_of(side.cell)[side.index];
    const double start = mesh.edges[edge].vertices[0] == side.start ? 0 : 1;
    for (int i = 0; i < parts; ++i) {
      const double s = std::abs(start - (i + 0.5) / parts);
      const Point position = point_on_edge(solution, edge, s);
      stations.push_back({covered + length_on_edge(solution, edge, start, s),
                          position,
                          {{side.cell, side.index, position}}});
    }
    covered += length_on_edge(solution, edge, 0, 1);
  }
  return stations;
}

} // namespace

Declaration profile_declaration() {
  Declaration d;
  d.summary = "Formulas sampled along a line or a boundary";
  d.any("of", "A formula, a list of them, or a table of named ones");
  d.numbers("from", "Where a line starts: [x, y], or in 3D [x, y, z]").optional();
  d.numbers("to", "Where it ends").optional();
  d.any("on", "In 2D, a boundary's name, or a list of them").optional();
  d.text("region", "The side from which a boundary inside the mesh is seen").optional();
  d.integer("points", "How many samples; on a boundary, at least this many")
      .at_least(2)
      .at_most(1e6)
      .otherwise("201");
  return d;
}

Profile read_profile(const Simulation& simulation, const Value& entry) {
  const auto is_odd = [](unsigned char c) {
    return c < 128 && std::isalnum(c) == 0 && c != '_' && c != '-';
  };
  if (entry.name.empty() || entry.name.size() > 100 ||
      std::any_of(entry.name.begin(), entry.name.end(), is_odd)) {
    entry.fail("a profile's name becomes a file's: use up to 100 letters, digits, '_' and '-'");
  }
  const Declaration declaration = profile_declaration();
  const Settings settings(declaration, entry, evaluator_of(simulation));
  const bool on_edges = settings.has("on");
  if (settings.has("from") == on_edges || settings.has("to") == on_edges) {
    entry.fail("give either 'from' and 'to', for a line, or 'on', for a boundary");
  }
  if (!on_edges && settings.has("region")) {
    settings.fail("region", "only a profile 'on' a boundary takes a region");
  }
  const AnySolution& solution = AnySolution::of(simulation.solution());
  if (on_edges && solution.dimension() == 3) {
    settings.fail("on",
                  "a boundary of a 3D mesh is a surface, and has no one profile; give a line on "
                  "it with 'from' and 'to', or a mean over it in [quantities]");
  }
  Profile profile{.name = entry.name, .columns = {}, .formulas = {}, .stations = {}};
  read_formulas(simulation, settings.value("of"), on_edges, profile);
  profile.stations =
      on_edges ? along_boundary(simulation, settings) : along_line(solution, settings);
  return profile;
}

Table sample(const Profile& profile, const Solution& solution) {
  const AnySolution& any = AnySolution::of(solution);
  std::vector<char> own(any.cell_count());
  for (const int cell : solution.own_cells()) {
    own[cell] = 1;
  }
  Table table{{"s", {}}, {"x", {}}, {"y", {}}, {"z", {}}};
  table.resize(1 + any.dimension());
  std::vector<Location> points;
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < profile.stations.size(); ++row) {
    const Profile::Station& station = profile.stations[row];
    table[0].second.push_back(station.distance);
    for (int axis = 0; axis < any.dimension(); ++axis) {
      table[1 + axis].second.push_back(station.position[axis]);
    }
    for (const Location& point : station.cells) {
      if (own[point.cell] != 0) {
        points.push_back(point);
        rows.push_back(row);
      }
    }
  }
  std::vector<std::vector<double>> values;
  solution.team().together([&] { values = any.evaluate_at(profile.formulas, points); });
  for (std::size_t f = 0; f < values.size(); ++f) {
    std::vector<double> column(profile.stations.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      column[rows[i]] += values[f][i];
    }
    solution.team().sum(column);
    for (std::size_t row = 0; row < column.size(); ++row) {
      const std::size_t cells = profile.stations[row].cells.size();
      column[row] = cells == 0 ? NAN : column[row] / double(cells);
    }
    table.emplace_back(profile.columns[f], std::move(column));
  }
  return table;
}

} // namespace thermovem::output
