#include "simulation/measures/snapshot.hpp"

#include "spaces/quadrature.hpp"

namespace thermovem {

State Snapshot::state_for(const Sampler& sampler) {
  if (!sampler.reads_derived_field()) {
    return state_;
  }
  if (extended_.empty()) {
    const Discretisation& discretisation = equations_.discretisation();
    extended_ = equations_.values;
    extended_.resize(discretisation.size_with_derived_fields());
    const std::vector<Field>& fields = discretisation.model().fields();
    for (int field = 0; field < std::ssize(fields); ++field) {
      if (fields[field].role == Field::Role::derived) {
        discretisation.space(field).derive(extended_);
      }
    }
  }
  return {extended_, state_.rates, state_.rate_factor};
}

PointValues Snapshot::sample(const Sampler& sampler, std::span<const CellPoint> points) {
  return sampler.anywhere(state_for(sampler), points);
}

std::vector<double> Snapshot::integrate(std::span<const Expression> formulas,
                                        std::span<const char> cells, int extra) {
  const Sampler sampler(equations_.discretisation(), formulas);
  return sampler.integrate(state_for(sampler), cells, extra);
}

void SidePoints::add(const Geometry& geometry, Side side) {
  const LineRule& gauss = gauss_rule(per_side);
  for (int q = 0; q < per_side; ++q) {
    points.push_back(geometry.point(side, gauss.points[q]));
    weights.push_back(gauss.weights[q] * geometry.revolution().depth(points.back().position) *
                      length(geometry.path(side).tangent(gauss.points[q])));
  }
}

} // namespace thermovem
