// The quantities that cross a boundary: heat_flow, force, torque, flow_rate and bulk.
#include "framework/assembly/input_range.hpp"
#include "framework/names/mesh_parts.hpp"
#include "framework/support/suggest.hpp"
#include "framework/support/team.hpp"
#include "simulation/measures/boundary_flow.hpp"
#include "simulation/measures/cuts.hpp"
#include "simulation/measures/quantities.hpp"
#include "solvers/linear/vectors.hpp"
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
    if (kind_of(field) == kind && field.swirl_of < 0) {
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

/// The sides of a field's cells on the facets that a key names.
struct Crossing {
  std::vector<char> mask;
  std::vector<Side> outline;
  /// Where the field goes on: each side, with the sign that makes its outflow the flow across.
  std::vector<std::pair<Side, double>> cut;

  [[nodiscard]] std::vector<std::pair<Side, double>> all_sides() const {
    std::vector<std::pair<Side, double>> sides = cut;
    for (const Side side : outline) {
      sides.emplace_back(side, 1);
    }
    return sides;
  }
};

Crossing find_crossing(const Instruments& instruments, const Settings& settings,
                       const std::string& key, const Field& field) {
  const AnyMesh& mesh = instruments.equations.discretisation().mesh();
  Crossing crossing{region_mask(instruments, settings), {}, {}};
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    crossing.mask[cell] = field.topology->has_cell(cell) ? crossing.mask[cell] : char{0};
  }
  const bool all = settings.value(key).text == "all";
  const std::vector<int> facets =
      all ? std::vector<int>(mesh.facet_count()) : facets_named(mesh, settings.value(key));
  std::vector<int> inner;
  for (int i = 0; i < std::ssize(facets); ++i) {
    const int facet = all ? i : facets[i];
    const auto [left, right] = mesh.cells_of(facet);
    for (const int cell : {left, right}) {
      if (cell < 0 || crossing.mask[cell] == 0) {
        continue;
      }
      if (const Side side = side_of(mesh, facet, cell); bounds(field, side, crossing.mask)) {
        crossing.outline.push_back(side);
      } else if (!all && right < 0) { // A periodic side.
        crossing.cut.emplace_back(side, 1);
      } else if (!all && cell == left) {
        inner.push_back(facet);
      }
    }
  }
  for (const auto& [facet, sign] :
       orient_cut(mesh, instruments.equations.discretisation().geometry(), inner)) {
    crossing.cut.emplace_back(side_of(mesh, facet, mesh.cells_of(facet)[0]), sign);
  }
  if (crossing.outline.empty() && crossing.cut.empty()) {
    settings.fail(key, "this boundary does not touch the cells of " + field.name +
                           (settings.has("region") ? " in that region" : "") + "; name another");
  }
  return crossing;
}

Measure flow_rate(const VelocitySpace& space, const Crossing& crossing) {
  std::vector<std::pair<Side, double>> sides = crossing.all_sides();
  std::erase_if(sides, [&](const auto& of) {
    return space.discretisation().domain().owns[of.first.cell] == 0;
  });
  const auto values = [sides, &space](Snapshot& snapshot) {
    double total = 0;
    for (const auto& [side, sign] : sides) {
      total += sign * space.flux().outflow(side, snapshot.state().values);
    }
    return std::vector{sum_over(space.halo().team(), total)};
  };
  return {values, [sides, &space](Snapshot&, std::span<const double> factors, Gradient& gradient) {
            for (const auto& [side, sign] : sides) {
              space.flux().add_outflow_gradient(side, sign * factors[0], gradient.by_state);
            }
          }};
}

/// The velocity is that of the flow or, in a case that has none, the one that carries a scalar.
Measure bulk_mean(const Instruments& instruments, const Settings& settings) {
  const Discretisation& discretisation = instruments.equations.discretisation();
  Model& model = discretisation.model();
  Expressions& e = model.expressions();
  const auto carried = std::ranges::find_if(model.fields(), [](const Field& field) {
    return field.transport && !field.transport->velocity.empty();
  });
  const bool has_flow = carried == model.fields().end() ||
                        std::ranges::count(model.fields(), SpaceKind::velocity, kind_of) > 0;
  const int field = has_flow ? choose_field(model, settings, "bulk") : -1;
  const std::vector<Expression> velocity =
      has_flow ? components_of(model, field) : carried->transport->velocity;
  const Crossing crossing =
      find_crossing(instruments, settings, "on", has_flow ? model.fields()[field] : *carried);
  SidePoints quadrature(discretisation.order());
  std::vector<char> beside(crossing.mask.size());
  for (const auto& [side, sign] : crossing.all_sides()) {
    const std::size_t first = quadrature.weights.size();
    quadrature.add(discretisation.geometry(), side);
    scale(sign, std::span(quadrature.weights).subspan(first));
    beside[side.cell] = 1;
  }
  const Expression formula =
      model.formulas().checked(model.formulas().scalar(settings.value("bulk"), true, beside),
                               settings.value("bulk"), {true, beside, true});
  const Expression outwards = e.normal_part(velocity);
  const auto sampler = std::make_shared<Sampler>(
      discretisation, std::array{e.multiply(formula, outwards), outwards});
  const auto values = [sampler, quadrature](Snapshot& snapshot) {
    const PointValues found = snapshot.sample(*sampler, quadrature.points);
    const double net = inner_product(found[1], quadrature.weights);
    double gross = 0;
    for (std::size_t point = 0; point < found[1].size(); ++point) {
      gross += std::abs(found[1][point] * quadrature.weights[point]);
    }
    constexpr double round_off = 1e-9; // Where as much enters as leaves, there is no such mean.
    return std::vector{std::abs(net) > round_off * gross
                           ? inner_product(found[0], quadrature.weights) / net
                           : NAN};
  };
  return {values, [sampler, quadrature, outwards, transport = e.multiply(formula, outwards)](
                      Snapshot& snapshot, std::span<const double> factors, Gradient& gradient) {
            const PointValues found = snapshot.sample(*sampler, quadrature.points);
            const double net = inner_product(found[1], quadrature.weights);
            std::vector<double> weights = quadrature.weights;
            scale(factors[0] / net, weights);
            snapshot.add_gradient(transport, quadrature.points, weights, gradient);
            scale(-inner_product(found[0], quadrature.weights) / net, weights);
            snapshot.add_gradient(outwards, quadrature.points, weights, gradient);
          }};
}

