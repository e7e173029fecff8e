#include "spaces/flow/velocity_space.hpp"

#include "spaces/flow/edge_basis.hpp"
#include "spaces/flow/prescribed_flow.hpp"
#include "spaces/flow/velocity_basis.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace thermovem {

VelocitySpace::VelocitySpace(const Discretisation& discretisation, int field, int first)
    : NodalSpace(discretisation, field, first), flux_(*this), tree_(*this),
      conditions_(topology().facet_count(), Condition::Kind::natural) {
  for (const BoundarySide& boundary : this->field().boundary) {
    conditions_[topology().facet(boundary.side)] = boundary.condition->kind;
  }
  find_sliding_vertices();
}

/// Stopping the flow at every vertex of a polygon that stands for a curve would turn slip into no
/// slip, so a gentle bend lets it pass. A sharp corner between slip walls is fixed, at zero.
void VelocitySpace::find_sliding_vertices() {
  // A circle of twelve sides bends by less, and a chamfer by more.
  const double gentle = std::cos(35 * std::numbers::pi / 180);
  struct Wall {
    Point normal;
    double length;
    bool is_axis;
  };
  std::map<int, std::vector<Wall>> walls;
  for (const auto& [side, condition, part] : field().boundary) {
    for (const int end : {0, 1}) {
      const int vertex = node(side, end * degree());
      if (condition->kind == Condition::Kind::slip && !is_fixed(vertex)) {
        const Path path = geometry().true_path(side);
        const ShapedMesh& mesh = discretisation().mesh();
        walls[vertex].push_back(
            {path.normal(end), path.chord(), mesh.is_on_axis(edge_of(mesh, side))});
      }
    }
  }
  for (const auto& [vertex, meeting] : walls) {
    const Wall first = meeting.front();
    const Wall second = meeting.back();
    if (dot(first.normal, second.normal) < gentle || first.is_axis != second.is_axis) {
      fix(vertex);
      continue;
    }
    // The normal of the circle through the three vertices.
    const Point normal = unit(second.length * first.normal + first.length * second.normal);
    slides_[vertex] = {-normal.y, normal.x};
  }
}

std::optional<Point> VelocitySpace::slide_of(int node) const {
  const auto found = slides_.find(node);
  return found == slides_.end() ? std::nullopt : std::optional(found->second);
}

int VelocitySpace::free_count() const {
  const auto count = [&](Condition::Kind kind) {
    return static_cast<int>(std::ranges::count(conditions_, kind));
  };
  const int slip_edges = count(Condition::Kind::slip);
  const int tied_tangents =
      discretisation().order() == 1 ? slip_edges + count(Condition::Kind::natural) : 0;
  return NodalSpace::free_count() - static_cast<int>(slides_.size()) - slip_edges * (degree() - 1) -
         tied_tangents;
}

void VelocitySpace::adjust_data(const State& state, std::span<double> values) {
  give_prescribed_flows(*this, state, values);
}

void VelocitySpace::impose(std::span<double> values) const {
  NodalSpace::impose(values);
  for (const auto& [vertex, tangent] : slides_) {
    set_vector(values, vertex, dot(vector_at(values, vertex), tangent) * tangent);
  }
  EdgeBasis edge(*this, flux_);
  for (int facet = 0; facet < topology().facet_count(); ++facet) {
    if (const bool slips = conditions_[facet] == Condition::Kind::slip;
        slips || discretisation().order() == 1) {
      edge.set_side(topology().sides(facet)[0], slips);
      edge.project(values);
    }
  }
  polish(values);
  fix_gauge(values);
}

std::vector<double> VelocitySpace::outflows(std::span<const double> values) const {
  std::vector<double> outflow(topology().cell_count());
  for (int facet = 0; facet < topology().facet_count(); ++facet) {
    const auto [side, opposite] = topology().sides(facet);
    const double flux = flux_.outflow(side, values);
    outflow[side.cell] += flux;
    if (opposite.cell >= 0) {
      outflow[opposite.cell] -= flux;
    }
  }
  return outflow;
}

void VelocitySpace::polish(std::span<double> values) const {
  std::vector<double> outflow = outflows(values);
  const int moments = divergence_moment_count(discretisation().order());
  for (auto link = tree_.links().rbegin(); link != tree_.links().rend(); ++link) {
    for (int a = 0; a < moments; ++a) {
      values[first_divergence_moment(link->cell) + a] = 0;
    }
    if (link->index >= 0) {
      flux_.add_outflow(*link, -outflow[link->cell], values);
      if (const int parent = topology().opposite(*link).cell; parent >= 0) {
        outflow[parent] += outflow[link->cell];
      }
    }
  }
}

double VelocitySpace::divergence_squared(std::span<const double> values) const {
  const std::vector<double> outflow = outflows(values);
  double sum = 0;
  for (const auto [cell, index] : tree_.links()) {
    sum += outflow[cell] * outflow[cell] / geometry().volume(cell);
    for (int a = 0; a < divergence_moment_count(discretisation().order()); ++a) {
      sum += std::pow(values[first_divergence_moment(cell) + a], 2) * geometry().volume(cell) /
             geometry().area(cell);
    }
  }
  return sum;
}

Subspace VelocitySpace::basis(bool with_multiplier) const {
  Subspace subspace = nodal_velocity_basis(*this, !with_multiplier);
  add_moment_rows(subspace, with_multiplier ? dofs().moments()
                                            : rotational_moment_count(discretisation().order()));
  free_motions_.pin(dofs().first(), subspace);
  return subspace;
}

void VelocitySpace::add_moments(const Shape& shape, const PointValues& function, int first,
                                double* moments) const {
  for (int q = 0; q < shape.rule.size(); ++q) {
    const Point velocity{function[0][first + q], function[1][first + q]};
    const double share = cross(velocity, shape.rule.points[q] - shape.centre) /
                         std::sqrt(shape.area) * area_share(shape, q);
    for (int a = 0; a < rotational_moment_count(discretisation().order()); ++a) {
      moments[a] += share * shape.rule.basis.by_point[q][a];
    }
  }
}

} // namespace thermovem
