#include "simulation/measures/diagnostics.hpp"

#include "spaces/flow/velocity_space.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {

Named<std::int64_t> count_unknowns(Equations& equations) {
  const Discretisation& discretisation = equations.discretisation();
  Named<std::int64_t> counts;
  for (const Physics& physics : discretisation.model().physics()) {
    counts.emplace_back(physics.name, 0);
  }
  for (int field = 0; field < std::ssize(discretisation.model().fields()); ++field) {
    if (discretisation.field(field).role <= Field::Role::multiplier) {
      counts[discretisation.field(field).physics].second +=
          discretisation.space(field).free_count();
    }
  }
  return counts;
}

Named<std::array<double, 2>> nodal_ranges(const Equations& equations) {
  const std::vector<Field>& fields = equations.setup().model.fields();
  Named<std::array<double, 2>> ranges;
  for (int field = 0; field < std::ssize(fields); ++field) {
    const Space& space = equations.discretisation().space(field);
    const int components = space.dofs().components();
    for (int c = 0; c < components; ++c) {
      ranges.emplace_back(component_name(fields[field].name, c, components),
                          space.range(equations.values, c));
    }
  }
  return ranges;
}

double relative_divergence(Snapshot& snapshot) {
  Model& model = snapshot.equations().setup().model;
  Expressions& e = model.expressions();
  double largest = 0;
  for (int field = 0; field < std::ssize(model.fields()); ++field) {
    if (kind_of(model.fields()[field]) != SpaceKind::velocity) {
      continue;
    }
    std::array squares{e.constant(0), e.constant(0), e.constant(1)};
    std::vector<Derivative> derivatives = first_derivatives(model.dimension());
    derivatives.push_back(Derivative::value);
    for (const Derivative derivative : derivatives) {
      for (const Expression entry : components_of(model, field, derivative)) {
        Expression& sum = squares[derivative == Derivative::value ? 0 : 1];
        sum = e.add(sum, e.multiply(entry, entry));
      }
    }
    const std::vector<double> sums =
        snapshot.integrate(squares, model.physics()[model.fields()[field].physics].active, 0);
    // A uniform flow has a gradient of round-off, which is no measure of anything.
    const double uniform = sums[0] / sums[2];
    if (const double scale = sums[1] > 1e-16 * uniform ? sums[1] : uniform; scale > 0) {
      const double divergence = velocity_space(snapshot.equations().discretisation(), field)
                                    .divergence_squared(snapshot.state().values);
      largest = std::max(largest, std::sqrt(divergence / scale));
    }
  }
  return largest;
}

} // namespace thermovem
