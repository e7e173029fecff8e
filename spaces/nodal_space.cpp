#include "spaces/nodal_space.hpp"

#include "framework/assembly/input_range.hpp"
#include "framework/support/team.hpp"
#include "spaces/quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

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
    std::vector<BoundarySide> held;
    std::ranges::copy_if(run, std::back_inserter(held),
                         [&](const BoundarySide& fixed) { return dofs().holds(fixed.side.cell); });
    for (const BoundarySide& fixed : held) {
      const SideNodes nodes(*this, fixed.side);
      for (const int node : nodes.dofs()) {
        fix(node);
      }
    }
    if (!held.empty()) {
      held_fixed_sides_.push_back(std::move(held));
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
    if (owns(dof)) {
      prescribed_.emplace_back(dof, 0);
    }
  }
}

int NodalSpace::free_count() const {
  return whole_size() -
         static_cast<int>(sum_over(halo().team(), static_cast<double>(prescribed_.size())));
}

PointValues NodalSpace::data(const Condition& condition, const State& state,
                             std::span<const Location> points) const {
  const Sampler& sampler =
      samplers_.try_emplace(&condition, discretisation(), condition.values, Sampler::Ranges::refuse)
          .first->second;
  PointValues values = sampler.at(state, points);
  require_valid({{}, false, condition.source, nullptr}, values, points, geometry().dimension());
  return values;
}

void NodalSpace::read_data(std::span<const BoundarySide> run, const State& state,
                           std::span<double> values, std::map<int, Jump>& meetings) const {
  struct Sampled {
    SideNodes nodes;
    int count;
    std::vector<SideNodes::Ridge> ridges;
  };
  std::vector<Sampled> sides;
  std::vector<Location> points;
  for (const BoundarySide& fixed : run) {
    Sampled& own = sides.emplace_back(Sampled{{*this, fixed.side}, 0, {}});
    own.count = own.nodes.add_samples(points);
    own.ridges = own.nodes.ridges();
    for (const SideNodes::Ridge& ridge : own.ridges) {
      for (const Position position : ridge.beside) {
        points.push_back({fixed.side.cell, fixed.side.index, position});
      }
    }
  }
  const PointValues given = data(*run[0].condition, state, points);
  std::size_t point = 0;
  std::vector<double> at_nodes;
  for (std::size_t i = 0; i < run.size(); ++i) {
    const auto& [nodes, count, ridges] = sides[i];
    at_nodes.resize(nodes.size());
    for (int component = 0; component < dofs().components(); ++component) {
      nodes.interpolate(&given[component][point], at_nodes.data());
      for (int node = 0; node < nodes.size(); ++node) {
        values[nodes.dofs()[node] + component] = at_nodes[node];
      }
    }
    point += count;
    for (const SideNodes::Ridge& ridge : ridges) {
      Jump& meeting = meetings[ridge.entity];
      Jump::Half& half = meeting.halves[meeting.nodes.empty() ? 0 : 1];
      half = {run[i].side, {}};
      for (const std::vector<double>& component : given) {
        std::copy_n(&component[point], ridge.nodes.size(), std::back_inserter(half.values));
      }
      point += ridge.nodes.size();
      meeting.nodes.clear();
      for (const int node : ridge.nodes) {
        meeting.nodes.push_back(nodes.dofs()[node]);
      }
      meeting.place = 0.5 * (nodes.position(ridge.nodes[0]) + nodes.position(ridge.nodes.back()));
      meeting.extent = ridge.extent;
    }
  }
}

void NodalSpace::update_boundary(const State& state) {
  const int revision = discretisation().model().revision();
  if (revision_ >= 0 && !depends_on_state_ && (revision == revision_ || !depends_on_model_)) {
    return;
  }
  std::vector<double> values(dofs().nodal_end());
  std::map<int, Jump> meetings;
  halo().team().together([&] {
    for (const std::vector<BoundarySide>& run : held_fixed_sides_) {
      read_data(run, state, values, meetings);
    }
  });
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
  for (const auto& [ridge, meeting] : meetings) {
    for (const Jump::Half& half : meeting.halves) {
      for (const double value : half.values) {
        lowest = std::min(lowest, value);
        highest = std::max(highest, value);
      }
    }
  }
  lowest = -max_over(halo().team(), -lowest);
  highest = max_over(halo().team(), highest);
  // Continuous data change by less next to a ridge, even where they go as a square root.
  constexpr double of_range = 1e-2;
  constexpr double of_level = 1e-10; // Uniform data differ by their round-off.
  jumps_.clear();
  for (const auto& [ridge, meeting] : meetings) {
    if (meeting.size() > of_range * (highest - lowest) + of_level * std::abs(highest)) {
      jumps_.push_back(meeting);
    }
  }
}

void NodalSpace::impose(std::span<double> values) const {
  for (const auto& [dof, value] : prescribed_) {
    values[dof] = value;
  }
  spread(values);
}

Subspace NodalSpace::basis(bool /*with_multiplier*/) const {
  Subspace subspace;
  subspace.field = index();
  for (const char fixed : fixed_) {
    if (fixed == 0) {
      subspace.terms.push_back({subspace.add_shared(subspace.rows()), 1});
    }
    subspace.end_row();
  }
  add_moment_rows(subspace, dofs().moments());
  return subspace;
}

void NodalSpace::set_constant(double level, std::span<double> values) const {
  const DofMap& map = dofs();
  for (int dof = map.first(); dof < map.end(); ++dof) {
    const bool is_cell_mean =
        dof >= map.nodal_end() && (dof - map.nodal_end()) % map.moments() == 0;
    values[dof] = dof < map.values_end() || is_cell_mean ? level : 0;
  }
}

} // namespace thermovem
