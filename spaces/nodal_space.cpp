#include "spaces/nodal_space.hpp"

#include "framework/assembly/input_range.hpp"
#include "spaces/quadrature.hpp"

#include <algorithm>
#include <cmath>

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
  for (const std::span<const BoundarySide> run : fixed_sides(this->field())) {
    depend_on(run[0].condition->values);
    for (const BoundarySide& fixed : run) {
      for (int number = 0; number <= degree(); ++number) {
        fix(node(fixed.side, number));
      }
    }
  }
}

void NodalSpace::depend_on(std::span<const Expression> expressions) {
  const Expressions& graph = discretisation().model().expressions();
  for (const Expression value : expressions) {
    depends_on_state_ = depends_on_state_ || !graph.node(value).stateless;
    depends_on_model_ = depends_on_model_ || !graph.constant_value(value);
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
  // The nodes, and then a point next to each end: clear of the round-off of a vertex's position.
  constexpr double beside = 1e-7;
  std::vector<double> places = lobatto_rule(degree() + 1).points;
  places.insert(places.end(), {beside, 1 - beside});
  std::map<int, Jump> meetings;
  for (const std::span<const BoundarySide> run : fixed_sides(field())) {
    std::vector<CellPoint> points;
    for (const BoundarySide& fixed : run) {
      for (const double s : places) {
        points.push_back(geometry().point(fixed.side, s));
      }
    }
    const PointValues given = data(*run[0].condition, state, points);
    for (std::size_t i = 0; i < run.size(); ++i) {
      for (int component = 0; component < dofs().components(); ++component) {
        const double* own = &given[component][i * places.size()];
        for (int number = 0; number <= degree(); ++number) {
          values[node(run[i].side, number) + component] = own[number];
        }
        for (const int end : {0, 1}) {
          Jump::Half& half = meetings[node(run[i].side, end * degree())].halves[end];
          half.side = run[i].side;
          half.values.push_back(own[degree() + 1 + end]);
        }
      }
    }
  }
  keep_jumps(meetings);
  adjust_data(state, values);
  for (auto& [dof, value] : prescribed_) {
    value = values[dof];
  }
  revision_ = revision;
}

double NodalSpace::Jump::size() const {
  double largest = 0;
  for (std::size_t c = 0; c < std::min(halves[0].values.size(), halves[1].values.size()); ++c) {
    largest = std::max(largest, std::abs(halves[0].values[c] - halves[1].values[c]));
  }
  return largest;
}

void NodalSpace::keep_jumps(const std::map<int, Jump>& meetings) {
  double lowest = INFINITY;
  double highest = -lowest;
  for (const auto& [vertex, meeting] : meetings) {
    for (const Jump::Half& half : meeting.halves) {
      for (const double value : half.values) {
        lowest = std::min(lowest, value);
        highest = std::max(highest, value);
      }
    }
  }
  // Continuous data change by less next to a vertex, even where they go as a square root.
  constexpr double of_range = 1e-2;
  constexpr double of_level = 1e-10; // Uniform data differ by their round-off.
  jumps_.clear();
  for (const auto& [vertex, meeting] : meetings) {
    if (meeting.size() > of_range * (highest - lowest) + of_level * std::abs(highest)) {
      jumps_.emplace_back(meeting).node = vertex;
    }
  }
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
