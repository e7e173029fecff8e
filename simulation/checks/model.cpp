// Cases that are solved correctly, but are probably not what was meant.
#include "framework/assembly/input_range.hpp"
#include "framework/kernel/mesh/names.hpp"
#include "simulation/checks/checks.hpp"
#include "simulation/state/free_motions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

namespace thermovem {
namespace {

/// The middles of at most a few hundred cells in which all these fields exist.
std::vector<Location> scattered_points(const Discretisation& discretisation,
                                       std::initializer_list<int> fields) {
  constexpr int enough = 400;
  std::vector<int> cells = discretisation.domain().cell_order;
  std::erase_if(cells, [&](int cell) {
    return !std::ranges::all_of(fields,
                                [&](int of) { return discretisation.dofs(of).has_cell(cell); });
  });
  std::vector<Location> points;
  for (std::size_t i = 0; i < cells.size(); i += 1 + cells.size() / enough) {
    points.push_back({cells[i], Rule::inside, discretisation.geometry().centre(cells[i])});
  }
  return points;
}

void warn_of_model(Snapshot& snapshot, const std::string& topic, const std::string& text) {
  snapshot.equations().setup().monitor.warn(topic, {"model", text});
}

void check_forgotten_velocity(Snapshot& snapshot, PhysicsTerms& terms, int scalar, int flow) {
  // Below this Peclet number, of the whole region, the flow would change little anyway.
  constexpr double noticeable_peclet = 0.1;
  const Discretisation& discretisation = snapshot.equations().discretisation();
  Model& model = discretisation.model();
  const Field& field = model.fields()[scalar];
  const std::vector<Location> points = scattered_points(discretisation, {scalar, flow});
  std::vector formulas{
      field.transport->capacity,
      terms.interior(field.physics, field.result, continuum_arguments(model, field.physics))};
  std::ranges::copy(components_of(model, flow), std::back_inserter(formulas));
  const PointValues found = snapshot.sample(Sampler(discretisation, formulas), points);
  double area = 0;
  for (int cell = 0; cell < discretisation.mesh().cell_count(); ++cell) {
    area += discretisation.dofs(flow).has_cell(cell) ? discretisation.geometry().measure(cell) : 0;
  }
  double peclet = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    peclet += found[0][i] * length(vector_at(std::span(found).subspan(2), i)) *
              width_of(area, model.dimension()) / found[1][i] / static_cast<double>(points.size());
  }
  if (peclet > noticeable_peclet) {
    const std::string& velocity = model.fields()[flow].name;
    warn_of_model(
        snapshot, "velocity of " + field.name,
        fmt::format("{0} has no velocity, so the flow through it does not carry {1}, "
                    "although its Peclet number would be {2:.2g}. Add velocity = \"{3}\", "
                    "or velocity = [0, 0{4}] if that is meant.",
                    model.physics()[field.physics].source.key, field.name, peclet, velocity,
                    model.dimension() == 3 ? ", 0" : ""));
  }
}

void check_uniformity(Snapshot& snapshot, const Physics& physics, const std::string& input,
                      const std::string& advice) {
  // The Boussinesq approximation is commonly trusted to a tenth either side of the mean.
  constexpr double largest_ratio = 1.2;
  const Discretisation& discretisation = snapshot.equations().discretisation();
  Model& model = discretisation.model();
  const Expression formula = model.scope().without_gaps(
      model.scope().names.resolve(physics.name + "." + input, physics.source).components[0]);
  if (model.expressions().node(formula).stateless) {
    return;
  }
  // The extremes of a scalar are mostly on its boundary, which the cells' middles would miss.
  std::vector<Location> points = scattered_points(discretisation, {physics.fields[0]});
  for (const BoundarySide& boundary : model.fields()[physics.fields[0]].boundary) {
    points.push_back(discretisation.geometry().middle(boundary.side));
  }
  const auto [least, most] =
      std::ranges::minmax(snapshot.sample(Sampler(discretisation, {&formula, 1}), points)[0]);
  if (most > largest_ratio * least) {
    warn_of_model(
        snapshot, "range of " + physics.name + "." + input,
        fmt::format("{}.{} varies from {:.4g} to {:.4g}, which is more than the equations "
                    "allow for: {}.",
                    physics.source.key, input, least, most, advice));
  }
}

/// A conserving equation balances to round-off, unless the case itself makes or destroys heat.
void check_balance(Snapshot& snapshot, PhysicsTerms& terms, int index, const Summary& summary) {
  constexpr double tolerated = 1e-3; // Far above the solver's tolerance and any quadrature error.
  constexpr double of_level = 1e-7;  // The terms of a uniform field are its round-off.
  const Discretisation& discretisation = snapshot.equations().discretisation();
  Model& model = discretisation.model();
  const Field& field = model.fields()[index];
  const Named<double>& balance =
      std::ranges::find(summary.balances, field.name, [](auto& of) { return of.first; })->second;
  double turnover = 0;
  for (const auto& [name, term] : balance) {
    turnover = std::max(turnover, std::abs(term));
  }
  const double imbalance = balance.back().second;
  if (std::abs(imbalance) <= tolerated * turnover) {
    return;
  }
  // What a change of the field's whole level across the domain would conduct and carry.
  std::vector formulas{
      components_of(model, index)[0], field.transport->amount,
      terms.interior(field.physics, field.result, continuum_arguments(model, field.physics))};
  std::ranges::copy(field.transport->velocity, std::back_inserter(formulas));
  const std::vector<Location> points = scattered_points(discretisation, {index});
  const PointValues found = snapshot.sample(Sampler(discretisation, formulas), points);
  double scale = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double width = discretisation.geometry().width(points[i].cell);
    const double speed = length(vector_at(std::span(found).subspan(3), i));
    scale += (std::abs(found[0][i] * found[2][i]) + std::abs(found[1][i]) * speed * width) *
             std::pow(width, model.dimension() - 2);
  }
  if (std::abs(imbalance) > of_level * scale) {
    warn_of_model(
        snapshot, "balance of " + field.name,
        fmt::format("The balance of {} is off by {:.3g}, against a largest term of {:.3g}. "
                    "The equation conserves nothing where the velocity has a divergence, "
                    "or where the capacity changes along the flow other than with {}; "
                    "check both.",
                    field.name, imbalance, turnover, field.name));
  }
}

