#include "simulation/measures/exact.hpp"

#include "spaces/flow/velocity_space.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// The error is about a polynomial of degree k + 1; on a coarse mesh the next term counts too.
int extra_points(const Snapshot& snapshot) {
  const Discretisation& discretisation = snapshot.equations().discretisation();
  return discretisation.mesh().cell_count() < (discretisation.dimension() == 2 ? 4096 : 200) ? 2
                                                                                             : 1;
}

Expression plus_square(Expressions& e, Expression sum, Expression term) {
  return e.add(sum, e.multiply(term, term));
}

} // namespace

ExactSolution::ExactSolution(const Value& table, Model& model)
    : model_(model), formulas_(read_field_formulas(table, model, {"derive_sources"})) {
  if (const Value* derive = table.find("derive_sources")) {
    if (derive->type != Value::Type::flag) {
      derive->fail("must be true or false");
    }
    if (derive->number != 0) {
      derive_sources_ = *derive;
    }
  }
}

/// The formula with every field, and every derivative of one, replaced by the exact one.
Expression ExactSolution::at_solution(Expression formula, bool steady) const {
  Expressions& e = model_.expressions();
  return e.substitute(formula, [&](Variable variable) -> std::optional<Expression> {
    if (variable.kind != Variable::Kind::field) {
      return std::nullopt;
    }
    const auto known = formulas_.find(variable.index);
    if (known == formulas_.end()) {
      derive_sources_->fail("needs every field; add " + model_.fields()[variable.index].name +
                            " to [exact]");
    }
    Expression exact = known->second.components[variable.component];
    if (variable.derivative == Derivative::rate) {
      exact = e.derivative(exact, [&](Variable by) {
        return e.constant(by.kind == Variable::Kind::time && !steady ? 1 : 0);
      });
    }
    for (const int axis : axes_of(variable.derivative)) {
      exact = axis < 0 ? exact : e.spatial_derivative(exact, axis);
    }
    return exact;
  });
}

std::vector<std::vector<ExtraTerm>> ExactSolution::sources(PhysicsTerms& terms, bool steady) const {
  std::vector<std::vector<ExtraTerm>> all(model_.physics().size());
  Expressions& e = model_.expressions();
  for (int index = 0; derive_sources_ && index < std::ssize(model_.physics()); ++index) {
    const Physics& physics = model_.physics()[index];
    std::vector<Expression> discrete = expressions_of(physics.arguments);
    std::vector<Expression> continuous = continuum_arguments(model_, index);
    for (std::size_t row = 0; row < discrete.size(); ++row) {
      discrete[row] = at_solution(discrete[row], steady);
      continuous[row] = at_solution(continuous[row], steady);
    }
    for (const int number : physics.fields) {
      const Field& field = model_.fields()[number];
      for (int c = 0; c < field.components; ++c) {
        Expression source = terms.interior(index, source_row(field, c), discrete);
        std::vector<Expression> flux;
        for (int axis = 0; axis < model_.dimension(); ++axis) {
          const int row = flux_row(field, c, axis);
          flux.push_back(terms.interior(index, row, continuous));
          all[index].push_back(
              {row, e.subtract(flux.back(), terms.interior(index, row, discrete))});
        }
        source = e.subtract(source, e.divergence(flux));
        if (field.multiplier >= 0) {
          const Expression pressure =
              at_solution(components_of(model_, field.multiplier)[0], steady);
          source = e.add(source, e.spatial_derivative(pressure, c));
        }
        all[index].push_back({source_row(field, c), e.apply(Operation::negate, source)});
      }
    }
  }
  return all;
}

double ExactSolution::pressure_error(Snapshot& snapshot, int field) const {
  Expressions& e = model_.expressions();
  const Discretisation& discretisation = snapshot.equations().discretisation();
  const FluxTree& tree = velocity_space(discretisation, model_.fields()[field].owner).tree();
  const Expression error =
      e.subtract(components_of(model_, field)[0], formulas_.at(field).components[0]);
  double total = 0;
  for (int piece = -1; piece < tree.closed_piece_count(); ++piece) {
    std::vector<char> cells(discretisation.mesh().cell_count());
    double area = 0;
    for (int cell = 0; cell < std::ssize(cells); ++cell) {
      cells[cell] =
          discretisation.dofs(field).has_cell(cell) && tree.closed_piece_of(cell) == piece ? 1 : 0;
      area += cells[cell] * discretisation.geometry().volume(cell);
    }
    // Most of the mean is removed before squaring, or it would take the digits with it.
    const double level = piece < 0 ? 0 : snapshot.integrate({&error, 1}, cells, 0)[0] / area;
    const Expression rest = e.subtract(error, e.constant(level));
    const std::vector<double> sums =
        snapshot.integrate(std::array{e.multiply(rest, rest), rest}, cells, extra_points(snapshot));
    total += sums[0] - (piece < 0 ? 0 : sums[1] * sums[1] / area);
  }
  return std::sqrt(total < 0 ? 0 : total);
}

Named<Named<double>> ExactSolution::errors(Snapshot& snapshot) const {
  Expressions& e = model_.expressions();
  Named<Named<double>> errors;
  for (const auto& [index, formula] : formulas_) {
    const Field& field = model_.fields()[index];
    Named<double>& norms = errors.emplace_back(field.name, Named<double>()).second;
    if (kind_of(field) == SpaceKind::pressure) {
      norms = {{"l2", pressure_error(snapshot, index)}};
    } else {
      std::array<Expression, 4>
          squares{}; // Of the gradient's error, the gradient, the error, the field.
      squares.fill(e.constant(0));
      for (int c = 0; c < field.components; ++c) {
        const Expression exact = formula.components[c];
        const Expression error = e.subtract(components_of(model_, index)[c], exact);
        for (int axis = 0; axis < model_.dimension(); ++axis) {
          squares[0] = plus_square(e, squares[0], e.spatial_derivative(error, axis));
          squares[1] = plus_square(e, squares[1], e.spatial_derivative(exact, axis));
        }
        squares[2] = plus_square(e, squares[2], error);
        squares[3] = plus_square(e, squares[3], exact);
      }
      const std::vector<double> sums = snapshot.integrate(
          squares, model_.physics()[field.physics].active, extra_points(snapshot));
      const auto ratio = [&](int i) {
        return std::sqrt(sums[i] / (sums[i + 1] > 0 ? sums[i + 1] : 1));
      };
      norms = {{"h1", ratio(0)}, {"l2", ratio(2)}};
    }
    if (!std::ranges::all_of(norms, [](const auto& norm) { return std::isfinite(norm.second); })) {
      formula.source.fail(
          "or its gradient is not finite everywhere in the mesh; change the formula");
    }
  }
  return errors;
}

} // namespace thermovem
