#include "framework/assembly/field_gradient.hpp"

#include "framework/assembly/sampler.hpp"
#include "framework/dense/matrix_vector.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermovem {

void FieldGradient::add(const Patch& patch, const Slot& slot, const double* derivatives) {
  const Space& space = discretisation_->space(slot.field());
  if (!space.dofs().has_cell(patch.cell)) {
    return;
  }
  Matrix& coefficients = coefficients_[slot.field()];
  if (std::exchange(has_terms_[slot.field()], 1) == 0) {
    coefficients.reset(1, coefficient_count(space.layout(), *patch.rule));
  }
  add_product(1, slot.by_function(*patch.rule), derivatives,
              coefficients.data + slot.first(*patch.rule));
}

void FieldGradient::finish(const Patch& patch, std::span<double> gradient) {
  for (int field = 0; field < std::ssize(has_terms_); ++field) {
    if (std::exchange(has_terms_[field], 0) == 0) {
      continue;
    }
    const Space& space = discretisation_->space(field);
    const std::span<const int> dofs = space.dofs().of_cell(patch.cell);
    const double* coefficients = coefficients_[field].data;
    const double* local = coefficients;
    if (space.layout().element >= 0) {
      local_.reset(1, static_cast<int>(dofs.size()));
      add_product(1, discretisation_->element(field, patch.cell).projections, coefficients,
                  local_.data);
      for_each_trace_value(space.layout(), *patch.rule,
                           [&](int from, int to) { local_.data[to] += coefficients[from]; });
      for_each_ghost_value(space, patch, [&](int from, int to) {
        gradient[space.dofs().with_ghosts(patch.cell)[to]] += coefficients[from];
      });
      local = local_.data;
    }
    for (std::size_t i = 0; i < dofs.size(); ++i) {
      gradient[dofs[i]] += local[i];
    }
  }
}

void add_sample_gradient(const Discretisation& discretisation, Expression formula,
                         const State& state, std::span<const Location> points,
                         std::span<const double> weights, std::span<double> gradient) {
  Expressions& e = discretisation.model().expressions();
  std::vector<Slot> slots;
  std::vector<Expression> partials;
  bool needs_derivatives = false;
  for (const Variable by : e.variables({&formula, 1})) {
    if (by.kind == Variable::Kind::field && by.derivative != Derivative::rate) {
      slots.emplace_back(discretisation, by);
      partials.push_back(
          e.derivative(formula, [&](Variable slot) { return e.constant(slot == by ? 1 : 0); }));
      needs_derivatives = needs_derivatives || discretisation.needs_derivatives(by);
    }
  }
  std::vector<Location> own;
  std::vector<double> own_weights;
  for (std::size_t i = 0; i < points.size() && !slots.empty(); ++i) {
    if (discretisation.domain().owns[points[i].cell] != 0 && weights[i] != 0) {
      own.push_back(points[i]);
      own_weights.push_back(weights[i]);
    }
  }
  if (own.empty()) {
    return;
  }
  PointValues derivatives = Sampler(discretisation, partials).at(state, own);
  for (std::vector<double>& row : derivatives) {
    // A length such as sqrt(u_x^2 + u_y^2) has no derivative where it is zero.
    std::ranges::transform(row, own_weights, row.begin(), [](double derivative, double weight) {
      return std::isfinite(derivative) ? derivative * weight : 0;
    });
  }
  FieldGradient scatter(discretisation);
  Rule rule;
  for (std::size_t first = 0; first < own.size(); first += rule.size()) {
    const Patch patch{own[first].cell, &rule};
    make_rule_of_points(discretisation, std::span(own).subspan(first), rule);
    discretisation.method().tabulate(discretisation.shape(patch.cell), needs_derivatives, rule);
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
      scatter.add(patch, slots[slot], &derivatives[slot][first]);
    }
    scatter.finish(patch, gradient);
  }
}

} // namespace thermovem
