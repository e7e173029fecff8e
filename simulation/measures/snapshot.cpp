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

PointValues Snapshot::sample(const Sampler& sampler, std::span<const Location> points) {
  return sampler.anywhere(state_for(sampler), points);
}

std::vector<double> Snapshot::integrate(std::span<const Expression> formulas,
                                        std::span<const char> cells, int extra) {
  const Sampler sampler(equations_.discretisation(), formulas);
  return sampler.integrate(state_for(sampler), cells, extra);
}

} // namespace thermovem
