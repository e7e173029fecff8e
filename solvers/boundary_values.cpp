#include "solvers/boundary_values.hpp"

#include "framework/assembly/input_range.hpp"
#include "spaces/quadrature.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace thermovem {

using Kind = Condition::Kind;

BoundaryValues::BoundaryValues(const Discretisation& discretisation, int field)
    : discretisation_(discretisation), map_(discretisation.dofs(field)),
      constraints_(discretisation, field) {
  if (map_.components() == dimension) {
    tree_.emplace(discretisation, constraints_);
  }
  const Expressions& expressions = discretisation.model().expressions();
  for (const Constraints::Side& side : constraints_.sides()) {
    if (side.condition->kind != Kind::fixed) {
      continue;
    }
    samplers_.try_emplace(side.condition, discretisation, side.condition->values,
                          Sampler::Ranges::refuse);
    for (const Expression value : side.condition->values) {
      depends_on_state_ = depends_on_state_ || !expressions.node(value).stateless;
      depends_on_model_ = depends_on_model_ || !expressions.constant_value(value);
    }
  }
  const auto prescribe = [&](int first, int nodes) {
    for (int dof = first; dof < first + nodes * map_.components(); ++dof) {
      prescribed_.emplace_back(dof, 0);
    }
  };
  for (int vertex = 0; vertex < std::ssize(discretisation.mesh().vertices); ++vertex) {
    prescribe(map_.at_vertex(vertex), constraints_.of_vertex(vertex) == Kind::fixed ? 1 : 0);
  }
  for (const Constraints::Side& side : constraints_.sides()) {
    prescribe(map_.at_edge(side.edge, 1),
              side.condition->kind == Kind::fixed ? discretisation.order() - 1 : 0);
  }
}

void BoundaryValues::update(const State& state) {
  const int revision = discretisation_.model().revision();
  if (revision_ >= 0 && !depends_on_state_ && (revision == revision_ || !depends_on_model_)) {
    return;
  }
  std::vector<double> values(map_.nodal_end());
  std::vector<Flow> flows;
  const std::vector<Constraints::Side>& sides = constraints_.sides();
  for (auto first = sides.begin(); first != sides.end();) {
    const auto end = std::find_if(first, sides.end(), [&](const Constraints::Side& side) {
      return side.condition != first->condition;
    });
    if (first->condition->kind == Kind::fixed) {
      evaluate(state, {first, end}, values, flows);
    }
    first = end;
  }
  // Interpolated data leak, and so does a wall next to a moving lid: give each edge its true flow.
  balance(flows);
  for (const auto& [side, outflow, doubt] : flows) {
    const double sign = discretisation_.mesh().edges[side->edge].cells[0] == side->cell ? 1 : -1;
    add_edge_flux(discretisation_, map_, side->edge,
                  sign * outflow - edge_flux(discretisation_, map_, side->edge, values), values);
  }
  for (auto& [dof, value] : prescribed_) {
    value = values[dof];
  }
  revision_ = revision;
}

void BoundaryValues::evaluate(const State& state, std::span<const Constraints::Side> sides,
                              std::span<double> values, std::vector<Flow>& flows) {
  const Domain& domain = discretisation_.domain();
  const int order = discretisation_.order();
  // The nodes and, for a velocity's flow, a rough and a fine rule.
  std::vector<const LineRule*> rules{&lobatto_rule(order + 1)};
  if (tree_) {
    rules.insert(rules.end(), {&gauss_rule(order + 3), &gauss_rule(order + 8)});
  }
  std::vector<CellPoint> points;
  for (const Constraints::Side& side : sides) {
    for (const LineRule* rule : rules) {
      for (const double fraction : rule->points) {
        points.push_back(domain.on_edge(side.edge, side.cell, fraction));
      }
    }
  }
  const Condition& condition = *sides[0].condition;
  const Sampler::Values data = samplers_.at(&condition).anywhere(state, points);
  require_valid({{}, false, condition.source, nullptr}, data, points);

  std::size_t point = 0;
  for (const Constraints::Side& side : sides) {
    for (int node = 0; node <= order; ++node, ++point) {
      for (int component = 0; component < map_.components(); ++component) {
        values[map_.at_edge(side.edge, node) + component] = data[component][point];
      }
    }
    if (tree_) {
      std::array<Point, 2> integrals;
      for (int which = 0; which < 2; ++which) {
        for (const double weight : rules[1 + which]->weights) {
          integrals[which] = integrals[which] + weight * length(domain.along(side.edge)) *
                                                    Point{data[0][point], data[1][point]};
          ++point;
        }
      }
      const Point normal = domain.normal(side.edge, side.cell);
      const double outflow = dot(integrals[1], normal);
      flows.push_back({&side, outflow,
                       10 * std::abs(outflow - dot(integrals[0], normal)) +
                           1e-6 * std::abs(outflow) + 1e-10 * length(integrals[1])});
    }
  }
}

