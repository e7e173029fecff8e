#include "framework/assembly/cell_terms.hpp"

#include "framework/dense/matrix_vector.hpp"

#include <numeric>

namespace thermovem {
namespace {

/// A basis is mostly zeros. With fewer rows than this, the dense product is faster all the same.
constexpr int least_sparse_rows = 48;

/// The part of a field; the number of parts if it has none.
std::size_t part_of(const CellSpace& space, int field) {
  return std::ranges::find(space.parts, field, &CellSpace::Part::field) - space.parts.begin();
}

} // namespace

CellTerms::CellTerms(const Discretisation& discretisation) : discretisation_(discretisation) {
  const std::vector<Field>& fields = discretisation.model().fields();
  for (int index = 0; index < std::ssize(fields); ++index) {
    std::vector<TestSlot>& slots = test_slots_.emplace_back();
    const int components = fields[index].is_unknown() ? fields[index].components : 0;
    for (int c = 0; c < components; ++c) {
      slots.push_back(
          {Slot(discretisation, {Variable::Kind::field, index, c}), source_row(fields[index], c)});
    }
    for (int c = 0; c < components; ++c) {
      for (int axis = 0; axis < fields[index].dimension; ++axis) {
        slots.push_back(
            {Slot(discretisation, {Variable::Kind::field, index, c, derivative_along(axis)}),
             flux_row(fields[index], c, axis)});
      }
    }
  }
}

CellTerms::Scales CellTerms::scales(const Patch& patch, int field, const View& results) const {
  const int row = discretisation_.field(field).result;
  return {std::reduce(results[row], results[row] + results.columns),
          discretisation_.element(field, patch.cell).measure_per_node *
              std::reduce(results[row + 1], results[row + 1] + results.columns)};
}

void CellTerms::integrate(int field, const Rule& rule, const View& terms) {
  const ProjectionLayout& layout = discretisation_.space(field).layout();
  const std::span<const TestSlot> slots = test_slots(field, rule);
  moments_.resize(1, coefficient_count(layout, rule));
  combinations_.resize(slots.size());
  for (std::size_t i = 0; i < slots.size(); ++i) {
    combinations_[i] = {terms[slots[i].row], moments_.data + slots[i].slot.first(rule)};
  }
  const std::span<const Combination> all = combinations_;
  combine_rows(all.first(layout.components), slots.front().slot.by_point(rule));
  combine_rows(all.subspan(layout.components), slots.back().slot.by_point(rule));
}

void CellTerms::stabilise(int field, int cell, LocalState& local,
                          const std::array<double, LocalState::vector_count>& factors) {
  const Element& element = discretisation_.element(field, cell);
  const ProjectionLayout& layout = discretisation_.space(field).layout();
  // The degrees of freedom, and then their coefficients.
  const int count = element.projections.rows;
  dofs_.reset(1, count + layout.size());
  for (int vector = 0; vector < LocalState::vector_count; ++vector) {
    if (factors[vector] != 0 && !local.whole(vector).empty()) {
      const LocalState::Part& part = local.projected(field, cell, LocalState::only(vector));
      add(factors[vector], part.dofs.row_range(vector, 1), dofs_);
      add(factors[vector], part.coefficients.row_range(vector, 1).column_range(0, layout.size()),
          dofs_.column_range(count, layout.size()));
    }
  }
  local_.resize(1, count);
  stabiliser_.split(element, layout, dofs_.data, dofs_.data + count, local_.data, moments_.data);
}

void CellTerms::add_vector(const Physics& physics, const Patch& patch, const View& results,
                           const State& state, LocalState& local, std::span<double> vector) {
  const Rule& rule = *patch.rule;
  const std::span<const double> variation = local.whole(LocalState::variation);
  const View terms =
      results.row_range(variation.empty() ? 0 : physics.result_count, physics.result_count);
  for (const int field : physics.fields) {
    const Space& space = discretisation_.space(field);
    const std::span<const int> dofs = space.dofs().of_cell(patch.cell);
    integrate(field, rule, terms);
    if (rule.on_facets()) {
      for_each_trace_value(space.layout(), rule,
                           [&](int from, int to) { vector[dofs[to]] += moments_.data[from]; });
      continue;
    }

    if (const int row = discretisation_.field(field).mean_row; row >= 0) {
      moments_.data[0] += std::reduce(terms[row], terms[row] + terms.columns);
    }
    const Element& element = discretisation_.element(field, patch.cell);
    const Scales own = scales(patch, field, terms);
    const Scales base = variation.empty() ? Scales{} : scales(patch, field, results);
    stabilise(field, patch.cell, local,
              {own.stabilisation, own.mass, base.stabilisation + base.mass * state.rate_factor});
    add_product(1, element.projections, moments_.data, local_.data);
    if (const int multiplier = discretisation_.field(field).multiplier; multiplier >= 0) {
      gather(variation.empty() ? state.values : variation,
             discretisation_.dofs(multiplier).of_cell(patch.cell), moments_);
      moments_.data[0] -= multiplier_level(discretisation_, multiplier, state);
      if (!is_zero(moments_.data, moments_.columns)) {
        combine_rows(moments_.data, element.constraint, dofs_.data);
        add(1, dofs_.column_range(0, local_.columns), local_);
      }
    }
    for (std::size_t i = 0; i < dofs.size(); ++i) {
      vector[dofs[i]] += local_.data[i];
    }
  }
}

void CellTerms::add_rim_vector(const Physics& physics, const Patch& patch, View results,
                               bool of_variation, std::span<double> vector) const {
  for (const int field : physics.fields) {
    if (const int row = discretisation_.field(field).mean_row; row >= 0) {
      const double* terms = results[row + (of_variation ? physics.result_count : 0)];
      const double sum = std::reduce(terms, terms + results.columns);
      const View projections = discretisation_.element(field, patch.cell).projections;
      const std::span<const int> dofs = discretisation_.dofs(field).of_cell(patch.cell);
      for (int i = 0; i < projections.rows; ++i) {
        vector[dofs[i]] += sum * projections[i][0];
      }
    }
  }
}

void CellTerms::project(int cell, const CellSpace& space) {
  projected_.resize(space.parts.size());
  for (std::size_t index = 0; index < space.parts.size(); ++index) {
    const View basis = space.parts[index].basis;
    const int field = space.parts[index].field;
    const ProjectionLayout& layout = discretisation_.space(field).layout();
    Matrix& projected = projected_[index];
    if (layout.element < 0 || basis.rows == 0) {
      projected.resize(basis.rows, basis.columns);
      copy(basis, projected);
      continue;
    }
    const View projections = discretisation_.element(field, cell).projections;
    // With room for the traces of any patch; see coefficient_count.
    projected.resize(layout.size() + (layout.components == 1 ? 2 : 1) * projections.rows,
                     basis.columns);
    if (projections.rows < least_sparse_rows) {
      multiply(transposed(projections), basis.row_range(0, projections.rows), projected);
      continue;
    }
    block_.resize(basis.columns, layout.size());
    multiply_sparse_transposed(basis.row_range(0, projections.rows), projections, block_);
    copy(transpose(block_), projected);
  }
}

void CellTerms::project_traces(const Patch& patch, const CellSpace& space) {
  for (std::size_t index = 0; index < space.parts.size(); ++index) {
    const View basis = space.parts[index].basis;
    const Space& own = discretisation_.space(space.parts[index].field);
    if (own.layout().element < 0 || basis.rows == 0) {
      continue;
    }
    const MutableView projected = projected_[index];
    const auto copy_row = [&](int to, int from) {
      copy(basis.row_range(from, 1), projected.row_range(to, 1));
    };
    std::fill(projected[own.layout().size()],
              projected.data + coefficient_count(own.layout(), *patch.rule) * projected.stride,
              0.0);
    for_each_trace_value(own.layout(), *patch.rule, copy_row);
    for_each_ghost_value(own, patch, copy_row);
  }
}

void CellTerms::add_matrix(const Form& form, const Patch& patch, View results, const State& state,
                           const CellSpace& space, MutableView matrix) {
  const Rule& rule = *patch.rule;
  const Physics& physics = form.physics();
  if (rule.on_facets()) {
    project_traces(patch, space);
  }
  for (const int field : physics.fields) {
    const std::size_t test = part_of(space, field);
    const MutableView rows = matrix.row_range(space.parts[test].first, projected_[test].columns);
    if (const int row = discretisation_.field(field).mean_row;
        row >= 0 && differentiate_sum(form, patch, results, row, space)) {
      multiply_add(transposed(projected_[test].row_range(0, 1)), moments_, rows);
    }
    if (rule.side == Rule::rim) {
      continue;
    }
    integrate_derivatives(form, patch, results, space, field);
    if (!rule.on_facets()) {
      split_stabilisation(patch, results, state, space, test, rows);
    }
    apply_tests(space, test, rows);
    if (!rule.on_facets()) {
      add_scale_derivatives(form, patch, results, state, space, test, rows);
      add_constraint_matrix(patch, space, test, matrix);
    }
  }
}

void CellTerms::integrate_derivatives(const Form& form, const Patch& patch, View results,
                                      const CellSpace& space, int field) {
  const Rule& rule = *patch.rule;
  moments_.reset(coefficient_count(discretisation_.space(field).layout(), rule), space.size);
  is_used_.assign(space.parts.size() * moments_.rows, 0);
  for (int direction = 0; direction < std::ssize(form.slots()); ++direction) {
    const Slot& trial = form.slots()[direction];
    const std::size_t part = part_of(space, trial.field());
    const View coefficients = projected_[part].row_range(trial.first(rule), trial.count(rule));
    for (const auto& [slot, row] : test_slots(field, rule)) {
      const double* factors = results[(direction + 1) * form.physics().result_count + row];
      if (is_zero(factors, rule.size())) {
        continue;
      }
      const View functions = slot.by_function(rule);
      weighted_.resize(functions.rows, functions.columns);
      scale_columns(functions, factors, weighted_);
      block_.resize(functions.rows, coefficients.rows);
      multiply(weighted_, trial.by_point(rule), block_);
      multiply_add(block_, coefficients,
                   moments_.row_range(slot.first(rule), functions.rows)
                       .column_range(space.parts[part].first, coefficients.columns));
      std::fill_n(&is_used_[part * moments_.rows + slot.first(rule)], functions.rows, 1);
    }
  }
}

void CellTerms::split_stabilisation(const Patch& patch, View results, const State& state,
                                    const CellSpace& space, std::size_t test, MutableView rows) {
  const auto& [field, first, with_ghosts] = space.parts[test];
  const Element& element = discretisation_.element(field, patch.cell);
  const View basis = with_ghosts.row_range(0, element.projections.rows);
  const ProjectionLayout& layout = discretisation_.space(field).layout();
  const Scales base = scales(patch, field, results);
  stabiliser_.split_matrix(base.stabilisation + base.mass * state.rate_factor, element, layout,
                           basis, projected_[test], rows.column_range(first, basis.columns),
                           moments_.column_range(first, basis.columns));
  for (int c = 0; c < layout.components; ++c) {
    std::fill_n(&is_used_[test * moments_.rows + layout.value(c)], layout.value_count, 1);
  }
}

void CellTerms::apply_tests(const CellSpace& space, std::size_t test, MutableView rows) const {
  for (std::size_t part = 0; part < space.parts.size(); ++part) {
    const int first_column = space.parts[part].first;
    const int columns = projected_[part].columns;
    const char* const begin = &is_used_[part * moments_.rows];
    const char* const end = begin + moments_.rows;
    for (const char* run = std::find(begin, end, 1); run != end;) {
      const char* const after = std::find(run, end, 0);
      const int first = static_cast<int>(run - begin);
      const int count = static_cast<int>(after - run);
      multiply_add(transposed(projected_[test].row_range(first, count)),
                   moments_.row_range(first, count).column_range(first_column, columns),
                   rows.column_range(first_column, columns));
      run = std::find(after, end, 1);
    }
  }
}

bool CellTerms::differentiate_sum(const Form& form, const Patch& patch, View results, int row,
                                  const CellSpace& space) {
  const Rule& rule = *patch.rule;
  moments_.reset(1, space.size);
  bool any = false;
  for (int direction = 0; direction < std::ssize(form.slots()); ++direction) {
    const double* factors = results[(direction + 1) * form.physics().result_count + row];
    if (!is_zero(factors, results.columns)) {
      any = true;
      const Slot& trial = form.slots()[direction];
      const std::size_t part = part_of(space, trial.field());
      block_.resize(1, trial.count(rule));
      combine_rows(factors, trial.by_point(rule), block_.data);
      multiply_add(block_, projected_[part].row_range(trial.first(rule), block_.columns),
                   moments_.column_range(space.parts[part].first, projected_[part].columns));
    }
  }
  return any;
}

/// The term is S (stabilisation u + mass du/dt).
void CellTerms::add_scale_derivatives(const Form& form, const Patch& patch, View results,
                                      const State& state, const CellSpace& space, std::size_t test,
                                      MutableView rows) {
  const int field = space.parts[test].field;
  const DofMap& map = discretisation_.dofs(field);
  const Element& element = discretisation_.element(field, patch.cell);
  const View basis = space.parts[test].basis.row_range(0, element.projections.rows);
  const ProjectionLayout& layout = discretisation_.space(field).layout();
  for (int scale = 0; scale < (state.rates.empty() ? 1 : 2); ++scale) {
    if (differentiate_sum(form, patch, results, discretisation_.field(field).result + scale,
                          space)) {
      gather(scale == 0 ? state.values : state.rates, map.of_cell(patch.cell), local_);
      dofs_.reset(1, basis.rows);
      add(scale == 0 ? 1 : element.measure_per_node, local_, dofs_);
      block_.resize(1, basis.columns);
      local_.resize(1, basis.rows);
      stabiliser_.apply(element, layout, dofs_.data, local_.data);
      combine_rows(local_.data, basis, block_.data);
      multiply_add(transposed(block_), moments_, rows);
    }
  }
}

/// The constraint and its transpose, where the multiplier is among the unknowns.
void CellTerms::add_constraint_matrix(const Patch& patch, const CellSpace& space, std::size_t test,
                                      MutableView matrix) {
  const int field = space.parts[test].field;
  const std::size_t multiplier = part_of(space, discretisation_.field(field).multiplier);
  if (multiplier == space.parts.size()) {
    return;
  }
  const auto block = [&](std::size_t row, std::size_t column) {
    return matrix.row_range(space.parts[row].first, projected_[row].columns)
        .column_range(space.parts[column].first, projected_[column].columns);
  };
  const View coefficients = projected_[multiplier];
  block_.resize(coefficients.rows, projected_[test].columns);
  multiply(discretisation_.element(field, patch.cell).constraint, space.parts[test].basis, block_);
  multiply_add(transposed(coefficients), block_, block(multiplier, test));
  multiply_add(transposed(block_), coefficients, block(test, multiplier));
}

} // namespace thermovem
