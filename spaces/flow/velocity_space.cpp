#include "spaces/flow/velocity_space.hpp"

#include "framework/support/team.hpp"
#include "spaces/flow/edge_basis.hpp"
#include "spaces/flow/prescribed_flow.hpp"
#include "spaces/flow/velocity_basis.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace thermovem {

namespace {

/// A slip wall where it touches a node.
struct Wall {
  Position normal;
  double size;
  bool is_axis;
};

/// The directions that the walls leave to a node; none if it is fixed.
///
/// Stopping the flow at every vertex of a polygon that stands for a curve would turn slip into no
/// slip, so a gentle bend lets it pass. Along a sharp crease between two walls it may pass too.
VelocitySpace::Slide slide_along(std::span<const Wall> walls, int dimension) {
  // A circle of twelve sides bends by less, and a chamfer by more.
  constexpr double gentle = 35 * std::numbers::pi / 180;
  std::vector<Position> normals; // Of the smooth surfaces that meet here.
  for (const Wall& wall : walls) {
    if (wall.is_axis != walls[0].is_axis) {
      return {};
    }
    const auto same = std::ranges::find_if(normals, [&](Position normal) {
      return dot(unit(normal), wall.normal) >= std::cos(gentle);
    });
    // With these weights it is the normal of the circle through three vertices.
    Position& sum = same == normals.end() ? normals.emplace_back() : *same;
    sum = sum + (1 / wall.size) * wall.normal;
  }
  const Position first = unit(normals[0]);
  if (normals.size() == 1) {
    const std::array<Position, 2> tangents = tangents_of(first);
    return dimension == 2 ? std::vector{Position(-first.y, first.x, 0)}
                          : std::vector{tangents[0], tangents[1]};
  }
  const Position crease = cross(first, unit(normals[1]));
  const auto blocks = [&](Position normal) {
    return std::abs(dot(unit(normal), unit(crease))) > std::sin(gentle / 2);
  };
  // The two faces of a thin wall have no crease.
  if (dimension == 2 || length(crease) < std::sin(gentle / 2) ||
      std::ranges::any_of(normals, blocks)) {
    return {};
  }
  return {unit(crease)};
}

} // namespace

VelocitySpace::VelocitySpace(const Discretisation& discretisation, int field, int first)
    : NodalSpace(discretisation, field, first), facets_(held_facets()), flux_(*this), tree_(*this),
      conditions_(topology().facet_count(), Condition::Kind::natural),
      rotational_count_(
          rotational_moment_count(discretisation.order(), discretisation.dimension())) {
  for (const BoundarySide& boundary : this->field().boundary) {
    conditions_[topology().facet(boundary.side)] = boundary.condition->kind;
  }
  find_sliding_nodes();
  if (discretisation.dimension() == 3) {
    ties_ = face_ties(*this);
  }
}

void VelocitySpace::find_sliding_nodes() {
  const AnyMesh& mesh = discretisation().mesh();
  std::map<int, std::vector<Wall>> walls;
  for (const auto& [side, condition, part] : field().boundary) {
    if (condition->kind != Condition::Kind::slip || !dofs().holds(side.cell)) {
      continue;
    }
    const SideNodes nodes(*this, side);
    for (const SideNodes::Ridge& ridge : nodes.ridges()) {
      for (const int node : ridge.nodes) {
        if (const int dof = nodes.dofs()[node]; !is_fixed(dof)) {
          walls[dof].push_back(
              {ridge.normal, geometry().size(side), mesh.is_on_axis(facet_of(mesh, side))});
        }
      }
    }
  }
  for (const auto& [node, meeting] : walls) {
    if (Slide slide = slide_along(meeting, mesh.dimension()); slide.empty()) {
      fix(node);
    } else {
      slides_[node] = std::move(slide);
    }
  }
}

const VelocitySpace::Slide* VelocitySpace::slide_of(int node) const {
  const auto found = slides_.find(node);
  return found == slides_.end() ? nullptr : &found->second;
}

int VelocitySpace::free_count() const {
  auto bound = static_cast<double>(
      std::ranges::count_if(ties_, [&](const FaceTie& tie) { return owns(tie.node); }));
  for (const auto& [node, slide] : slides_) {
    bound += owns(node) ? dofs().components() - static_cast<int>(slide.size()) : 0;
  }
  int free = NodalSpace::free_count();
  free -= static_cast<int>(sum_over(halo().team(), bound));
  if (geometry().dimension() == 3) {
    return free;
  }
  const auto count = [&](Condition::Kind kind) {
    return static_cast<int>(std::ranges::count(conditions_, kind));
  };
  const int slip_edges = count(Condition::Kind::slip);
  const int tied_tangents =
      discretisation().order() == 1 ? slip_edges + count(Condition::Kind::natural) : 0;
  return free - slip_edges * (degree() - 1) - tied_tangents;
}