/// What quadrature leaves of a closed piece's net flow is shared out by each side's doubt.
void BoundaryValues::balance(std::vector<Flow>& flows) const {
  if (!tree_) {
    return;
  }
  struct Piece {
    double net = 0, inflow = 0, doubt = 0;
    const Flow* largest = nullptr;
  };
  std::vector<Piece> pieces(tree_->closed_piece_count() + 1);
  const auto piece_of = [&](const Flow& flow) -> Piece& {
    return pieces[tree_->closed_piece_of(flow.side->cell) + 1];
  };
  double scale = 0;
  for (const Flow& flow : flows) {
    Piece& piece = piece_of(flow);
    piece.net += flow.outflow;
    piece.inflow += std::max(0.0, -flow.outflow);
    piece.doubt += flow.doubt;
    if (piece.largest == nullptr || std::abs(flow.outflow) > std::abs(piece.largest->outflow)) {
      piece.largest = &flow;
    }
    scale += length(discretisation_.domain().along(flow.side->edge));
  }
  pieces[0] = {}; // The open pieces.
  for (const Piece& piece : pieces) {
    // Data such as sin(pi x) leave a flow of the size of round-off where they should leave none.
    if (std::abs(piece.net) > piece.doubt + 1e-15 * scale) {
      piece.largest->side->condition->source.fail(fmt::format(
          "the velocities give a net flow of {:.6g} {} a closed domain (in {:.6g}, out {:.6g}), "
          "which an incompressible fluid cannot take; balance them, or open a boundary with "
          "outflow = true",
          std::abs(piece.net), piece.net < 0 ? "into" : "out of", piece.inflow,
          std::max(0.0, piece.inflow + piece.net)));
    }
  }
  for (Flow& flow : flows) {
    if (const Piece& piece = piece_of(flow); piece.doubt > 0) {
      flow.outflow -= piece.net * (flow.doubt / piece.doubt);
    }
  }
}

void BoundaryValues::impose(std::span<double> values) const {
  for (const auto& [dof, value] : prescribed_) {
    values[dof] = value;
  }
  if (tree_) {
    impose_slip(values);
    tree_->remove_divergence(values);
  }
}

void BoundaryValues::impose_slip(std::span<double> values) const {
  const auto at = [&](int dof) { return Point{values[dof], values[dof + 1]}; };
  const auto set = [&](int dof, Point velocity) {
    values[dof] = velocity.x;
    values[dof + 1] = velocity.y;
  };
  const LineRule& lobatto = lobatto_rule(discretisation_.order() + 1);
  for (const Constraints::Side& side : constraints_.sides()) {
    if (side.condition->kind != Kind::slip) {
      continue;
    }
    const Point normal = discretisation_.domain().normal(side.edge, side.cell);
    std::array<double, 2> ends{};
    for (int end = 0; end < 2; ++end) {
      const int vertex = discretisation_.mesh().edges[side.edge].vertices[end];
      const int dof = map_.at_vertex(vertex);
      if (constraints_.of_vertex(vertex) == Kind::slip) {
        set(dof, dot(at(dof), constraints_.tangent(vertex)) * constraints_.tangent(vertex));
      }
      ends[end] = dot(at(dof), normal);
    }
    for (int node = 1; node < discretisation_.order(); ++node) {
      const double s = lobatto.points[node];
      const int dof = map_.at_edge(side.edge, node);
      const double wanted = slip_share(s) * ends[0] + slip_share(1 - s) * ends[1];
      set(dof, at(dof) + (wanted - dot(at(dof), normal)) * normal);
    }
  }
}

std::optional<double> BoundaryValues::mean() const {
  if (prescribed_.empty()) {
    return std::nullopt;
  }
  double sum = 0;
  for (const auto& [dof, value] : prescribed_) {
    sum += value;
  }
  return sum / static_cast<double>(prescribed_.size());
}

} // namespace thermovem
