#include "simulation/measures/boundary_flow.hpp"

#include "spaces/quadrature.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// `part` is null on an edge inside the field's region, where no load acts.
std::vector<Expression> side_formulas(Model& model, PhysicsTerms& terms, int index,
                                      const BoundaryPart* part) {
  Expressions& e = model.expressions();
  const Field& field = model.fields()[index];
  const std::vector<Expression> arguments =
      expressions_of(part != nullptr ? part->arguments : model.physics()[field.physics].arguments);
  const auto normal = [&](int axis) { return e.variable({Variable::Kind::normal, 0, axis}); };
  std::vector<Expression> formulas(2 * static_cast<std::size_t>(field.components()));
  for (int c = 0; c < field.components(); ++c) {
    Expression flux = e.constant(0);
    for (int axis = 0; axis < dimension; ++axis) {
      flux = e.add(
          flux, e.multiply(terms.interior(field.physics, result_row(field, c, 1 + axis), arguments),
                           normal(axis)));
    }
    if (field.kind == Field::Kind::velocity) {
      flux = e.subtract(flux, e.multiply(components_of(model, index + 1)[0], normal(c)));
    }
    const Expression load = terms.boundary(field.physics, result_row(field, c, 0), arguments);
    const Expression correction = terms.boundary(field.physics, result_row(field, c, 1), arguments);
    formulas[c] = part != nullptr ? load : e.subtract(e.constant(0), correction);
    formulas[field.components() + c] =
        part != nullptr ? e.subtract(flux, e.add(load, correction)) : flux;
  }
  return formulas;
}

} // namespace

BoundaryFlow::BoundaryFlow(Equations& equations, PhysicsTerms& terms, int field,
                           std::span<const char> mask, std::vector<int> edges)
    : field_(field), wanted_(static_cast<int>(edges.size())), near_(mask.size()) {
  const Domain& domain = equations.setup().domain;
  const Mesh& mesh = domain.mesh;
  std::vector<char> touched(mesh.vertices.size());
  std::vector<char> listed(mesh.edges.size());
  for (const int edge : edges) {
    listed[edge] = touched[mesh.edges[edge].vertices[0]] = touched[mesh.edges[edge].vertices[1]] =
        1;
  }
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    const auto [ends, cells] = mesh.edges[edge];
    if (touched[ends[0]] == 0 && touched[ends[1]] == 0) {
      continue;
    }
    for (const int cell : cells) {
      if (cell >= 0) {
        near_[cell] = mask[cell];
      }
    }
    if (listed[edge] == 0 && domain.inner_cell(edge, mask) >= 0) {
      edges.push_back(edge);
    }
  }

  const Constraints& constraints = equations.boundary(field).constraints();
  std::map<int, const BoundaryPart*> part_of;
  for (const Constraints::Side& side : constraints.sides()) {
    part_of[side.edge] = side.part;
  }
  std::map<const BoundaryPart*, std::size_t> places;
  for (const int edge : edges) {
    const BoundaryPart* part = part_of[edge];
    const auto [place, is_new] = places.try_emplace(part, parts_.size());
    if (is_new) {
      parts_.push_back({Sampler(equations.discretisation(),
                                side_formulas(equations.setup().model, terms, field, part)),
                        EdgePoints(equations.discretisation().order()),
                        {}});
    }
    parts_[place->second].sides.push_back(static_cast<int>(sides_.size()));
    sides_.push_back({edge, domain.inner_cell(edge, mask),
                      part == nullptr || constraints.of_edge(edge) != Condition::Kind::natural});
    parts_[place->second].points.add(domain, edge, sides_.back().cell);
  }
}

Matrix BoundaryFlow::by_edge(Snapshot& snapshot) const {
  Equations& equations = snapshot.equations();
  const DofMap& map = equations.discretisation().dofs(field_);
  const int order = equations.discretisation().order();
  std::vector<double> reactions(equations.values.size());
  equations.assembler().reactions(equations.setup().model.fields()[field_].physics,
                                  snapshot.state(), near_, reactions);

  // Each side takes its load and its estimate; what is left of the reactions is shared by length.
  Matrix flows(static_cast<int>(sides_.size()), map.components());
  std::vector<double> lengths(map.nodal_end());
  std::array<double, most_line_points> lagrange{};
  for (const Part& part : parts_) {
    const Sampler::Values values = snapshot.sample(part.sampler, part.points.points);
    const LineRule& gauss = gauss_rule(part.points.per_edge);
    for (int q = 0; q < gauss.size(); ++q) {
      lagrange_values(lobatto_rule(order + 1), gauss.points[q], lagrange.data());
      for (std::size_t i = 0; i < part.sides.size(); ++i) {
        const Side& side = sides_[part.sides[i]];
        const std::size_t point = i * gauss.size() + q;
        const double weight = part.points.weights[point];
        for (int c = 0; c < map.components(); ++c) {
          const double estimate = side.reacts ? weight * values[map.components() + c][point] : 0;
          flows[part.sides[i]][c] += weight * values[c][point] + estimate;
          for (int node = 0; side.reacts && node <= order; ++node) {
            reactions[map.at_edge(side.edge, node) + c] -= lagrange[node] * estimate;
            lengths[map.at_edge(side.edge, node) + c] += weight;
          }
        }
      }
    }
  }
  for (int i = 0; i < wanted_; ++i) {
    const double own = length(equations.setup().domain.along(sides_[i].edge));
    for (int node = 0; sides_[i].reacts && node <= order; ++node) {
      for (int c = 0; c < map.components(); ++c) {
        const int dof = map.at_edge(sides_[i].edge, node) + c;
        flows[i][c] += reactions[dof] * own / lengths[dof];
      }
    }
  }
  return Matrix(flows.row_range(0, wanted_));
}

} // namespace thermovem
