#include "simulation/measures/rest.hpp"

#include "framework/support/team.hpp"
#include "spaces/families.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace thermovem {
namespace {

/// Below this Peclet number, of the whole region's depth, diffusion outruns the flow.
constexpr double resting_peclet = 1;
/// A viscous stress below this share of the pressure is the round-off of the forces that cancel.
constexpr double round_off_stress = 1e-12;

/// The mean sizes of some formulas, from the middles of at most a few hundred of a field's cells.
/// Values that do not exist count as zero.
std::vector<double> mean_sizes(Snapshot& snapshot, int field,
                               std::span<const Expression> formulas) {
  constexpr std::size_t enough = 200;
  const Discretisation& discretisation = snapshot.equations().discretisation();
  std::vector<int> cells = discretisation.domain().cell_order;
  std::erase_if(cells, [&](int cell) { return !discretisation.dofs(field).has_cell(cell); });
  std::vector<Location> points;
  for (std::size_t i = 0; i < cells.size(); i += 1 + cells.size() / enough) {
    points.push_back({cells[i], Rule::inside, discretisation.geometry().centre(cells[i])});
  }
  std::vector<double> means;
  for (const std::vector<double>& row :
       snapshot.sample(Sampler(discretisation, formulas), points)) {
    double& mean = means.emplace_back();
    for (const double value : row) {
      mean += std::isfinite(value) ? std::abs(value) / static_cast<double>(row.size()) : 0;
    }
  }
  return means;
}

Expression sum_of_sizes(Model& model, int field, const std::vector<Derivative>& derivatives) {
  Expressions& e = model.expressions();
  Expression sum = e.constant(0);
  for (const Derivative derivative : derivatives) {
    for (const Expression component : components_of(model, field, derivative)) {
      sum = e.add(sum, e.apply(Operation::abs, component));
    }
  }
  return sum;
}

/// The first of a field's two scales is its diffusivity, and the second its capacity.
Expression scale_of(Model& model, PhysicsTerms& terms, int field, int which) {
  const Field& of = model.fields()[field];
  return terms.interior(of.physics, of.result + which, continuum_arguments(model, of.physics));
}

/// Twice the measure over that of the boundary: the height of a wide layer.
double depth_of(const Discretisation& discretisation, int field) {
  double area = 0;
  for (int cell = 0; cell < discretisation.mesh().cell_count(); ++cell) {
    area += discretisation.dofs(field).has_cell(cell) ? discretisation.geometry().measure(cell) : 0;
  }
  double perimeter = 0;
  for (const BoundarySide& boundary : discretisation.field(field).boundary) {
    perimeter += discretisation.geometry().size(boundary.side);
  }
  return 2 * area / perimeter;
}

bool carries(Snapshot& snapshot, PhysicsTerms& terms, int flow, int carried) {
  Model& model = snapshot.equations().setup().model;
  Expressions& e = model.expressions();
  const Expression per_length = e.divide(e.multiply(sum_of_sizes(model, flow, {Derivative::value}),
                                                    scale_of(model, terms, carried, 1)),
                                         scale_of(model, terms, carried, 0));
  return mean_sizes(snapshot, flow, {&per_length, 1})[0] *
             depth_of(snapshot.equations().discretisation(), flow) >
         resting_peclet;
}

/// Whether the flow's equation, with the fluid still, depends on the other fields. That tells a
/// force or a traction from a viscosity.
bool could_drive(Equations& equations, int flow, const std::vector<int>& others) {
  const Discretisation& discretisation = equations.discretisation();
  const DofMap& map = discretisation.dofs(flow);
  std::vector<double> still = equations.values;
  std::fill(still.begin() + map.first(), still.begin() + map.end(), 0);
  std::vector<double> change(still.size());
  for (const int other : others) {
    for (int dof = discretisation.dofs(other).first(); dof < discretisation.dofs(other).end();
         ++dof) {
      change[dof] = std::sin(dof); // Any irregular values do.
    }
  }
  discretisation.spread(change);
  std::vector<double> effect(still.size());
  try {
    equations.assembler().derivative({&discretisation.field(flow).physics, 1}, {others, true},
                                     {still, {}, 0}, change, effect);
  } catch (const OutOfRange&) {
    return false; // A fluid that has no viscosity at rest is not at rest.
  }
  return on_any(discretisation.team(),
                std::ranges::any_of(discretisation.space(flow).part(effect),
                                    [](double entry) { return std::abs(entry) > 0; }));
}

bool is_round_off(Snapshot& snapshot, PhysicsTerms& terms, int flow) {
  const Discretisation& discretisation = snapshot.equations().discretisation();
  Model& model = discretisation.model();
  Expressions& e = model.expressions();
  const Expression shear = e.add(sum_of_sizes(model, flow, first_derivatives(model.dimension())),
                                 e.divide(sum_of_sizes(model, flow, {Derivative::value}),
                                          e.constant(depth_of(discretisation, flow))));
  const std::array formulas{e.multiply(scale_of(model, terms, flow, 0), shear),
                            components_of(model, model.fields()[flow].multiplier)[0]};
  const std::vector<double> means = mean_sizes(snapshot, flow, formulas);
  return means[0] < round_off_stress * means[1];
}

} // namespace

bool is_poised_at_rest(Equations& equations, PhysicsTerms& terms, std::span<const int> physics) {
  const Model& model = equations.setup().model;
  const std::vector<int> fields = fields_of(model, physics);
  const auto is_flow = [&](int field) {
    return kind_of(model.fields()[field]) == SpaceKind::velocity;
  };
  std::vector<int> others;
  std::ranges::remove_copy_if(fields, std::back_inserter(others), is_flow);
  Snapshot snapshot(equations);
  return !others.empty() && std::ranges::any_of(fields, [&](int flow) {
    return is_flow(flow) &&
           std::ranges::none_of(others,
                                [&](int other) { return carries(snapshot, terms, flow, other); }) &&
           could_drive(equations, flow, others);
  });
}

std::vector<std::string> round_off_fields(Snapshot& snapshot, PhysicsTerms& terms) {
  Model& model = snapshot.equations().setup().model;
  const std::vector<Field>& fields = model.fields();
  std::vector<std::string> names;
  for (int flow = 0; flow < std::ssize(fields); ++flow) {
    if (kind_of(fields[flow]) != SpaceKind::velocity || !is_round_off(snapshot, terms, flow)) {
      continue;
    }
    for (const Field& field : fields) {
      if (&field == &fields[flow] || (field.owner == flow && field.role == Field::Role::derived)) {
        names.push_back(field.name);
      }
    }
    // What its physics publishes of the velocity alone, such as a vorticity.
    for (const DerivedFormula& derived :
         model.components().physics[fields[flow].physics].declaration().derived) {
      if (derived.published &&
          std::ranges::all_of(
              model.expressions().variables(
                  model.scope().names.resolve(derived.name, {}).components),
              [&](Variable variable) { return !variable.is_state() || variable.index == flow; })) {
        names.push_back(derived.name);
      }
    }
  }
  return names;
}

} // namespace thermovem