void VelocitySpace::adjust_data(const State& state, std::span<double> values) {
  give_prescribed_flows(*this, state, values);
}

void VelocitySpace::impose(std::span<double> values) const {
  NodalSpace::impose(values);
  const int dimension = dofs().components();
  for (const auto& [node, slide] : slides_) {
    Position kept;
    for (const Position direction : slide) {
      kept = kept + dot(vector_at(values, node, dimension), direction) * direction;
    }
    set_vector(values, node, dimension, kept);
  }
  for (const FaceTie& tie : ties_) {
    tie.impose(values);
  }
  EdgeBasis edge(*this, flux_);
  for (const int facet : dimension == 2 ? facets_ : std::span<const int>()) {
    if (const bool slips = conditions_[facet] == Condition::Kind::slip;
        slips || discretisation().order() == 1) {
      edge.set_side(topology().sides(facet)[0], slips);
      edge.project(values);
    }
  }
  spread(values); // Only the owner of a node surely knows all the walls that meet there.
  polish(values);
  fix_gauge(values);
}

std::vector<double> VelocitySpace::outflows(std::span<const double> values) const {
  std::vector<double> outflow(tree_.links().size());
  for (const int facet : facets_) {
    const auto [side, opposite] = topology().sides(facet);
    const double flux = flux_.outflow(side, values);
    if (const int place = tree_.place_of(side.cell); place >= 0) {
      outflow[place] += flux;
    }
    if (const int place = tree_.place_of(opposite.cell); place >= 0) {
      outflow[place] -= flux;
    }
  }
  return outflow;
}

void VelocitySpace::polish(std::span<double> values) const {
  std::vector<double> outflow = outflows(values);
  tree_.forest().sum_from_leaves(outflow);
  for (const int cell : discretisation().domain().held_cells) {
    for (int a = 0; dofs().has_cell(cell) && a < dofs().moments() - rotational_count_; ++a) {
      values[first_divergence_moment(cell) + a] = 0;
    }
  }
  add_up(values, [&](std::span<double> changed) {
    for (std::size_t i = 0; i < outflow.size(); ++i) {
      if (const Side link = tree_.links()[i]; link.index >= 0) {
        flux_.add_outflow(link, -outflow[i], changed);
      }
    }
  });
}

double VelocitySpace::divergence_squared(std::span<const double> values) const {
  const std::vector<double> outflow = outflows(values);
  double sum = 0;
  for (const auto [cell, index] : tree_.links()) {
    sum += std::pow(outflow[tree_.place_of(cell)], 2) / geometry().volume(cell);
    for (int a = 0; a < dofs().moments() - rotational_count_; ++a) {
      sum += std::pow(values[first_divergence_moment(cell) + a] / geometry().width(cell), 2) *
             geometry().volume(cell);
    }
  }
  return sum_over(halo().team(), sum);
}

Subspace VelocitySpace::basis(bool with_multiplier) const {
  Subspace subspace = geometry().dimension() == 3 ? face_velocity_basis(*this)
                                                  : nodal_velocity_basis(*this, !with_multiplier);
  add_moment_rows(subspace, with_multiplier ? dofs().moments() : rotational_count_);
  free_motions_.pin(*this, subspace);
  return subspace;
}

void VelocitySpace::add_moments(const Shape& shape, const PointValues& function, int first,
                                double* moments) const {
  if (shape.dimension == 3) {
    const View fields = shape.elements[velocity_element].moment_fields;
    Matrix lowest(3, fields.columns / 3);
    for (int q = 0; q < shape.rule.size(); ++q) {
      for (int c = 0; c < 3; ++c) {
        add(measure_share(shape, q) * function[c][first + q],
            shape.rule.basis.by_point.row_range(q, 1).column_range(0, lowest.columns),
            lowest.row_range(c, 1));
      }
    }
    add_product(1, fields, lowest.data, moments);
    return;
  }
  for (int q = 0; q < shape.rule.size(); ++q) {
    const Position velocity = vector_at(function, first + q);
    const double share = cross(velocity, shape.rule.points[q] - shape.centre).z /
                         std::sqrt(shape.measure) * measure_share(shape, q);
    for (int a = 0; a < rotational_count_; ++a) {
      moments[a] += share * shape.rule.basis.by_point[q][a];
    }
  }
}

} // namespace thermovem
