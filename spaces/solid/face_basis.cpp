#include "spaces/solid/face_basis.hpp"

#include "spaces/flow/velocity_space.hpp"
#include "spaces/sparse_rows.hpp"

#include <algorithm>
#include <map>

namespace thermovem {
namespace {

class FaceRows {
public:
  explicit FaceRows(const VelocitySpace& space)
      : space_(space), first_(space.dofs().first()),
        first_unknowns_((space.dofs().values_end() - first_) / 3) {
    subspace_.field = space.index();
  }

  Subspace build() {
    const Topology& topology = space_.topology();
    std::vector<char> is_face(first_unknowns_.size());
    for (const int facet : space_.facets()) {
      is_face[(space_.flux().mean_node(facet) - first_) / 3] = 1;
    }
    for (int point = 0; point < std::ssize(is_face); ++point) {
      first_unknowns_[point] = subspace_.count;
      if (const int node = first_ + 3 * point; is_face[point] == 0) {
        int row = node - first_;
        for (const Position direction : directions_of(node)) {
          add_terms(node, direction, subspace_.add_shared(row++));
        }
      }
    }
    for (const int facet : space_.facets()) {
      if (space_.condition_on(facet) != Condition::Kind::fixed) {
        add_face(topology.sides(facet)[0], space_.condition_on(facet) == Condition::Kind::slip);
      }
    }
    for (const FaceTie& tie : space_.ties()) {
      add_tie(tie);
    }
    rows_.store(space_.dofs().nodal_end() - first_, subspace_.row_start, subspace_.terms);
    return std::move(subspace_);
  }

private:
  /// Of the unknowns of a node that is a point.
  [[nodiscard]] std::span<const Position> directions_of(int node) const {
    static constexpr std::array<Position, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    if (space_.is_fixed(node)) {
      return {};
    }
    const VelocitySpace::Slide* slide = space_.slide_of(node);
    return slide != nullptr ? std::span<const Position>(*slide) : axes;
  }

  void add_terms(int node, Position velocity, int unknown) {
    for (int c = 0; c < 3; ++c) {
      rows_.add(node + c - first_, unknown, velocity[c]);
    }
  }

  void add_face(Side side, bool slips) {
    const DofMap& map = space_.dofs();
    const int mean = map.layout().first_node(space_.topology().counts(side.cell), 2, side.index);
    const Position normal = space_.geometry().normal(side);
    for (int moment = 0; moment < map.layout().nodes[2]; ++moment) {
      const int node = map.of_cell(side.cell)[3 * (mean + moment)];
      if (!slips && moment == 0) {
        subspace_.fluxes.push_back({subspace_.count,
                                    facet_of(space_.discretisation().mesh(), side),
                                    {side.cell, space_.topology().opposite(side).cell},
                                    space_.geometry().size(side)});
      }
      if (!slips) {
        add_terms(node, normal, subspace_.add_shared(node - first_));
      }
      for (int i = 0; i < 2 && space_.discretisation().order() > 1; ++i) {
        add_terms(node, tangents_of(normal)[i], subspace_.add_shared(node - first_ + 1 + i));
      }
    }
  }

  void add_tie(const FaceTie& tie) {
    for (const auto& [corner, weight] : tie.corners) {
      int unknown = first_unknowns_[(corner - first_) / 3];
      for (const Position direction : directions_of(corner)) {
        add_terms(tie.node, weight * dot(direction, tie.direction) * tie.direction, unknown++);
      }
    }
  }

  const VelocitySpace& space_;
  int first_;
  std::vector<int> first_unknowns_; ///< By node.
  SparseRows rows_;
  Subspace subspace_;
};

} // namespace

std::array<Position, 2> tangents_of(Position normal) {
  Position axis;
  axis[std::min({0, 1, 2},
                [&](int a, int b) { return std::abs(normal[a]) < std::abs(normal[b]); })] = 1;
  const Position first = unit(cross(normal, axis));
  return {first, cross(normal, first)};
}

void FaceTie::impose(std::span<double> values) const {
  double change = -dot(vector_at(values, node, 3), direction);
  for (const auto& [corner, weight] : corners) {
    change += weight * dot(vector_at(values, corner, 3), direction);
  }
  set_vector(values, node, 3, vector_at(values, node, 3) + change * direction);
}

std::vector<FaceTie> face_ties(const VelocitySpace& space) {
  const bool is_linear = space.discretisation().order() == 1;
  std::vector<FaceTie> ties;
  for (const int facet : space.facets()) {
    const bool slips = space.condition_on(facet) == Condition::Kind::slip;
    if (space.condition_on(facet) == Condition::Kind::fixed || (!slips && !is_linear)) {
      continue;
    }
    const Side side = space.topology().sides(facet)[0];
    const SideNodes nodes(space, side);
    const Matrix weights = nodes.from_corners();
    const Position normal = space.geometry().normal(side);
    const auto tie = [&](int node, Position direction, bool follows) {
      FaceTie& added = ties.emplace_back(FaceTie{nodes.dofs()[node], direction, {}});
      for (int corner = 0; follows && corner < weights.columns; ++corner) {
        added.corners.emplace_back(nodes.corner_dof(corner), weights[node][corner]);
      }
    };
    for (int node = nodes.point_count(); slips && node < nodes.size(); ++node) {
      tie(node, normal, node > nodes.point_count());
    }
    for (int i = 0; is_linear && i < 2; ++i) {
      tie(nodes.point_count(), tangents_of(normal)[i], true);
    }
  }
  return ties;
}

Subspace face_velocity_basis(const VelocitySpace& space) { return FaceRows(space).build(); }

} // namespace thermovem
