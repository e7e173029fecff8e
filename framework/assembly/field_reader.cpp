#include "framework/assembly/field_reader.hpp"

#include "framework/dense/matrix_vector.hpp"

namespace thermovem {

Slot::Slot(const Discretisation& discretisation, Variable variable) : field_(variable.index) {
  using enum Derivative;
  const Derivative derivative = variable.derivative == rate ? value : variable.derivative;
  const Field& field = discretisation.model().fields()[field_];
  if (!field.is_primary()) {
    if (derivative >= xx) {
      throw InputError("a formula needs a second derivative of " + field.name +
                       ", which has first derivatives only");
    }
    count_ = discretisation.dofs(field_).moments();
    slope_ = static_cast<int>(derivative) - static_cast<int>(x);
    return;
  }
  const int order = discretisation.order();
  first_ = variable.component * coefficients_per_component(order);
  continuous_ = derivative == value;
  count_ = polynomial_count(continuous_ ? order : order - 1);
  if (!continuous_) {
    // Second derivatives are those of the projected gradient.
    first_ += polynomial_count(order) + (derivative == y || derivative == yy ? count_ : 0);
    if (derivative >= xx) {
      slope_ = derivative == xx ? 0 : 1;
    }
  }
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
    const double* coefficients = project(patch, map, vector);
    for (const auto& [slot, row] : source.slots) {
      combine_rows(coefficients + slot.first(), slot.by_function(*patch.rule), rows[row] + first);
    }
  }
}

const double* FieldReader::project(const Patch& patch, const DofMap& map,
                                   std::span<const double> vector) {
  if (map.components() == 0) {
    return &vector[map.first_moment(patch.cell)];
  }
  const Shape& shape = discretisation_->shape(patch.cell);
  const View projections = element_of(shape, map).projections;
  const double* dofs = gather(vector, map.of_cell(patch.cell), dofs_);
  coefficients_.resize(1, projections.columns);
  combine_rows(dofs, projections, coefficients_.data);
  if (patch.rule->side >= 0) {
    for_each_trace_value(shape, patch.rule->side, discretisation_->order(), map.components(),
                         [&](int to, int from) { coefficients_.data[to] = dofs[from]; });
  }
  return coefficients_.data;
}

void FieldReader::read_geometry(const Patch& patch, Variable variable, double* row) const {
  const Rule& rule = *patch.rule;
  const auto entry = [](Point point, int axis) { return axis == 0 ? point.x : point.y; };
  double constant = 0;
  if (variable.kind == Variable::Kind::position) {
    const Point origin = discretisation_->domain().origin(patch.cell);
    for (int i = 0; i < rule.size(); ++i) {
      row[i] = entry(origin + rule.points[i], variable.component);
    }
    return;
  }
  if (variable.kind == Variable::Kind::normal) {
    constant = rule.side >= 0 ? entry(rule.normal, variable.component) : 0;
  } else if (variable.kind == Variable::Kind::metric) {
    // The whitened cell is 2 wide and has k node spacings across.
    const double spacings = 0.5 * discretisation_->order();
    for (const Point axis : discretisation_->shape(patch.cell).whitening) {
      constant += spacings * spacings * entry(axis, variable.component / dimension) *
                  entry(axis, variable.component % dimension);
    }
  } else {
    const std::vector<int>& cells = discretisation_->model().region_cells(variable.index);
    constant = std::ranges::binary_search(cells, patch.cell) ? 1 : 0;
  }
  std::fill_n(row, rule.size(), constant);
}

} // namespace thermovem
