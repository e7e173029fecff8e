#include "spaces/constraints.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace thermovem {

Constraints::Constraints(const Discretisation& discretisation, int field)
    : field_(field), edges_(discretisation.mesh().edges.size(), Kind::natural),
      vertices_(discretisation.mesh().vertices.size(), Kind::natural) {
  const Model& model = discretisation.model();
  const Physics& physics = model.physics()[model.fields()[field].physics];
  const auto place = std::ranges::find(physics.fields, field) - physics.fields.begin();
  for (const BoundaryPart& part : physics.boundary) {
    const Condition& condition = part.conditions[place];
    for (const int edge : part.edges) {
      sides_.push_back(
          {edge, discretisation.domain().inner_cell(edge, physics.active), &condition, &part});
      edges_[edge] = condition.kind;
      for (const int vertex : discretisation.mesh().edges[edge].vertices) {
        if (condition.kind == Kind::fixed) {
          vertices_[vertex] = Kind::fixed;
        }
      }
    }
  }
  std::ranges::stable_sort(sides_, {}, [](const Side& side) { return side.condition->rank; });
  classify_slip_vertices(discretisation.domain());
}

/// Stopping the flow at every vertex of a polygon that stands for a curve would turn slip into no
/// slip, so a gentle bend lets it pass.
void Constraints::classify_slip_vertices(const Domain& domain) {
  const double gentle = std::cos(35 * std::numbers::pi / 180);
  std::map<int, std::vector<const Side*>> walls;
  for (const Side& side : sides_) {
    for (const int vertex : domain.mesh.edges[side.edge].vertices) {
      if (side.condition->kind == Kind::slip && vertices_[vertex] != Kind::fixed) {
        walls[vertex].push_back(&side);
      }
    }
  }
  for (const auto& [vertex, meeting] : walls) {
    const Point first = domain.normal(meeting.front()->edge, meeting.front()->cell);
    const Point second = domain.normal(meeting.back()->edge, meeting.back()->cell);
    if (meeting.size() > 2 || dot(first, second) < gentle) {
      vertices_[vertex] = Kind::fixed;
      continue;
    }
    // The normal of the circle through the three vertices.
    const Point normal = length(domain.along(meeting.back()->edge)) * first +
                         length(domain.along(meeting.front()->edge)) * second;
    vertices_[vertex] = Kind::slip;
    tangents_[vertex] = (1 / length(normal)) * Point{-normal.y, normal.x};
  }
}

} // namespace thermovem