/// A name that holds both walls that take the default and inner facets that take nothing.
void check_inner_walls(Snapshot& snapshot, const Field& field) {
  Model& model = snapshot.equations().setup().model;
  const Discretisation& discretisation = snapshot.equations().discretisation();
  const AnyMesh& mesh = discretisation.mesh();
  std::set<int> held;
  for (const auto& [side, condition, part] : field.boundary) {
    if (condition->kind == Condition::Kind::fixed && condition->rank == 0) {
      held.insert(facet_of(mesh, side));
    }
  }
  const auto is_open = [&](int facet) {
    const int cell = mesh.cells_of(facet)[0];
    return field.topology->has_cell(cell) &&
           field.topology->opposite(side_of(mesh, facet, cell)).cell >= 0;
  };
  for (const auto& [name, facets] : mesh.boundaries()) {
    const auto inner = std::ranges::find_if(facets, is_open);
    if (inner != facets.end() && name != "0" && !is_number_of_named(mesh.boundaries(), name) &&
        !model.scope().selected_boundaries.contains(name) &&
        std::ranges::any_of(facets, [&](int facet) { return held.contains(facet); })) {
      warn_of_model(
          snapshot, "inner wall " + name,
          fmt::format(
              "'{0}' holds walls, and also {4}s inside the flow {1}, through which {2} now "
              "passes freely. If those are a thin wall, give '{0}' a boundary entry in {3}; "
              "if not, give them a name of their own in the mesh.",
              name, discretisation.describe(mesh.vertex(mesh.corners_of(*inner)[0])), field.name,
              model.physics()[field.physics].source.key, mesh.facet_word()));
    }
  }
}

} // namespace

void check_model(Snapshot& snapshot, PhysicsTerms& terms, const Summary& summary) {
  const Setup& setup = snapshot.equations().setup();
  const std::vector<int> unknowns = fields_of(setup.model, setup.sweep_order);
  for (const int index : unknowns) {
    const Field& field = setup.model.fields()[index];
    check_inner_walls(snapshot, field);
    if (!field.transport) {
      continue;
    }
    for (const int other : unknowns) {
      if (field.transport->velocity.empty() &&
          kind_of(setup.model.fields()[other]) == SpaceKind::velocity) {
        check_forgotten_velocity(snapshot, terms, index, other);
      }
    }
    if (field.mean_row >= 0) {
      check_balance(snapshot, terms, index, summary);
    }
    if (!field.transport->is_exact && (summary.time || !field.transport->velocity.empty())) {
      warn_of_model(
          snapshot, "capacity of " + field.name,
          fmt::format("The capacity of {0} depends on {1} together with something else, so "
                      "it could not be integrated: the balance is not exact, and a step "
                      "may pass over a latent heat. Give the enthalpy instead.",
                      setup.model.physics()[field.physics].source.key, field.name));
    }
  }
  if (const auto driven = driven_free_motion(snapshot.equations())) {
    warn_of_model(snapshot, "free motion",
                  "In " + setup.model.physics()[driven->first].source.key + ", " + driven->second +
                      ".");
  }
  for (const Physics& physics : setup.model.physics()) {
    for (const auto& [input, advice] : physics.assumed_uniform) {
      check_uniformity(snapshot, physics, input, advice);
    }
  }
}

} // namespace thermovem
