#include "simulation/accuracy/hidden_jumps.hpp"

#include "framework/assembly/fine_data.hpp"
#include "framework/assembly/input_role.hpp"
#include "solvers/linear/vectors.hpp"
#include "spaces/side_nodes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace thermovem {
namespace {

/// How data differ from the polynomial that is nearest to them, at the points of one patch.
struct Misfit {
  Patch patch;
  std::vector<Location> points;
  double size = 0;   ///< Of the data, on average.
  double mean = 0;   ///< The size of the difference's mean: what the quadrature misses.
  double square = 0; ///< The mean of its square.
};

/// For those of the patches on which the data are rough.
std::vector<Misfit> misfits_of(const Discretisation& discretisation, Expression data,
                               std::span<const Patch> patches) {
  std::map<int, std::vector<double>> changes;
  FineData(discretisation, data, patches, FineData::Fit::moments)
      .for_each_change([&](int patch, double factor, std::span<const double> change) {
        changes[patch].resize(change.size());
        add(factor, change, changes[patch]);
      });
  const Sampler sampler(discretisation, {&data, 1});
  std::vector<Misfit> misfits;
  for (const auto& [index, change] : changes) {
    const auto [cell, rule] = patches[index];
    Misfit misfit{patches[index], {}};
    for (const Position offset : rule->points) {
      misfit.points.push_back({cell, rule->side, discretisation.geometry().origin(cell) + offset});
    }
    const std::vector<double> values = sampler.at({}, misfit.points)[0];
    const double measure = std::reduce(rule->weights.begin(), rule->weights.end());
    for (std::size_t q = 0; q < change.size(); ++q) {
      const double share = rule->weights[q] / measure;
      misfit.size += share * std::max(std::abs(values[q]), std::abs(values[q] + change[q]));
      misfit.mean += share * change[q];
      misfit.square += share * change[q] * change[q];
    }
    misfit.mean = std::abs(misfit.mean);
    if (misfit.size > 0) {
      misfits.push_back(std::move(misfit));
    }
  }
  return misfits;
}

} // namespace

HiddenJumps::HiddenJumps(Snapshot& snapshot, PhysicsTerms& terms)
    : discretisation_(snapshot.equations().discretisation()) {
  Model& model = discretisation_.model();
  Expressions& e = model.expressions();
  for (int index = 0; index < std::ssize(model.physics()); ++index) {
    const Physics& physics = model.physics()[index];
    for (int i = physics.first_input; i < std::ssize(physics.arguments); ++i) {
      const Argument& input = physics.arguments[i];
      if (input.is_own || !may_be_narrow(e, input.expression) ||
          input_role(model, physics, nullptr, i) != InputRole::coefficient) {
        continue;
      }
      std::vector<Expression> parts = e.stateless_parts({&input.expression, 1});
      // A thin layer that hardly conducts counts as much as one that conducts well.
      if (e.node(input.expression).stateless && input.declared != nullptr &&
          input.declared->lower_excluded && input.declared->lower == 0) {
        parts.push_back(
            e.choose(input.expression, e.divide(e.constant(1), input.expression), e.constant(0)));
      }
      for (const Expression part : parts) {
        discretisation_.team().together([&] { add_coefficient(snapshot, terms, index, i, part); });
      }
    }
    for (const int field : physics.fields) {
      for (const std::span<const BoundarySide> run : fixed_sides(model.fields()[field])) {
        for (int c = 0; c < model.fields()[field].components; ++c) {
          discretisation_.team().together([&] { add_prescribed(field, run, c); });
        }
      }
    }
  }
}

