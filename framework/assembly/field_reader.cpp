#include "framework/assembly/field_reader.hpp"

#include <algorithm>

namespace thermovem {
namespace {

LocalState::Vector vector_of(Variable variable) {
  if (variable.kind == Variable::Kind::variation) {
    return LocalState::variation;
  }
  return variable.derivative == Derivative::rate ? LocalState::rates : LocalState::values;
}

} // namespace

Slot::Slot(const Discretisation& discretisation, Variable variable)
    : field_(variable.index), component_(variable.component),
      projected_count_(discretisation.space(field_).layout().size()),
      is_beyond_(variable.derivative == Derivative::beyond) {
  const ProjectionLayout& layout = discretisation.space(field_).layout();
  const auto [first_axis, second_axis] = axes_of(variable.derivative);
  if (first_axis >= 0 && layout.gradient_count > 0) {
    // Second derivatives are those of the projected gradient.
    first_ = layout.gradient(component_, first_axis);
    count_ = layout.gradient_count;
    axis_ = second_axis;
    return;
  }
  if (second_axis >= 0) {
    throw InputError("a formula needs a second derivative of " + discretisation.field(field_).name +
                     ", which has first derivatives only");
  }
  first_ = layout.value(component_);
  const bool is_mean = variable.derivative == Derivative::mean;
  count_ = is_mean ? 1 : layout.value_count;
  axis_ = first_axis;
  trace_ = is_mean ? -1 : layout.trace;
}

FieldReader::FieldReader(const Discretisation& discretisation,
                         std::span<const Program::Leaf> leaves)
    : discretisation_(&discretisation) {
  for (const Program::Leaf& leaf : leaves) {
    if (!leaf.variable.is_state()) {
      geometry_.push_back(leaf);
      continue;
    }
    const Target target{Slot(discretisation, leaf.variable), vector_of(leaf.variable), leaf.row};
    auto source = std::ranges::find(sources_, leaf.variable.index, &Source::field);
    if (source == sources_.end()) {
      source = sources_.insert(source, {.field = leaf.variable.index, .by_table = {}});
    }
    source->vectors |= LocalState::only(target.vector);
    source->has_only_traces = source->has_only_traces && target.slot.has_trace();
    const auto same = std::ranges::find_if(source->by_table, [&](const std::vector<Target>& known) {
      return known[0].slot.shares_table(target.slot);
    });
    (same != source->by_table.end() ? *same : source->by_table.emplace_back()).push_back(target);
  }
  combinations_.resize(leaves.size());
}

void FieldReader::read(const Patch& patch, LocalState& state, Program::Registers rows, int first) {
  for (const Program::Leaf& leaf : geometry_) {
    read_geometry(patch, leaf.variable, rows[leaf.row] + first);
  }
  const Rule& rule = *patch.rule;
  for (const Source& source : sources_) {
    const LocalState::Vectors vectors = discretisation_->dofs(source.field).has_cell(patch.cell)
                                            ? source.vectors & state.present()
                                            : 0;
    const View coefficients =
        vectors != 0 ? coefficients_of(source, patch, state, vectors) : View();
    for (const std::vector<Target>& targets : source.by_table) {
      std::size_t count = 0;
      for (const auto& [slot, vector, row] : targets) {
        if ((vectors & LocalState::only(vector)) != 0) {
          combinations_[count++] = {coefficients[vector] + slot.first(rule), rows[row] + first};
        } else {
          std::fill_n(rows[row] + first, rule.size(), 0.0);
        }
      }
      if (count > 0) {
        combine_rows({combinations_.data(), count}, targets[0].slot.by_function(rule));
      }
    }
  }
}

View FieldReader::coefficients_of(const Source& source, const Patch& patch, LocalState& state,
                                  LocalState::Vectors vectors) const {
  const Rule& rule = *patch.rule;
  if (!rule.on_facets()) {
    return state.projected(source.field, patch.cell, vectors).coefficients;
  }
  const LocalState::Part& part = source.has_only_traces
                                     ? state.gathered(source.field, patch.cell, vectors)
                                     : state.projected(source.field, patch.cell, vectors);
  const Space& space = discretisation_->space(source.field);
  for (int vector = 0; space.layout().trace >= 0 && vector < LocalState::vector_count; ++vector) {
    if ((vectors & LocalState::only(vector)) != 0) {
      double* coefficients = part.coefficients[vector];
      for_each_trace_value(space.layout(), rule,
                           [&](int to, int from) { coefficients[to] = part.dofs[vector][from]; });
      for_each_ghost_value(space, patch, [&](int to, int from) {
        coefficients[to] = state.whole(vector)[space.dofs().with_ghosts(patch.cell)[from]];
      });
    }
  }
  return part.coefficients;
}

void FieldReader::read_geometry(const Patch& patch, Variable variable, double* row) const {
  const Rule& rule = *patch.rule;
  const int component = variable.component;
  const auto along = std::array{&Position::x, &Position::y, &Position::z}[component % 3];
  if (variable.kind == Variable::Kind::position) {
    const double origin = discretisation_->geometry().origin(patch.cell)[component];
    for (int i = 0; i < rule.size(); ++i) {
      row[i] = origin + rule.points[i].*along;
    }
  } else if (variable.kind == Variable::Kind::normal) {
    for (int i = 0; i < rule.size(); ++i) {
      row[i] = rule.on_facets() ? rule.normals[i].*along : 0;
    }
  } else if (variable.kind == Variable::Kind::metric) {
    const Shape& shape = discretisation_->shape(patch.cell);
    std::fill_n(row, rule.size(),
                shape.metric[component / shape.dimension][component % shape.dimension]);
  } else {
    const std::vector<int>& cells = discretisation_->model().region_cells(variable.index);
    std::fill_n(row, rule.size(), std::ranges::binary_search(cells, patch.cell) ? 1 : 0);
  }
}

} // namespace thermovem
