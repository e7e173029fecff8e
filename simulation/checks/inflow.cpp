#include "simulation/checks/inflow.hpp"

#include "framework/assembly/conservation.hpp"
#include "framework/assembly/input_range.hpp"
#include "framework/kernel/mesh/names.hpp"
#include "simulation/state/first_state.hpp"
#include "spaces/families.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

namespace thermovem {
namespace {

/// Above this Peclet number of an inlet, diffusion no longer tells the entering fluid its value.
constexpr double earnest_peclet = 2;
/// A smaller share of all that enters is an eddy across an outlet, which brings back what has left.
constexpr double earnest_share = 0.1;
/// The entering value answers to an error as exp(Peclet), which from here on exceeds 1 / round-off.
constexpr double hopeless_peclet = 36;
/// There a solution is the mesh's invention if it misses its own condition by a slope along which
/// the flow carries this many times diffusivity range / width^2. That is about a fifth of what
/// diffuses across the inlet. A solution that is fully developed has no slope.
constexpr double invented_transport = 2;
/// A range below this share of a field's level is the solver's error.
constexpr double least_range = 1e-5;
/// Backflow of this share of all that enters can already feed an iteration that runs away.
constexpr double harmful_backflow = 0.01;

/// What enters through a field's boundary.
struct Inflow {
  double all = 0, suspect = 0;
  double miss = 0;      ///< Of the suspect points, weighted as `suspect` is.
  double width = 0;     ///< Of those points.
  double strongest = 0; ///< Of the suspect points.
  Location place;
};

/// Of one part of a boundary.
struct InletFormulas {
  Expression excuse; ///< The inflow is suspect where this is zero.
  Expression miss;   ///< By how much the field misses its condition.
};

/// `outward` is a flux through a unit of the boundary.
Inflow measure_inflow(Snapshot& snapshot, const Field& field, Expression outward,
                      const std::function<InletFormulas(const BoundarySide&)>& formulas_of) {
  const Discretisation& discretisation = snapshot.equations().discretisation();
  std::map<const BoundaryPart*, std::vector<BoundarySide>> parts;
  for (const BoundarySide& boundary : field.boundary) {
    parts[boundary.part].push_back(boundary);
  }
  Inflow inflow;
  for (const auto& [part, sides] : parts) {
    SidePoints rule(1);
    for (const BoundarySide& boundary : sides) {
      rule.add(discretisation.geometry(), boundary.side);
    }
    const InletFormulas own = formulas_of(sides[0]);
    const std::array formulas{outward, own.excuse, own.miss};
    const PointValues found = snapshot.sample(Sampler(discretisation, formulas), rule.points);
    for (std::size_t i = 0; i < rule.points.size(); ++i) {
      const double entering = found[0][i] < 0 ? -found[0][i] : 0;
      inflow.all += rule.weights[i] * entering;
      if (found[1][i] == 0) {
        inflow.suspect += rule.weights[i] * entering;
        inflow.miss += rule.weights[i] * entering * std::abs(found[2][i]);
        inflow.width += entering > 0 ? rule.weights[i] : 0;
        inflow.place = entering > inflow.strongest ? rule.points[i] : inflow.place;
        inflow.strongest = std::max(inflow.strongest, entering);
      }
    }
  }
  if (discretisation.dimension() == 3 && inflow.width > 0) {
    // As for a strip of a square inlet, so that the sums are Peclet numbers of its width.
    inflow.width = std::sqrt(inflow.width);
    for (double* sum : {&inflow.all, &inflow.suspect, &inflow.miss}) {
      *sum /= inflow.width;
    }
  }
  return inflow;
}

/// "through 'left'", by the most specific name that the place has.
std::string through(const AnyMesh& mesh, const Location& place) {
  const int facet = facet_of(mesh, {place.cell, place.side});
  std::string text = describe_place(place.position, mesh.dimension());
  std::size_t fewest = mesh.facet_count() + 1;
  for (const auto& [name, facets] : mesh.boundaries()) {
    if (facets.size() < fewest && std::ranges::count(facets, facet) > 0 &&
        !is_number_of_named(mesh.boundaries(), name)) {
      fewest = facets.size();
      text = "through '" + name + "'";
    }
  }
  return text;
}

bool has_boundary_key(const Model& model, const Field& field, const std::string& key) {
  const Declaration& declaration = model.components().physics[field.physics].declaration();
  return std::ranges::count(declaration.boundary_keys, key, &BoundaryKey::name) > 0;
}

/// A scalar that enters in earnest where nothing gives it a value.
struct BlindInflow {
  int field;
  Inflow inflow; ///< In Peclet numbers. It misses by the slope that its load does not account for.
  std::string text;
};

Inflow measure_scalar_inflow(Snapshot& snapshot, PhysicsTerms& terms, int index) {
  Model& model = snapshot.equations().setup().model;
  Expressions& e = model.expressions();
  const Field& field = model.fields()[index];
  const Expression diffusivity =
      terms.interior(field.physics, field.result, continuum_arguments(model, field.physics));
  const Expression peclet =
      e.divide(e.multiply(field.transport->capacity, normal_velocity(model, index)), diffusivity);
  Expression slope = e.constant(0);
  for (int axis = 0; axis < model.dimension(); ++axis) {
    slope = e.add(slope, e.multiply(e.spatial_derivative(components_of(model, index)[0], axis),
                                    e.variable({Variable::Kind::normal, 0, axis})));
  }
  return measure_inflow(snapshot, field, peclet, [&](const BoundarySide& on) -> InletFormulas {
    if (on.condition->kind != Condition::Kind::natural) {
      return {e.constant(1), e.constant(0)};
    }
    // A load gives the scalar a value if it changes with the scalar.
    const Expression load =
        terms.boundary(field.physics, source_row(field, 0), expressions_of(on.part->arguments));
    const auto by_value = [&](Variable variable) {
      return e.constant(variable == Variable{Variable::Kind::field, index} ? 1 : 0);
    };
    return {e.derivative(load, by_value), e.subtract(slope, e.divide(load, diffusivity))};
  });
}

std::vector<BlindInflow> find_blind_inflows(Snapshot& snapshot, PhysicsTerms& terms) {
  const Setup& setup = snapshot.equations().setup();
  const Model& model = setup.model;
  std::vector<BlindInflow> found;
  for (const int index : fields_of(model, setup.sweep_order)) {
    const Field& field = model.fields()[index];
    if (!field.transport || field.transport->velocity.empty() ||
        std::ranges::none_of(field.boundary, [](const BoundarySide& boundary) {
          return boundary.condition->kind == Condition::Kind::natural;
        })) {
      continue;
    }
    const Inflow inflow = measure_scalar_inflow(snapshot, terms, index);
    if (inflow.suspect > earnest_peclet && inflow.suspect > earnest_share * inflow.all) {
      found.push_back(
          {index, inflow,
           fmt::format("Fluid enters {}, where nothing says what {} it brings. In {}.boundary, {}",
                       through(setup.domain.mesh, inflow.place), field.name,
                       model.physics()[field.physics].source.key,
                       has_boundary_key(model, field, inflow_key)
                           ? fmt::format("give it an {} there", inflow_key)
                           : "prescribe its value there")});
    }
  }
  return found;
}

bool is_invented(const Equations& equations, const BlindInflow& blind) {
  const auto [low, high] = equations.discretisation().space(blind.field).range(equations.values);
  return blind.inflow.suspect > hopeless_peclet &&
         blind.inflow.miss * blind.inflow.width >
             invented_transport * std::max(high - low, least_range * std::abs(high));
}

} // namespace

std::vector<std::string> describe_blind_inflows(Snapshot& snapshot, PhysicsTerms& terms) {
  std::vector<std::string> texts;
  std::ranges::transform(find_blind_inflows(snapshot, terms), std::back_inserter(texts),
                         &BlindInflow::text);
  return texts;
}

std::vector<std::string> describe_backflows(Snapshot& snapshot) {
  const Setup& setup = snapshot.equations().setup();
  Model& model = setup.model;
  Expressions& e = model.expressions();
  std::vector<std::string> texts;
  for (const int index : fields_of(model, setup.sweep_order)) {
    const Field& field = model.fields()[index];
    if (kind_of(field) != SpaceKind::velocity || !has_boundary_key(model, field, "opening")) {
      continue;
    }
    Expression outward = e.constant(0);
    for (int axis = 0; axis < field.components; ++axis) {
      outward = e.add(outward, e.multiply(components_of(model, index)[axis],
                                          e.variable({Variable::Kind::normal, 0, axis})));
    }
    const Inflow inflow = measure_inflow(snapshot, field, outward, [&](const BoundarySide& on) {
      const bool is_outlet = on.condition->kind == Condition::Kind::natural &&
                             on.condition->source.find("outflow") != nullptr;
      return InletFormulas{e.constant(is_outlet ? 0 : 1), e.constant(0)};
    });
    if (inflow.suspect > harmful_backflow * inflow.all) {
      texts.push_back(fmt::format(
          "Fluid enters {}, where `outflow` lets it bring in any amount of energy. In {}.boundary, "
          "write opening = 0 there instead, or move that boundary further away",
          through(setup.domain.mesh, inflow.place), model.physics()[field.physics].source.key));
    }
  }
  return texts;
}

void check_inflow(Snapshot& snapshot, PhysicsTerms& terms) {
  for (const BlindInflow& blind : find_blind_inflows(snapshot, terms)) {
    if (is_invented(snapshot.equations(), blind)) {
      throw NotConverged("not converged to a solution of the case: the mesh has decided what "
                         "enters. " +
                         blind.text);
    }
    snapshot.equations().setup().monitor.warn(
        blind.text,
        {"model", blind.text + "; without that, the result hangs on the mesh and on round-off."});
  }
}

} // namespace thermovem
