#include "simulation/uncertainty/statistics_view.hpp"

#include "framework/formula/formula.hpp"
#include "framework/formula/program.hpp"
#include "framework/support/suggest.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>
#include <utility>

namespace thermovem::uncertainty {
namespace {

/// Formulas are evaluated at so many points at a time.
constexpr int points_per_run = 8 * block_length;

/// A physics may have a name such as "air-flow", which a formula could not spell.
std::string spellable(std::string name) {
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return is_formula_name(name) ? name : "_" + name;
}

} // namespace

StatisticsView::StatisticsView(const AnySolution& plain, const SampledCase& sampled,
                               FieldMoments moments, const Uncertainty& uncertainty,
                               const std::vector<Warning>& warnings)
    : plain_(plain), projection_(*sampled.projection()), moments_(std::move(moments)),
      uncertainty_(uncertainty), warnings_(warnings) {
  const Summary& of_samples = plain.summary();
  summary_.converged = true;
  summary_.total_iterations = of_samples.total_iterations;
  summary_.factorisations = of_samples.factorisations;
  summary_.unknowns = of_samples.unknowns;
  summary_.seconds = of_samples.seconds;
  std::vector<std::string> unknowns; // The means of those fields that a summary has ranges of.
  std::vector<OutputField> deviations;
  int first = 0;
  for (const OutputField& field : sampled.fields()) {
    const auto count = static_cast<int>(field.formulas.size());
    OutputField mean{field.name + "_mean", {}};
    for (int c = 0; c < count; ++c) {
      names_.push_back({component_name(spellable(mean.name), c, count), {false, first + c, 1}});
      mean.formulas.push_back(names_.back().first);
      if (std::ranges::count(of_samples.ranges, field.formulas[c],
                             [](const auto& range) { return range.first; }) > 0) {
        unknowns.push_back(names_.back().first);
      }
    }
    fields_.push_back(std::move(mean));
    names_.push_back({spellable(field.name + "_deviation"), {true, first, count}});
    deviations.push_back({field.name + "_deviation", {names_.back().first}});
    first += count;
  }
  fields_.insert(fields_.end(), deviations.begin(), deviations.end());

  const std::vector<Location> corners = projection_.corners();
  const auto values = StatisticsView::evaluate_at(unknowns, corners);
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    std::array<double, 2> reach{-INFINITY, -INFINITY};
    for (const double value : values[i]) {
      reach = {std::max(reach[0], -value), std::max(reach[1], value)};
    }
    plain.team().max(reach);
    summary_.ranges.push_back({unknowns[i], {-reach[0], reach[1]}});
  }
}

std::string StatisticsView::state() const {
  throw InputError("statistics have no state to store; leave this writer out of output.formats");
}

Expression StatisticsView::meaning_of(Expressions& expressions, const std::string& name) const {
  std::vector<std::string> known;
  for (const auto& entry : names_) {
    if (entry.first == name) {
      return expressions.variable({Variable::Kind::field, static_cast<int>(known.size())});
    }
    known.push_back(entry.first);
  }
  if (name == "x" || name == "y" || name == "z") {
    return expressions.variable({Variable::Kind::position, 0, name[0] - 'x'});
  }
  if (name == "pi") {
    return expressions.constant(std::numbers::pi);
  }
  throw InputError("statistics have no field '" + name + "'; " + suggest(name, known, "fields"));
}

void StatisticsView::evaluate_moment(const Moment& moment, int cell, const Matrix& polynomials,
                                     double* values) const {
  const int size = projection_.polynomial_size();
  const std::size_t first =
      (static_cast<std::size_t>(cell) * projection_.formula_count() + moment.first) * size;
  if (!moment.is_deviation) {
    multiply(View{&moments_.mean[first], 1, size, size}, polynomials,
             {values, 1, polynomials.columns, polynomials.columns});
    return;
  }
  Matrix form(size, size); // A triangle whose quadratic form is the variance.
  const double* entry = &moments_.covariance[first * (size + 1) / 2];
  for (int row = 0; row < moment.count * size; ++row) {
    const int i = row % size;
    for (int j = 0; j <= i; ++j) {
      form[i][j] += (i == j ? 1 : 2) * *entry++;
    }
  }
  const Matrix product = form * polynomials;
  for (int point = 0; point < polynomials.columns; ++point) {
    double variance = 0;
    for (int i = 0; i < size; ++i) {
      variance += product[i][point] * polynomials[i][point];
    }
    values[point] = std::sqrt(std::max(variance, 0.0));
  }
}

std::vector<std::vector<double>>
StatisticsView::evaluate_at(std::span<const std::string> formulas,
                            std::span<const Location> points) const {
  Expressions expressions;
  std::vector<Expression> outputs;
  for (const std::string& text : formulas) {
    const Formula formula(text);
    std::vector<Expression> meanings;
    for (const std::string& name : formula.names()) {
      meanings.push_back(meaning_of(expressions, name));
    }
    outputs.push_back(formula.build(expressions, meanings));
  }
  const Program program(expressions, outputs);
  const Matrix rows(program.row_count(), points_per_run);
  program.prepare({rows.data, points_per_run}, [](Variable) { return 0.0; });
  std::vector<std::vector<double>> results(formulas.size());
  while (!points.empty()) {
    const int cell = points[0].cell;
    int count = 1;
    while (count < points_per_run && count < std::ssize(points) && points[count].cell == cell) {
      ++count;
    }
    const Matrix polynomials = projection_.polynomials_at(points.first(count));
    for (const auto& [variable, row] : program.leaves()) {
      if (variable.kind == Variable::Kind::field) {
        evaluate_moment(names_[variable.index].second, cell, polynomials, rows[row]);
      }
      for (int i = 0; variable.kind == Variable::Kind::position && i < count; ++i) {
        rows[row][i] = points[i].position[variable.component];
      }
    }
    program.run({rows.data, points_per_run}, count);
    for (std::size_t i = 0; i < results.size(); ++i) {
      const double* row = rows[program.output_rows()[i]];
      results[i].insert(results[i].end(), row, row + count);
    }
    points = points.subspan(count);
  }
  return results;
}

std::vector<std::vector<double>> StatisticsView::evaluate(std::span<const std::string> formulas,
                                                          std::span<const CellPoint> points) const {
  std::ignore = mesh(); // It refuses a 3D case.
  std::vector<Location> places(points.size());
  std::ranges::transform(points, places.begin(), location_of);
  return evaluate_at(formulas, places);
}

} // namespace thermovem::uncertainty
