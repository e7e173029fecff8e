// The quantities heat_flow, force and flow_rate.
#include "framework/assembly/input_range.hpp"
#include "framework/names/mesh_parts.hpp"
#include "framework/support/suggest.hpp"
#include "simulation/measures/boundary_flow.hpp"
#include "simulation/measures/quantities.hpp"
#include "spaces/flow/velocity_space.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// The field that is named; else the only one of its kind, or T.
int choose_field(const Model& model, const Settings& settings, const std::string& form) {
  const SpaceKind kind = form == "heat_flow" ? SpaceKind::scalar : SpaceKind::velocity;
  std::vector<std::string> names;
  for (const Field& field : model.fields()) {
    if (kind_of(field) == kind) {
      names.push_back(field.name);
    }
  }
  if (names.empty()) {
    settings.fail(form, std::string("needs a ") +
                            (kind == SpaceKind::scalar ? "temperature" : "velocity") +
                            ", and no physics of the case has one");
  }
  const std::string name =
      settings.has("field") ? settings.text("field") : (names.size() == 1 ? names[0] : "T");
  if (std::ranges::count(names, name) == 0) {
    settings.fail(settings.has("field") ? "field" : form,
                  "say which field is meant, with field = \"NAME\"; " +
                      suggest(name, names, "fields"));
  }
  return static_cast<int>(std::ranges::find(model.fields(), name, &Field::name) -
                          model.fields().begin());
}

/// The signs that turn the fluxes of a cut's edges into the flow across it: towards +x, or towards
/// +y if it runs more along x than along y.
std::map<int, double> orient_cut(const Mesh& mesh, const std::vector<int>& edges) {
  std::multimap<int, int> at_vertex;
  for (const int edge : edges) {
    for (const int vertex : mesh.edges[edge].vertices) {
      at_vertex.emplace(vertex, edge);
    }
  }
  std::map<int, double> signs;
  for (const int seed : edges) {
    if (!signs.try_emplace(seed, 1).second) {
      continue;
    }
    std::vector<int> chain{seed};
    Point span;
    for (std::size_t next = 0; next < chain.size(); ++next) {
      const auto ends = mesh.edges[chain[next]].vertices;
      const double sign = signs[chain[next]];
      span = span + sign * (mesh.vertices[ends[1]] - mesh.vertices[ends[0]]);
      for (int end = 0; end < 2; ++end) {
        for (auto [other, last] = at_vertex.equal_range(ends[end]); other != last; ++other) {
          const bool opposed = mesh.edges[other->second].vertices[end] == ends[end];
          if (signs.try_emplace(other->second, opposed ? -sign : sign).second) {
            chain.push_back(other->second);
          }
        }
      }
    }
    for (const int edge : chain) {
      signs[edge] *= std::copysign(1.0, std::abs(span.y) >= std::abs(span.x) ? span.y : -span.x);
    }
  }
  return signs;
}

} // namespace

Measure make_flow_measure(const Instruments& instruments, const Settings& settings,
                          const std::string& form) {
  const Model& model = instruments.equations.setup().model;
  const Domain& domain = instruments.equations.setup().domain;
  const int field = choose_field(model, settings, form);
  const DofMap& map = instruments.equations.discretisation().dofs(field);
  std::vector<char> mask = region_mask(instruments, settings);
  for (int cell = 0; cell < domain.mesh.cell_count(); ++cell) {
    mask[cell] = map.has_cell(cell) ? mask[cell] : char{0};
  }

  std::vector<Side> outline;
  std::vector<int> cut;
  const bool all = settings.value(form).text == "all";
  std::vector<int> edges = all ? std::vector<int>(domain.mesh.edges.size())
                               : edges_named(domain.mesh, settings.value(form));
  for (int i = 0; i < std::ssize(edges); ++i) {
    const int edge = all ? i : edges[i];
    for (const int cell : domain.mesh.edges[edge].cells) {
      if (cell < 0 || mask[cell] == 0) {
        continue;
      }
      if (const Side side = side_of(domain.mesh, edge, cell);
          bounds(model.fields()[field], side, mask)) {
        outline.push_back(side);
      } else if (!all && cell == domain.mesh.edges[edge].cells[0]) {
        cut.push_back(edge);
      }
    }
  }
  if (outline.empty() && cut.empty()) {
    settings.fail(form, "this boundary does not touch the cells of " + model.fields()[field].name +
                            (settings.has("region") ? " in that region" : "") + "; name another");
  }

  if (form == "flow_rate") {
    std::vector<std::pair<Side, double>> signs;
    for (const auto& [edge, sign] : orient_cut(domain.mesh, cut)) {
      signs.emplace_back(side_of(domain.mesh, edge, domain.mesh.edges[edge].cells[0]), sign);
    }
    for (const Side side : outline) {
      signs.emplace_back(side, 1);
    }
    const FacetFlux& flux = velocity_space(instruments.equations.discretisation(), field).flux();
    return [signs, &flux](Snapshot& snapshot) {
      double total = 0;
      for (const auto& [side, sign] : signs) {
        total += sign * flux.outflow(side, snapshot.state().values);
      }
      return std::vector{total};
    };
  }
  if (!cut.empty()) {
    const Point where = domain.mesh.vertices[domain.mesh.edges[cut[0]].vertices[0]];
    settings.fail(form, "this boundary runs through the inside " + describe_place(where, {}) +
                            "; add region = \"NAME\" to say which side of it is meant");
  }
  instruments.flows.push_back({settings.resolved().name, field, {outline.begin(), outline.end()}});
  const auto flow = std::make_shared<BoundaryFlow>(instruments.equations, instruments.terms, field,
                                                   mask, outline);
  // The force on the boundary is the opposite of that on the fluid.
  return [flow, sign = form == "force" ? -1.0 : 1.0](Snapshot& snapshot) {
    const Matrix flows = flow->by_side(snapshot);
    std::vector<double> total(flows.columns);
    for (int side = 0; side < flows.rows; ++side) {
      add(sign, flows.row_range(side, 1), {total.data(), 1, flows.columns, 0});
    }
    return total;
  };
}

} // namespace thermovem
