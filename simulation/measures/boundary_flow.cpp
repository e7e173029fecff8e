#include "simulation/measures/boundary_flow.hpp"

#include "solvers/linear/vectors.hpp"
#include "spaces/nodal_space.hpp"
#include "spaces/quadrature.hpp"

#include <algorithm>
#include <numeric>

namespace thermovem {
namespace {

/// `part` is null on a side inside the field's region, where no load acts.
std::vector<Expression> side_formulas(Model& model, PhysicsTerms& terms, int index,
                                      const BoundaryPart* part) {
  Expressions& e = model.expressions();
  const Field& field = model.fields()[index];
  const std::vector<Expression> arguments =
      expressions_of(part != nullptr ? part->arguments : model.physics()[field.physics].arguments);
  const auto normal = [&](int axis) { return e.variable({Variable::Kind::normal, 0, axis}); };
  std::vector<Expression> formulas(2 * static_cast<std::size_t>(field.components), e.constant(0));
  for (int c = 0; c < field.components; ++c) {
    Expression& flux = formulas[c];
    for (int axis = 0; axis < model.dimension(); ++axis) {
      flux =
          e.add(flux, e.multiply(terms.interior(field.physics, flux_row(field, c, axis), arguments),
                                 normal(axis)));
    }
    if (field.multiplier >= 0) {
      flux = e.subtract(flux, e.multiply(components_of(model, field.multiplier)[0], normal(c)));
    }
    const Expression correction =
        terms.boundary(field.physics, correction_row(field, c), arguments);
    if (part != nullptr) {
      const Expression load = terms.boundary(field.physics, source_row(field, c), arguments);
      flux = e.subtract(flux, e.add(load, correction));
    } else {
      formulas[field.components + c] = correction;
    }
  }
  return formulas;
}

} // namespace

bool bounds(const Field& field, Side side, std::span<const char> mask) {
  if (side.cell < 0 || mask[side.cell] == 0) {
    return false;
  }
  const int other = field.topology->opposite(side).cell;
  return other < 0 || mask[other] == 0;
}

BoundaryFlow::BoundaryFlow(Equations& equations, PhysicsTerms& terms, int field,
                           std::span<const char> mask, std::vector<Side> sides)
    : field_(field), all_wanted_(std::move(sides)), near_(mask.size()) {
  const Discretisation& discretisation = equations.discretisation();
  const Domain& domain = discretisation.domain();
  for (int row = 0; row < std::ssize(all_wanted_); ++row) {
    if (const Side side = all_wanted_[row]; domain.holds[side.cell] != 0) {
      sides_.push_back(side);
      rows_.push_back(domain.owns[side.cell] != 0 ? row : -1);
    }
  }
  wanted_ = static_cast<int>(sides_.size());
  add_neighbours(discretisation, mask);
  std::map<Side, BoundarySide> boundary;
  for (const BoundarySide& known : discretisation.field(field).boundary) {
    boundary[known.side] = known;
  }
  std::map<const BoundaryPart*, std::size_t> places;
  sizes_.resize(sides_.size());
  for (int i = 0; i < std::ssize(sides_); ++i) {
    const auto [side, condition, part] = boundary[sides_[i]];
    if (part != nullptr && condition->kind == Condition::Kind::natural) {
      continue;
    }
    SidePoints alone(discretisation.order());
    alone.add(discretisation.geometry(), sides_[i]);
    sizes_[i] = std::reduce(alone.weights.begin(), alone.weights.end());
    for (const int node : nodes_[i].dofs()) {
      node_sizes_[node] += sizes_[i];
    }
    if (domain.owns[sides_[i].cell] == 0) {
      continue;
    }
    const auto [place, is_new] = places.try_emplace(part, parts_.size());
    if (is_new) {
      const std::vector<Expression> formulas =
          side_formulas(discretisation.model(), terms, field, part);
      parts_.push_back({formulas,
                        Sampler(discretisation, formulas),
                        SidePoints(discretisation.order()),
                        {},
                        {}});
    }
    Part& own = parts_[place->second];
    own.sides.push_back(i);
    const std::size_t first = own.points.points.size();
    own.points.add(discretisation.geometry(), sides_[i]);
    own.functions.push_back(nodes_[i].functions_at(std::span(own.points.points).subspan(first)));
  }
  for (int i = 0; i < wanted_; ++i) {
    first_samples_.push_back(static_cast<int>(samples_.size()));
    nodes_[i].add_samples(samples_);
  }
}

void BoundaryFlow::add_neighbours(const Discretisation& discretisation,
                                  std::span<const char> mask) {
  const NodalSpace& space = nodal_space(discretisation, field_);
  const std::set<Side> wanted(sides_.begin(), sides_.end());
  std::vector<char> touched(space.dofs().nodal_end());
  for (const Side side : sides_) {
    for (const int node : nodes_.emplace_back(space, side).dofs()) {
      touched[node] = 1;
    }
  }
  const auto is_touched = [&](int dof) { return dof < std::ssize(touched) && touched[dof] != 0; };
  for (const int cell : discretisation.domain().held_cells) {
    if (mask[cell] == 0 || std::ranges::none_of(space.dofs().of_cell(cell), is_touched)) {
      continue;
    }
    near_[cell] = 1;
    for (Side side{cell, 0}; side.index < std::ssize(space.topology().facets_of(cell));
         ++side.index) {
      if (!bounds(space.field(), side, mask) || wanted.contains(side)) {
        continue;
      }
      if (SideNodes nodes(space, side); std::ranges::any_of(nodes.dofs(), is_touched)) {
        sides_.push_back(side);
        nodes_.push_back(std::move(nodes));
      }
    }
  }
}

Matrix BoundaryFlow::by_side(Snapshot& snapshot, const Assembler::Lever& lever) const {
  Equations& equations = snapshot.equations();
  const NodalSpace& space = nodal_space(equations.discretisation(), field_);
  const int components = space.dofs().components();
  std::vector<double> reactions(equations.values.size());
  equations.assembler().reactions(space.field().physics, snapshot.state(), near_, reactions);

  // Each side takes its load and its estimate; what is left of the reactions is shared by size.
  Matrix flows(static_cast<int>(all_wanted_.size()), components);
  const auto arm = [&](const Location& at, int c) { return lever ? lever(at.position, c) : 1; };
  const auto take_estimates = [&](const Part& part, std::span<double> left) {
    const PointValues values = part.sampler.at(snapshot.state(), part.points.points);
    for (std::size_t i = 0; i < part.sides.size(); ++i) {
      const int side = part.sides[i];
      const View functions = part.functions[i];
      for (int q = 0; q < functions.columns; ++q) {
        const int point = part.points.start[i] + q;
        const double weight = part.points.weights[point];
        for (int c = 0; c < components; ++c) {
          const double estimate = weight * values[c][point];
          if (side < wanted_) {
            flows[rows_[side]][c] += arm(part.points.points[point], c) *
                                     (estimate - weight * values[components + c][point]);
          }
          for (int node = 0; node < functions.rows; ++node) {
            left[nodes_[side].dofs()[node] + c] -= functions[node][q] * estimate;
          }
        }
      }
    }
  };
  const Team& team = equations.discretisation().team();
  space.add_up(reactions, [&](std::span<double> left) {
    team.together([&] {
      for (const Part& part : parts_) {
        take_estimates(part, left);
      }
    });
  });
  for_each_share(components, lever, [&](int side, int c, int dof, double weight) {
    flows[rows_[side]][c] += weight * reactions[dof];
  });
  team.sum({flows.data, all_wanted_.size() * components});
  add(1, equations.assembler().loads(field_, snapshot.state(), all_wanted_, lever), flows);
  return flows;
}

void BoundaryFlow::for_each_share(int components, const Assembler::Lever& lever,
                                  const std::function<void(int, int, int, double)>& visit) const {
  std::vector<double> arms(samples_.size());
  std::vector<double> at_nodes;
  for (int c = 0; c < components; ++c) {
    std::ranges::transform(samples_, arms.begin(),
                           [&](const Location& at) { return lever ? lever(at.position, c) : 1; });
    for (int i = 0; i < wanted_; ++i) {
      at_nodes.resize(nodes_[i].size());
      nodes_[i].interpolate(&arms[first_samples_[i]], at_nodes.data());
      for (int node = 0; rows_[i] >= 0 && sizes_[i] > 0 && node < nodes_[i].size(); ++node) {
        const int first = nodes_[i].dofs()[node];
        visit(i, c, first + c, at_nodes[node] * sizes_[i] / node_sizes_.at(first));
      }
    }
  }
}

void BoundaryFlow::add_gradient(Snapshot& snapshot, const Assembler::Lever& lever,
                                Gradient& gradient) const {
  Equations& equations = snapshot.equations();
  const Field& field = equations.discretisation().field(field_);
  std::vector<double> test(equations.values.size());
  for_each_share(field.components, lever,
                 [&](int, int, int dof, double weight) { test[dof] += weight; });
  equations.discretisation().sum(test);
  std::vector<double> of_reactions(test.size());
  equations.assembler().transposed_derivative({&field.physics, 1}, snapshot.state(), test, near_,
                                              of_reactions);
  equations.discretisation().for_each_place([&](int dof, std::int64_t, bool is_own) {
    gradient.by_state[dof] += is_own ? of_reactions[dof] : 0;
  });
  const Team& team = equations.discretisation().team();
  team.together([&] {
    equations.assembler().add_loads_gradient(field_, snapshot.state(), all_wanted_, lever,
                                             gradient.by_state);
  });

  for (const Part& part : parts_) {
    for (int c = 0; c < field.components; ++c) {
      std::vector<double> of_estimate(part.points.weights.size());
      std::vector<double> of_correction(of_estimate.size());
      for (std::size_t i = 0; i < part.sides.size(); ++i) {
        const View functions = part.functions[i];
        for (int q = 0; q < functions.columns; ++q) {
          const int point = part.points.start[i] + q;
          const double arm =
              part.sides[i] < wanted_ ? lever(part.points.points[point].position, c) : 0;
          double tested = 0;
          for (int node = 0; node < functions.rows; ++node) {
            tested += functions[node][q] * test[nodes_[part.sides[i]].dofs()[node] + c];
          }
          of_estimate[point] = part.points.weights[point] * (arm - tested);
          of_correction[point] = -part.points.weights[point] * arm;
        }
      }
      snapshot.add_gradient(part.formulas[c], part.points.points, of_estimate, gradient);
      snapshot.add_gradient(part.formulas[field.components + c], part.points.points, of_correction,
                            gradient);
    }
  }
  add(1, test, gradient.test);
  gradient.test_cells.resize(near_.size());
  std::ranges::transform(near_, gradient.test_cells, gradient.test_cells.begin(),
                         [](char a, char b) { return std::max(a, b); });
}

} // namespace thermovem
