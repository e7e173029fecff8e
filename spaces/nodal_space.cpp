#include "spaces/nodal_space.hpp"

#include "framework/assembly/input_range.hpp"
#include "spaces/quadrature.hpp"

#include <algorithm>

namespace thermovem {

std::vector<std::span<const BoundarySide>> fixed_sides(const Field& field) {
  std::vector<std::span<const BoundarySide>> runs;
  for (auto first = field.boundary.begin(); first != field.boundary.end();) {
    const auto end = std::find_if(first, field.boundary.end(), [&](const BoundarySide& side) {
      return side.condition != first->condition;
    });
    if (first->condition->kind == Condition::Kind::fixed) {
      runs.emplace_back(first, end);
    }
    first = end;
  }
  return runs;
}

NodalSpace::NodalSpace(const Discretisation& discretisation, int field, int first)
    : FieldSpace(discretisation, field, first), fixed_(dofs().nodal_end() - first) {
  const Expressions& expressions = discretisation.model().expressions();
  for (const std::span<const BoundarySide> run : fixed_sides(this->field())) {
    for (const Expression value : run[0].condition->values) {
      depends_on_state_ = depends_on_state_ || !expressions.node(value).stateless;
      depends_on_model_ = depends_on_model_ || !expressions.constant_value(value);
    }
    for (const BoundarySide& fixed : run) {
      for (int number = 0; number <= degree(); ++number) {
        fix(node(fixed.side, number));
      }
    }
  }
}

void NodalSpace::fix(int node) {
  for (int dof = node; dof < node + dofs().components() && !is_fixed(dof); ++dof) {
    fixed_[dof - dofs().first()] = 1;
    prescribed_.emplace_back(dof, 0);
  }
}

int NodalSpace::free_count() const {
  return dofs().end() - dofs().first() - static_cast<int>(prescribed_.size());
}

PointValues NodalSpace::data(const Condition& condition, const State& state,
                             std::span<const CellPoint> points) const {
  const Sampler& sampler =
      samplers_.try_emplace(&condition, discretisation(), condition.values, Sampler::Ranges::refuse)
          .first->second;
  PointValues values = sampler.anywhere(state, points);
  require_valid({{}, false, condition.source, nullptr}, values, points);
  return values;
}

void NodalSpace::update_boundary(const State& state) {
  const int revision = discretisation().model().revision();
  if (revision_ >= 0 && !depends_on_state_ && (revision == revision_ || !depends_on_model_)) {
    return;
  }
  std::vector<double> values(dofs().nodal_end());
  for (const std::span<const BoundarySide> run : fixed_sides(field())) {
    std::vector<CellPoint> points;
    std::vector<int> nodes;
    for (const BoundarySide& fixed : run) {
      for (int number = 0; number <= degree(); ++number) {
        points.push_back(geometry().point(fixed.side, lobatto_rule(degree() + 1).points[number]));
        nodes.push_back(node(fixed.side, number));
      }
    }
    const PointValues given = data(*run[0].condition, state, points);
    for (std::size_t point = 0; point < points.size(); ++point) {
      for (int component = 0; component < dofs().components(); ++component) {
        values[nodes[point] + component] = given[component][point];
      }
    }
  }
  adjust_data(state, values);
  for (auto& [dof, value] : prescribed_) {
    value = values[dof];
  }
  revision_ = revision;
}

void NodalSpace::impose(std::span<double> values) const {
  for (const auto& [dof, value] : prescribed_) {
    values[dof] = value;
  }
}

Subspace NodalSpace::basis(bool /*with_multiplier*/) const {
  Subspace subspace;
  subspace.field = index();
  for (const char fixed : fixed_) {
    add_plain_rows(subspace, 1, fixed == 0);
  }
  add_moment_rows(subspace, dofs().moments());
  return subspace;
}

void NodalSpace::set_constant(double level, std::span<double> values) const {
  const DofMap& map = dofs();
  for (int dof = map.first(); dof < map.end(); ++dof) {
    values[dof] = dof < map.nodal_end() || (dof - map.nodal_end()) % map.moments() == 0 ? level : 0;
  }
}

} // namespace thermovem
