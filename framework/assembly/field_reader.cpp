#include "framework/assembly/field_reader.hpp"

#include "framework/dense/matrix_vector.hpp"

#include <algorithm>

namespace thermovem {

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
    Vector vector = leaf.variable.derivative == Derivative::rate ? Vector::rates : Vector::values;
    if (leaf.variable.kind == Variable::Kind::variation) {
      vector = Vector::variation;
    }
    auto source = std::ranges::find_if(sources_, [&](const Source& known) {
      return known.field == leaf.variable.index && known.vector == vector;
    });
    if (source == sources_.end()) {
      source = sources_.insert(source, {leaf.variable.index, vector, {}});
    }
    source->slots.emplace_back(Slot(discretisation, leaf.variable), leaf.row);
  }
}

void FieldReader::read(const Patch& patch, const State& state, std::span<const double> variation,
                       Program::Registers rows, int first) {
  for (const Program::Leaf& leaf : geometry_) {
    read_geometry(patch, leaf.variable, rows[leaf.row] + first);
  }
  const std::array vectors{state.values, state.rates, variation};
  for (const Source& source : sources_) {
    const DofMap& map = discretisation_->dofs(source.field);
    const std::span<const double> vector = vectors[static_cast<int>(source.vector)];
    if (vector.empty() || !map.has_cell(patch.cell)) {
      for (const auto& [slot, row] : source.slots) {
        std::fill_n(rows[row] + first, patch.rule->size(), 0.0);
      }
      continue;
    }
    const double* coefficients = project(patch, source, vector);
    for (const auto& [slot, row] : source.slots) {
      combine_rows(coefficients + slot.first(*patch.rule), slot.by_function(*patch.rule),
                   rows[row] + first);
    }
  }
}

const double* FieldReader::project(const Patch& patch, const Source& source,
                                   std::span<const double> vector) {
  const Space& space = discretisation_->space(source.field);
  if (space.layout().element < 0) {
    return &vector[space.dofs().first_moment(patch.cell)];
  }
  const Rule& rule = *patch.rule;
  const double* dofs = gather(vector, space.dofs().of_cell(patch.cell), dofs_);
  coefficients_.resize(1, coefficient_count(space.layout(), rule));
  if (!std::ranges::all_of(source.slots, [&](auto& slot) { return slot.first.on_trace(rule); })) {
    combine_rows(dofs, discretisation_->element(source.field, patch.cell).projections,
                 coefficients_.data);
  }
  for_each_trace_value(space.layout(), rule,
                       [&](int to, int from) { coefficients_.data[to] = dofs[from]; });
  for_each_ghost_value(space, patch, [&](int to, int from) {
    coefficients_.data[to] = vector[space.dofs().with_ghosts(patch.cell)[from]];
  });
  return coefficients_.data;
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
