#include "framework/assembly/cell_terms.hpp"

#include "framework/dense/matrix_vector.hpp"

#include <numeric>

namespace thermovem {
namespace {

/// The part of a field; the number of parts if it has none.
std::size_t part_of(const CellSpace& space, int field) {
  return std::ranges::find(space.parts, field, &CellSpace::Part::field) - space.parts.begin();
}

/// Where the coefficients of d(component)/d(its own axis) begin. Their sum is the divergence.
int divergence_term(int order, int component) {
  return component * (coefficients_per_component(order) + polynomial_count(order - 1)) +
         polynomial_count(order);
}

} // namespace

CellTerms::CellTerms(const Discretisation& discretisation) : discretisation_(discretisation) {
  const std::vector<Field>& fields = discretisation.model().fields();
  for (int index = 0; index < std::ssize(fields); ++index) {
    std::vector<TestSlot>& slots = test_slots_.emplace_back();
    for (int c = 0; fields[index].is_primary() && c < fields[index].components(); ++c) {
      for (const Derivative derivative : {Derivative::value, Derivative::x, Derivative::y}) {
        slots.push_back({Slot(discretisation, {Variable::Kind::field, index, c, derivative}),
                         result_row(fields[index], c, static_cast<int>(derivative))});
      }
    }
  }
}

/// The stabilisation has a term for each node, so the mass of the cell is shared among them.
double CellTerms::area_per_node(const Patch& patch) const {
  const Shape& shape = discretisation_.shape(patch.cell);
  return shape.area / (shape.sides() * discretisation_.order());
}

CellTerms::Scales CellTerms::scales(const Patch& patch, int field, View results) const {
  const int row = discretisation_.model().fields()[field].result;
  return {std::reduce(results[row], results[row] + results.columns),
          area_per_node(patch) * std::reduce(results[row + 1], results[row + 1] + results.columns)};
}

void CellTerms::accumulate(double factor, std::span<const double> vector,
                           std::span<const int> dofs) {
  if (factor != 0 && !vector.empty()) {
    for (std::size_t i = 0; i < dofs.size(); ++i) {
      dofs_.data[i] += factor * vector[dofs[i]];
    }
  }
}

void CellTerms::add_vector(const Physics& physics, const Patch& patch, View results,
                           const State& state, std::span<const double> variation,
                           std::span<double> vector) {
  const Rule& rule = *patch.rule;
  const Shape& shape = discretisation_.shape(patch.cell);
  const int order = discretisation_.order();
  const View terms =
      results.row_range(variation.empty() ? 0 : physics.result_count, physics.result_count);
  for (const int field : physics.fields) {
    const DofMap& map = discretisation_.dofs(field);
    const std::span<const int> dofs = map.of_cell(patch.cell);
    const Element& element = element_of(shape, map);
    moments_.resize(1, element.projections.columns);
    for (const auto& [slot, row] : test_slots_[field]) {
      combine_rows(terms[row], slot.by_point(rule), moments_.data + slot.first());
    }
    if (rule.side >= 0) {
      for_each_trace_value(shape, rule.side, order, map.components(),
                           [&](int from, int to) { vector[dofs[to]] += moments_.data[from]; });
      continue;
    }
    if (map.components() == dimension) {
      const DofMap& pressures = discretisation_.dofs(field + 1);
      const double* pressure =
          &(variation.empty() ? state.values : variation)[pressures.first_moment(patch.cell)];
      for (int c = 0; c < dimension; ++c) {
        for (int a = 0; a < pressures.moments(); ++a) {
          moments_.data[divergence_term(order, c) + a] -= shape.area * pressure[a];
        }
      }
    }

    dofs_.reset(1, static_cast<int>(dofs.size()));
    const Scales factors = scales(patch, field, terms);
    accumulate(factors.stabilisation, state.values, dofs);
    accumulate(factors.mass, state.rates, dofs);
    if (!variation.empty()) {
      const Scales base = scales(patch, field, results);
      accumulate(base.stabilisation + base.mass * state.rate_factor, variation, dofs);
    }
    local_.resize(1, dofs_.columns);
    combine_rows(dofs_.data, element.stabilisation, local_.data);
    add_product(1, element.projections, moments_.data, local_.data);
    for (std::size_t i = 0; i < dofs.size(); ++i) {
      vector[dofs[i]] += local_.data[i];
    }
  }
}

void CellTerms::project(const Patch& patch, const CellSpace& space) {
  const Shape& shape = discretisation_.shape(patch.cell);
  projected_.resize(space.parts.size());
  for (std::size_t index = 0; index < space.parts.size(); ++index) {
    const View basis = space.parts[index].basis;
    const DofMap& map = discretisation_.dofs(space.parts[index].field);
    Matrix& projected = projected_[index];
    if (map.components() == 0 || basis.rows == 0) {
      projected.resize(basis.rows, basis.columns);
      copy(basis, projected);
      continue;
    }
    const View projections = element_of(shape, map).projections;
    projected.resize(projections.columns, basis.columns);
    multiply(transposed(projections), basis, projected);
    if (patch.rule->side >= 0) {
      for_each_trace_value(
          shape, patch.rule->side, discretisation_.order(), map.components(),
          [&](int to, int from) { copy(basis.row_range(from, 1), projected.row_range(to, 1)); });
    }
  }
}

void CellTerms::add_matrix(const Form& form, const Patch& patch, View results, const State& state,
                           const CellSpace& space, MutableView matrix) {
  const Rule& rule = *patch.rule;
  const Physics& physics = form.physics();
  for (const int field : physics.fields) {
    const std::size_t test = part_of(space, field);
    const MutableView rows = matrix.row_range(space.parts[test].first, projected_[test].columns);
    // Row: a coefficient of the test function. Column: an unknown.
    moments_.reset(projected_[test].rows, space.size);
    bool any = false;
    for (int direction = 0; direction < std::ssize(form.slots()); ++direction) {
      const Slot& trial = form.slots()[direction];
      const std::size_t part = part_of(space, trial.field());
      const View coefficients = projected_[part].row_range(trial.first(), trial.count(rule));
      for (const auto& [slot, row] : test_slots_[field]) {
        const double* factors = results[(direction + 1) * physics.result_count + row];
        if (is_zero(factors, rule.size())) {
          continue;
        }
        any = true;
        const View functions = slot.by_function(rule);
        weighted_.resize(functions.rows, functions.columns);
        scale_columns(functions, factors, weighted_);
        block_.resize(functions.rows, coefficients.rows);
        multiply(weighted_, trial.by_point(rule), block_);
        multiply_add(block_, coefficients,
                     moments_.row_range(slot.first(), functions.rows)
                         .column_range(space.parts[part].first, coefficients.columns));
      }
    }
    if (any) {
      multiply_add(transposed(projected_[test]), moments_, rows);
    }
    if (rule.side < 0) {
      add_stabilisation_matrix(form, patch, results, state, space, test, rows);
      if (discretisation_.dofs(field).components() == dimension) {
        add_pressure_matrix(patch, space, test, matrix);
      }
    }
  }
}

/// The derivative of S (stabilisation u + mass du/dt), scales included.
void CellTerms::add_stabilisation_matrix(const Form& form, const Patch& patch, View results,
                                         const State& state, const CellSpace& space,
                                         std::size_t test, MutableView rows) {
  const auto& [field, first, basis] = space.parts[test];
  const DofMap& map = discretisation_.dofs(field);
  // Row: a degree of freedom. Column: an unknown of the test function.
  local_.resize(basis.rows, basis.columns);
  multiply(element_of(discretisation_.shape(patch.cell), map).stabilisation, basis, local_);
  const Scales base = scales(patch, field, results);
  block_.resize(basis.columns, basis.columns);
  multiply(transposed(basis), local_, block_);
  add(base.stabilisation + base.mass * state.rate_factor, block_,
      rows.column_range(first, basis.columns));

  const int result_count = form.physics().result_count;
  for (int scale = 0; scale < (state.rates.empty() ? 1 : 2); ++scale) {
    moments_.reset(1, space.size);
    bool any = false;
    for (int direction = 0; direction < std::ssize(form.slots()); ++direction) {
      const double* factors = results[(direction + 1) * result_count +
                                      discretisation_.model().fields()[field].result + scale];
      if (!is_zero(factors, results.columns)) {
        any = true;
        const Slot& trial = form.slots()[direction];
        const std::size_t part = part_of(space, trial.field());
        block_.resize(1, trial.count(*patch.rule));
        combine_rows(factors, trial.by_point(*patch.rule), block_.data);
        multiply_add(block_, projected_[part].row_range(trial.first(), block_.columns),
                     moments_.column_range(space.parts[part].first, projected_[part].columns));
      }
    }
    if (any) {
      dofs_.reset(1, basis.rows);
      accumulate(scale == 0 ? 1 : area_per_node(patch), scale == 0 ? state.values : state.rates,
                 map.of_cell(patch.cell));
      block_.resize(1, basis.columns);
      combine_rows(dofs_.data, local_, block_.data);
      multiply_add(transposed(block_), moments_, rows);
    }
  }
}

/// -(p, div v) - (q, div u), where the pressure is among the unknowns.
void CellTerms::add_pressure_matrix(const Patch& patch, const CellSpace& space,
                                    std::size_t velocity, MutableView matrix) {
  const std::size_t pressure = part_of(space, space.parts[velocity].field + 1);
  if (pressure == space.parts.size()) {
    return;
  }
  const auto block = [&](std::size_t row, std::size_t column) {
    return matrix.row_range(space.parts[row].first, projected_[row].columns)
        .column_range(space.parts[column].first, projected_[column].columns);
  };
  const View coefficients = projected_[pressure];
  block_.reset(coefficients.rows, projected_[velocity].columns);
  for (int c = 0; c < dimension; ++c) {
    add(-discretisation_.shape(patch.cell).area,
        projected_[velocity].row_range(divergence_term(discretisation_.order(), c), block_.rows),
        block_);
  }
  multiply_add(transposed(coefficients), block_, block(pressure, velocity));
  multiply_add(transposed(block_), coefficients, block(velocity, pressure));
}

} // namespace thermovem
