#include "simulation/accuracy/shares.hpp"

#include "solvers/linear/vectors.hpp"
#include "spaces/nodal_space.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace thermovem {
namespace {

/// A cell's decay is read from a few coefficients, which may be small or large by chance.
constexpr double fastest_decay = 0.02;
constexpr double slowest_decay = 0.8;

/// The unknowns and their multipliers.
std::vector<int> state_fields(const Model& model) {
  std::vector<int> fields;
  for (int field = 0; field < std::ssize(model.fields()); ++field) {
    if (const Field::Role role = model.fields()[field].role;
        role == Field::Role::unknown || role == Field::Role::multiplier) {
      fields.push_back(field);
    }
  }
  return fields;
}

/// Adds to a cell's error, whose decay is the weighted mean.
void add_share(CellError& error, double size, double decay) {
  if (size > 0) {
    decay = std::clamp(decay, fastest_decay, slowest_decay);
    error.decay += (decay - error.decay) * size / (error.size + size);
    error.size += size;
  }
}

double total_of(std::span<const CellError> errors) {
  return std::accumulate(errors.begin(), errors.end(), 0.0,
                         [](double sum, const CellError& error) { return sum + error.size; });
}

} // namespace

std::vector<double> at_other_order(const Discretisation& from, std::span<const double> values,
                                   const Discretisation& to) {
  std::vector<double> result(to.size());
  for (const int field : state_fields(to.model())) {
    const Sampler sampler(from, components_of(to.model(), field));
    to.space(field).interpolate(
        [&](std::span<const Location> points) {
          return sampler.at({values, {}, 0}, points);
        },
        result);
  }
  return result;
}

ErrorShares::ErrorShares(const Discretisation& coarse, Problem& fine, std::span<const double> lower)
    : coarse_(coarse), fine_(fine.discretisation()), fields_(state_fields(fine_.model())),
      error_(fine.values), residual_(error_.size()), sharers_(error_.size()) {
  add(-1, lower, error_);
  fine.assembler().derivative(fine.setup().sweep_order, {fields_}, fine.state(), error_, residual_);
  for (const int field : fields_) {
    for (const int cell : fine_.domain().held_cells) {
      for (const int dof : fine_.dofs(field).of_cell(cell)) {
        ++sharers_[dof];
      }
    }
    // A pressure is as smooth as the gradient of its velocity.
    const Field& own = fine_.field(field);
    decays_[field] = own.is_unknown() ? decays(field, fine.values) : decays_.at(own.owner);
  }
}

std::vector<double> ErrorShares::by_cell(int field, std::span<const double> a,
                                         std::span<const double> b) const {
  std::vector<double> sizes(fine_.mesh().cell_count());
  for (const int cell : fine_.domain().own_cells) {
    for (const int dof : fine_.dofs(field).of_cell(cell)) {
      sizes[cell] += a[dof] * b[dof] / sharers_[dof];
    }
    sizes[cell] = std::abs(sizes[cell]);
  }
  fine_.team().sum(sizes);
  return sizes;
}

std::vector<double> ErrorShares::decays(int field, std::span<const double> values) const {
  const ProjectionLayout& layout = fine_.space(field).layout();
  const int highest = fine_.order() - 1;
  std::vector<double> found(fine_.mesh().cell_count());
  Matrix dofs;
  for (const int cell : fine_.domain().own_cells) {
    if (!fine_.dofs(field).has_cell(cell)) {
      continue;
    }
    gather(values, fine_.dofs(field).of_cell(cell), dofs);
    const Matrix coefficients = dofs * fine_.element(field, cell).projections;
    std::vector<double> squares(highest + 1); // The basis is orthonormal, and sorted by degree.
    for (int i = 0, degree = 0; i < layout.gradient_count; ++i) {
      degree += i == polynomial_count(degree, layout.axes) ? 1 : 0;
      for (int slot = 0; slot < layout.components * layout.axes; ++slot) {
        squares[degree] += std::pow(
            coefficients.data[layout.gradient(slot / layout.axes, slot % layout.axes) + i], 2);
      }
    }
    // A symmetric field lacks every other degree, so two are taken together where there are enough.
    const int span = highest >= 3 ? 2 : 1;
    const double top = std::reduce(squares.end() - span, squares.end());
    const double below = std::reduce(squares.end() - span - 1, squares.end() - 1);
    found[cell] = top < below ? std::sqrt(top / below) : 1;
  }
  fine_.team().sum(found);
  return found;
}

std::vector<double> ErrorShares::surplus(std::span<const double> values) const {
  std::vector<double> result =
      at_other_order(coarse_, at_other_order(fine_, values, coarse_), fine_);
  scale(-1, result);
  add(1, values, result);
  return result;
}

std::vector<CellError> ErrorShares::of_quantity(const Gradient& gradient, const Gradient& at_lower,
                                                const Adjoint& adjoint, double difference) const {
  // The adjoint of a flow is smooth only with the test function as its boundary values. Where the
  // flow crosses the inside, the cells on the far side see it without them.
  std::array weights{adjoint.weights, adjoint.weights};
  add(-1, gradient.test, weights[1]);
  std::array<std::vector<double>, 2> surpluses;
  surpluses[0] = surplus(weights[0]);
  surpluses[1] = gradient.test_cells.empty() ? surpluses[0] : surplus(weights[1]);
  // The quantity's own curvature, and what the prescribed values miss.
  std::vector<double> own = gradient.by_state;
  add(-1, at_lower.by_state, own);
  scale(-0.5, own);

  std::vector<double> test_cells(gradient.test_cells.begin(), gradient.test_cells.end());
  fine_.team().max(test_cells);

  const int count = fine_.mesh().cell_count();
  std::vector<CellError> errors(count, {0, fastest_decay});
  std::vector<CellError> energies = errors;
  for (const int field : fields_) {
    const std::vector<double>& decay = decays_.at(field);
    if (fine_.field(field).is_unknown()) {
      const NodalSpace& space = nodal_space(fine_, field);
      for (const auto& prescribed : space.prescribed()) {
        own[prescribed.first] += adjoint.remainder[prescribed.first];
      }
      space.spread(own);
      for (int tested = 0; tested < (test_cells.empty() ? 1 : 2); ++tested) {
        const std::vector<double> sizes = by_cell(field, surpluses[tested], residual_);
        const std::vector<double> adjoint_decay = decays(field, weights[tested]);
        for (int cell = 0; cell < count; ++cell) {
          if (test_cells.empty() || test_cells[cell] == tested) {
            add_share(errors[cell], sizes[cell], decay[cell] * adjoint_decay[cell]);
          }
        }
      }
    }
    const std::vector<double> own_sizes = by_cell(field, own, error_);
    const std::vector<double> energy = by_cell(field, error_, residual_);
    for (int cell = 0; cell < count; ++cell) {
      add_share(errors[cell], own_sizes[cell], decay[cell] * decay[cell]);
      add_share(energies[cell], energy[cell], decay[cell] * decay[cell]);
    }
  }

  // What this leaves unexplained, as of the quadrature, is put where the fields themselves differ.
  if (const double missing = std::abs(difference) - total_of(errors); missing > 0) {
    const double energy = total_of(energies);
    for (int cell = 0; cell < count; ++cell) {
      add_share(errors[cell], missing * (energy > 0 ? energies[cell].size / energy : 1.0 / count),
                energies[cell].decay);
    }
  }
  return errors;
}

} // namespace thermovem
