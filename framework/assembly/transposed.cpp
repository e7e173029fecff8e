// The assembler's products with the transpose of the Jacobian. They run the steps of
// CellTerms::add_vector backwards, on a form's derivatives by each slot.
#include "framework/assembly/assembler.hpp"
#include "framework/assembly/field_gradient.hpp"
#include "framework/assembly/stabilisation.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace thermovem {
namespace {

/// It has scratch space, so each thread needs its own.
class alignas(128) TransposedTerms {
public:
  explicit TransposedTerms(const Discretisation& discretisation)
      : discretisation_(discretisation), gradient_(discretisation) {}

  /// Starts a patch. Each row of the form's results is to be summed with the weights in that row of
  /// the matrix that it returns, which are zero so far.
  MutableView start(const Form& form, const Patch& patch) {
    weights_.reset(form.physics().result_count, patch.rule->size());
    return weights_;
  }

  /// Sets the weights to those that a test vector gives the rows of a field. It also adds the terms
  /// that do not pass through the form.
  void test_with(int index, const Patch& patch, View results, const State& state,
                 std::span<const double> test, std::span<double> product) {
    const Field& field = discretisation_.field(index);
    const Space& space = discretisation_.space(index);
    const Element& element = discretisation_.element(index, patch.cell);
    const Rule& rule = *patch.rule;
    const double* dofs = gather(test, space.dofs().of_cell(patch.cell), dofs_);
    coefficients_.resize(1, coefficient_count(space.layout(), rule));
    combine_rows(dofs, element.projections, coefficients_.data);
    if (field.mean_row >= 0 && rule.side < 0) {
      std::fill_n(weights_[field.mean_row], rule.size(), coefficients_.data[0]);
    }
    if (rule.side == Rule::rim) {
      return;
    }
    for_each_trace_value(space.layout(), rule,
                         [&](int to, int from) { coefficients_.data[to] = dofs[from]; });
    const auto evaluate = [&](int component, Derivative derivative, int row) {
      const Slot slot(discretisation_, {Variable::Kind::field, index, component, derivative});
      combine_rows(coefficients_.data + slot.first(rule), slot.by_function(rule), weights_[row]);
    };
    for (int c = 0; c < field.components; ++c) {
      evaluate(c, Derivative::value, source_row(field, c));
      for (int axis = 0; !rule.on_facets() && axis < space.layout().axes; ++axis) {
        evaluate(c, derivative_along(axis), flux_row(field, c, axis));
      }
    }
    if (!rule.on_facets()) {
      add_stabilisation(index, patch, results, state, product);
      add_constraint(index, patch.cell, test, product);
    }
  }

  /// Adds the gradient of the weighted sum.
  void finish(const Form& form, const Patch& patch, View results, std::span<double> product) {
    const int points = patch.rule->size();
    for (int direction = 0; direction < std::ssize(form.slots()); ++direction) {
      local_.reset(1, points);
      for (int row = 0; row < weights_.rows; ++row) {
        const double* derivatives = results[(direction + 1) * weights_.rows + row];
        const double* weights = weights_[row];
        double* sums = local_.data;
#pragma omp simd
        for (int q = 0; q < points; ++q) {
          // Rows that a patch does not use may hold anything.
          sums[q] += weights[q] != 0 ? weights[q] * derivatives[q] : 0;
        }
      }
      gradient_.add(patch, form.slots()[direction], local_.data);
    }
    gradient_.finish(patch, product);
  }

private:
  /// The term is scale S u, and S is symmetric.
  void add_stabilisation(int field, const Patch& patch, View results, const State& state,
                         std::span<double> product) {
    const Space& space = discretisation_.space(field);
    const std::span<const int> dofs = space.dofs().of_cell(patch.cell);
    local_.resize(1, dofs_.columns);
    stabiliser_.apply(discretisation_.element(field, patch.cell), space.layout(), dofs_.data,
                      local_.data);
    const int row = discretisation_.field(field).result;
    const double scale = std::reduce(results[row], results[row] + results.columns);
    double per_scale = 0;
    for (std::size_t i = 0; i < dofs.size(); ++i) {
      product[dofs[i]] += scale * local_.data[i];
      per_scale += local_.data[i] * state.values[dofs[i]];
    }
    std::fill_n(weights_[row], results.columns, per_scale);
  }

  void add_constraint(int field, int cell, std::span<const double> test,
                      std::span<double> product) {
    const int multiplier = discretisation_.field(field).multiplier;
    if (multiplier < 0) {
      return;
    }
    const View constraint = discretisation_.element(field, cell).constraint;
    const int first = discretisation_.dofs(multiplier).first_moment(cell);
    add_product(1, constraint, dofs_.data, &product[first]);
    combine_rows(&test[first], constraint, local_.data);
    const std::span<const int> dofs = discretisation_.dofs(field).of_cell(cell);
    for (std::size_t i = 0; i < dofs.size(); ++i) {
      product[dofs[i]] += local_.data[i];
    }
  }

  const Discretisation& discretisation_;
  FieldGradient gradient_;
  Stabiliser stabiliser_;
  Matrix weights_, dofs_, coefficients_, local_;
};

/// The unknowns and their multipliers.
Trial whole_state(const Model& model) {
  std::vector<int> physics(model.physics().size());
  std::iota(physics.begin(), physics.end(), 0);
  Trial trial{fields_of(model, physics)};
  for (const int multiplier : multipliers_of(model, physics)) {
    trial.fields.push_back(multiplier);
  }
  return trial;
}

} // namespace

void Assembler::transposed_derivative(std::span<const int> physics, const State& state,
                                      std::span<const double> test, std::span<const char> cells,
                                      std::span<double> result) {
  const Trial trial = whole_state(discretisation_.model());
  std::vector terms(discretisation_.threads(), TransposedTerms(discretisation_));
  assemble_patches({physics, Form::Mode::jacobian, trial, state, {}, cells}, result,
                   [&](const Form& form, const Patch& patch, View results, int thread) {
                     terms[thread].start(form, patch);
                     for (const int field : form.physics().fields) {
                       terms[thread].test_with(field, patch, results, state, test, result);
                     }
                     terms[thread].finish(form, patch, results, result);
                   });
}

void Assembler::add_loads_gradient(int field, const State& state, std::span<const Side> sides,
                                   const Lever& lever, std::span<double> gradient) {
  const Field& loaded = discretisation_.field(field);
  const Trial trial = whole_state(discretisation_.model());
  const std::set<Side> wanted(sides.begin(), sides.end());
  const std::vector<char> cells(discretisation_.mesh().cell_count(), 1);
  TransposedTerms terms(discretisation_);
  const auto add_side = [&](const Form& form, const Patch& patch, View results) {
    if (!wanted.contains({patch.cell, patch.rule->side})) {
      return;
    }
    const MutableView weights = terms.start(form, patch);
    const Position origin = discretisation_.geometry().origin(patch.cell);
    for (int c = 0; c < loaded.components; ++c) {
      for (int q = 0; q < results.columns; ++q) {
        weights[source_row(loaded, c)][q] = weights[correction_row(loaded, c)][q] =
            -lever(origin + patch.rule->points[q], c);
      }
    }
    terms.finish(form, patch, results, gradient);
  };
  for_each_boundary_patch({{&loaded.physics, 1}, Form::Mode::jacobian, trial, state, {}, cells},
                          add_side);
}

} // namespace thermovem