void HiddenJumps::add_coefficient(Snapshot& snapshot, PhysicsTerms& terms, int physics,
                                  int argument, Expression part) {
  Model& model = discretisation_.model();
  Expressions& e = model.expressions();
  std::vector<Patch> patches;
  for (const int cell : discretisation_.domain().own_cells) {
    if (model.physics()[physics].active[cell] != 0) {
      patches.push_back({cell, &discretisation_.shape(cell).rule});
    }
  }
  std::vector<Location> points;
  std::vector<double> weights;
  for (const Misfit& misfit : misfits_of(discretisation_, part, patches)) {
    // What is left beside the mean is met by a kink of the solution, and so counts squared.
    const double share = misfit.mean / misfit.size + misfit.square / (misfit.size * misfit.size);
    points.insert(points.end(), misfit.points.begin(), misfit.points.end());
    for (const double weight : misfit.patch.rule->weights) {
      weights.push_back(share * weight);
    }
  }
  constexpr double nudge = 1e-3;
  const std::vector<Expression> arguments = continuum_arguments(model, physics);
  std::vector<Expression> nudged = arguments;
  nudged[argument] = e.multiply(e.constant(1 - nudge), arguments[argument]);
  for (const int index : points.empty() ? std::vector<int>() : model.physics()[physics].fields) {
    const Field& field = model.fields()[index];
    Doubt doubt{{}, points, {}};
    std::vector<Expression> changes;
    for (int c = 0; c < field.components; ++c) {
      for (int axis = -1; axis < model.dimension(); ++axis) {
        const int row = axis < 0 ? source_row(field, c) : flux_row(field, c, axis);
        doubt.tests.push_back(
            components_of(model, index, axis < 0 ? Derivative::value : derivative_along(axis))[c]);
        changes.push_back(e.subtract(terms.interior(physics, row, arguments),
                                     terms.interior(physics, row, nudged)));
      }
    }
    doubt.sizes = Sampler(discretisation_, changes).at(snapshot.state(), points);
    for (std::vector<double>& row : doubt.sizes) {
      std::ranges::transform(row, weights, row.begin(), [](double change, double weight) {
        return std::isfinite(change) ? std::abs(change * weight) / nudge : 0;
      });
    }
    doubts_.push_back(std::move(doubt));
  }
}

void HiddenJumps::add_prescribed(int field, std::span<const BoundarySide> run, int component) {
  const Expressions& e = discretisation_.model().expressions();
  const Expression data = run[0].condition->values[component];
  if (!e.node(data).stateless || !may_be_narrow(e, data)) {
    return;
  }
  std::vector<Side> sides;
  for (const BoundarySide& fixed : run) {
    sides.push_back(fixed.side);
  }
  const OwnPatches own(discretisation_, sides, 0);
  for (const Misfit& misfit : misfits_of(discretisation_, data, own.patches)) {
    const SideNodes nodes(nodal_space(discretisation_, field),
                          {misfit.patch.cell, misfit.patch.rule->side});
    // Nodes place a jump to within their distance. Smooth data do far better, as the square says.
    SideDoubt& doubt = side_doubts_.emplace_back(
        SideDoubt{misfit.patch.cell, {}, misfit.mean + misfit.square / misfit.size});
    for (const int node : nodes.dofs()) {
      doubt.dofs.push_back(node + component);
    }
  }
}

std::vector<double> HiddenJumps::errors(const Adjoint& adjoint, const Gradient& gradient) const {
  std::vector<double> errors(discretisation_.mesh().cell_count());
  std::vector<double> weights = adjoint.weights;
  add(-1, gradient.test, weights);
  for (const Doubt& doubt : doubts_) {
    const PointValues tests =
        Sampler(discretisation_, doubt.tests).at({weights, {}, 0}, doubt.points);
    for (std::size_t row = 0; row < tests.size(); ++row) {
      for (std::size_t q = 0; q < doubt.points.size(); ++q) {
        errors[doubt.points[q].cell] += doubt.sizes[row][q] * std::abs(tests[row][q]);
      }
    }
  }
  for (const SideDoubt& doubt : side_doubts_) {
    double reaction = 0;
    for (const int dof : doubt.dofs) {
      reaction += adjoint.remainder[dof];
    }
    errors[doubt.cell] += doubt.size * std::abs(reaction);
  }
  discretisation_.team().sum(errors);
  return errors;
}

} // namespace thermovem
