#include "simulation/measures/boundary_flow.hpp"

#include "spaces/nodal_space.hpp"
#include "spaces/quadrature.hpp"

#include <algorithm>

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
    for (int axis = 0; axis < dimension; ++axis) {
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
    : field_(field), wanted_(static_cast<int>(sides.size())), sides_(std::move(sides)),
      near_(mask.size()) {
  const Discretisation& discretisation = equations.discretisation();
  add_neighbours(discretisation, mask);
  std::map<Side, BoundarySide> boundary;
  for (const BoundarySide& known : discretisation.field(field).boundary) {
    boundary[known.side] = known;
  }
  std::map<const BoundaryPart*, std::size_t> places;
  for (int i = 0; i < std::ssize(sides_); ++i) {
    const auto [side, condition, part] = boundary[sides_[i]];
    if (part != nullptr && condition->kind == Condition::Kind::natural) {
      continue;
    }
    const auto [place, is_new] = places.try_emplace(part, parts_.size());
    if (is_new) {
      parts_.push_back(
          {Sampler(discretisation, side_formulas(discretisation.model(), terms, field, part)),
           SidePoints(discretisation.order()),
           {}});
    }
    parts_[place->second].sides.push_back(i);
    parts_[place->second].points.add(discretisation.geometry(), sides_[i]);
  }
}

void BoundaryFlow::add_neighbours(const Discretisation& discretisation,
                                  std::span<const char> mask) {
  const NodalSpace& space = nodal_space(discretisation, field_);
  const std::set<Side> wanted(sides_.begin(), sides_.end());
  std::vector<char> touched(space.dofs().nodal_end());
  for (const Side side : sides_) {
    touched[space.node(side, 0)] = touched[space.node(side, space.degree())] = 1;
  }
  for (int cell = 0; cell < std::ssize(mask); ++cell) {
    for (Side side{cell, 0};
         mask[cell] != 0 && side.index < std::ssize(space.topology().facets_of(cell));
         ++side.index) {
      if (touched[space.node(side, 0)] != 0 || touched[space.node(side, space.degree())] != 0) {
        near_[cell] = 1;
        if (bounds(space.field(), side, mask) && !wanted.contains(side)) {
          sides_.push_back(side);
        }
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

  // Each side takes its load and its estimate; what is left of the reactions is shared by length.
  Matrix flows = equations.assembler().loads(field_, snapshot.state(), sides_, lever);
  const auto arm = [&](Point position, int c) { return lever ? lever(position, c) : 1; };
  std::vector<double> lengths(space.dofs().nodal_end());
  std::vector<double> own_lengths(sides_.size());
  std::array<double, most_line_points> lagrange{};
  for (const Part& part : parts_) {
    const PointValues values = snapshot.sample(part.sampler, part.points.points);
    const LineRule& gauss = gauss_rule(part.points.per_side);
    for (int q = 0; q < gauss.size(); ++q) {
      lagrange_values(lobatto_rule(space.degree() + 1), gauss.points[q], lagrange.data());
      for (std::size_t i = 0; i < part.sides.size(); ++i) {
        const std::size_t point = i * gauss.size() + q;
        const double weight = part.points.weights[point];
        own_lengths[part.sides[i]] += weight;
        for (int c = 0; c < components; ++c) {
          const double estimate = weight * values[c][point];
          flows[part.sides[i]][c] += arm(part.points.points[point].position, c) *
                                     (estimate - weight * values[components + c][point]);
          for (int node = 0; node <= space.degree(); ++node) {
            reactions[space.node(sides_[part.sides[i]], node) + c] -= lagrange[node] * estimate;
            lengths[space.node(sides_[part.sides[i]], node) + c] += weight;
          }
        }
      }
    }
  }
  for (int i = 0; i < wanted_; ++i) {
    for (int node = 0; own_lengths[i] > 0 && node <= space.degree(); ++node) {
      for (int c = 0; c < components; ++c) {
        const int dof = space.node(sides_[i], node) + c;
        const Point position =
            space.geometry().path(sides_[i]).at(lobatto_rule(space.degree() + 1).points[node]);
        flows[i][c] += arm(position, c) * reactions[dof] * own_lengths[i] / lengths[dof];
      }
    }
  }
  return Matrix(flows.row_range(0, wanted_));
}

} // namespace thermovem
