#include "framework/assembly/physics_terms.hpp"

#include <algorithm>
#include <iterator>

namespace thermovem {

void PhysicsTerms::Term::call(const double* const* inputs, const double* const* variations,
                              int count, double* values) const {
  thread_local std::vector<double> others;
  thread_local std::vector<double*> results;
  others.resize(count);
  results.assign(physics_.result_count, others.data());
  results[row_] = values;
  std::fill_n(values, count, 0.0);
  const detail::Batch batch{count, inputs, variations, results.data()};
  on_boundary_ ? physics_.equation->boundary(batch) : physics_.equation->interior(batch);
}

void PhysicsTerms::Term::evaluate(const double* const* inputs, int count, double* values) const {
  call(inputs, nullptr, count, values);
}

void PhysicsTerms::Term::differentiate(const double* const* inputs, int count, int by,
                                       double* derivatives) const {
  const std::vector<double> zeros(count, 0);
  const std::vector<double> ones(count, 1);
  std::vector<const double*> variations(physics_.arguments.size(), zeros.data());
  variations[by] = ones.data();
  call(inputs, variations.data(), count, derivatives);
}

Expression PhysicsTerms::term(int physics, int row, bool on_boundary,
                              std::span<const Expression> arguments) {
  const auto found = terms_.try_emplace({physics, row, on_boundary ? 1 : 0},
                                        model_.physics()[physics], row, on_boundary);
  return model_.expressions().call(found.first->second, arguments);
}

Expression PhysicsTerms::interior(int physics, int row, std::span<const Expression> arguments) {
  return term(physics, row, false, arguments);
}

Expression PhysicsTerms::boundary(int physics, int row, std::span<const Expression> arguments) {
  return term(physics, row, true, arguments);
}

std::vector<Expression> expressions_of(const std::vector<Argument>& arguments) {
  std::vector<Expression> expressions;
  std::ranges::transform(arguments, std::back_inserter(expressions), &Argument::expression);
  return expressions;
}

std::vector<Expression> continuum_arguments(Model& model, int physics) {
  constexpr double huge = 1e80; // Its square, which upwinding takes, is still finite.
  std::vector<Expression> arguments = expressions_of(model.physics()[physics].arguments);
  const int dimension = model.dimension();
  for (int i = 0; i < dimension * dimension; ++i) {
    arguments[detail::metric_row_in(dimension) + i] =
        model.expressions().constant(i % (dimension + 1) == 0 ? huge : 0);
  }
  return arguments;
}

void remove_gradient(Model& model, int field, std::vector<Expression>& arguments) {
  for (const Expression value : components_of(model, field)) {
    std::fill_n(std::ranges::find(arguments, value) + 1, model.dimension(),
                model.expressions().constant(0));
  }
}

} // namespace thermovem