/// The field whose reactions give the torque, and their levers for each of its components.
std::pair<int, std::vector<Assembler::Lever>>
torque_levers(const Discretisation& discretisation, const Settings& settings, int velocity) {
  const std::optional<int> radial = discretisation.mesh().radial();
  if (!radial) {
    std::vector<Assembler::Lever> levers;
    for (int axis = discretisation.dimension() == 2 ? 2 : 0; axis < 3; ++axis) {
      Position spin;
      spin[axis] = 1;
      levers.emplace_back([spin, centre = position_in(settings, "about")](Position at, int c) {
        return cross(spin, at - centre)[c];
      });
    }
    return {velocity, levers};
  }
  const std::vector<Field>& fields = discretisation.model().fields();
  const auto swirl = std::ranges::find(fields, velocity, &Field::swirl_of);
  if (swirl == fields.end()) {
    settings.fail(
        "torque",
        "a flow round an axis has a torque only if it swirls; add swirl = true to its physics");
  }
  return {static_cast<int>(swirl - fields.begin()),
          {[axis = *radial](Position at, int) { return at[axis]; }}};
}

/// A force has a number for each component, and any other form one for each lever.
Measure total_flow(const std::shared_ptr<BoundaryFlow>& flow,
                   const std::vector<Assembler::Lever>& levers, const std::string& form) {
  // What acts on the boundary is the opposite of what acts on the fluid.
  const double sign = form == "heat_flow" ? 1 : -1;
  const bool is_force = form == "force";
  const auto values = [=](Snapshot& snapshot) {
    std::vector<double> total;
    for (const Assembler::Lever& lever : levers) {
      const Matrix flows = flow->by_side(snapshot, lever);
      const std::size_t first = total.size();
      total.resize(first + (is_force ? flows.columns : 1));
      for (int side = 0; side < flows.rows; ++side) {
        for (int c = 0; c < flows.columns; ++c) {
          total[first + (is_force ? c : 0)] += sign * flows[side][c];
        }
      }
    }
    return total;
  };
  return {values, [=](Snapshot& snapshot, std::span<const double> factors, Gradient& gradient) {
            const auto weight = [&](Position at, int c) {
              double sum = 0;
              for (std::size_t i = 0; i < levers.size(); ++i) {
                sum += sign * factors[is_force ? c : i] * (levers[i] ? levers[i](at, c) : 1);
              }
              return sum;
            };
            flow->add_gradient(snapshot, weight, gradient);
          }};
}

void require_one_side(const Settings& settings, const std::string& form,
                      const Discretisation& discretisation, const Field& field,
                      const Crossing& crossing) {
  std::optional<Side> inner;
  if (!crossing.cut.empty()) {
    inner = crossing.cut[0].first;
  }
  for (const Side side : crossing.outline) {
    const auto contact = field.contacts.find(side);
    if (contact != field.contacts.end() && crossing.mask[contact->second.cell] != 0 &&
        settings.value(form).text != "all") {
      inner = side;
    }
  }
  if (inner) {
    settings.fail(form,
                  "this boundary runs through the inside " +
                      discretisation.describe(discretisation.geometry().middle(*inner).position) +
                      "; add region = \"NAME\" to say which side of it is meant");
  }
}

} // namespace

Measure make_flow_measure(const Instruments& instruments, const Settings& settings,
                          const std::string& form) {
  if (form == "bulk") {
    return bulk_mean(instruments, settings);
  }
  const Discretisation& discretisation = instruments.equations.discretisation();
  int field = choose_field(discretisation.model(), settings, form);
  const Crossing crossing = find_crossing(instruments, settings, form, discretisation.field(field));
  if (form == "flow_rate") {
    return flow_rate(velocity_space(discretisation, field), crossing);
  }
  require_one_side(settings, form, discretisation, discretisation.field(field), crossing);
  std::vector<Assembler::Lever> levers(1);
  if (form == "torque") {
    std::tie(field, levers) = torque_levers(discretisation, settings, field);
  } else if (const std::optional<int> radial = discretisation.mesh().radial();
             radial && form == "force") {
    // Over the whole turn, the forces away from the axis cancel.
    levers[0] = [axis = *radial](Position, int c) { return c == axis ? 0.0 : 1.0; };
  }
  const auto reach = [levers, revolution = discretisation.geometry().revolution()](Position at) {
    double longest = 0;
    for (const Assembler::Lever& lever : levers) {
      for (int c = 0; c < 3; ++c) {
        longest = std::max(longest, lever ? std::abs(lever(at, c)) : 1);
      }
    }
    return revolution.depth(at) * longest;
  };
  instruments.flows.push_back(
      {settings.resolved().name, field, {crossing.outline.begin(), crossing.outline.end()}, reach});
  const auto flow = std::make_shared<BoundaryFlow>(instruments.equations, instruments.terms, field,
                                                   crossing.mask, crossing.outline);
  return total_flow(flow, levers, form);
}

} // namespace thermovem
