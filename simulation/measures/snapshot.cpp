#include "simulation/measures/snapshot.hpp"

#include "spaces/quadrature.hpp"
#include "spaces/stream_function.hpp"

namespace thermovem {

State Snapshot::state_for(const Sampler& sampler) {
  if (!sampler.reads_stream_function()) {
    return state_;
  }
  if (extended_.empty()) {
    const Discretisation& discretisation = equations_.discretisation();
    extended_ = equations_.values;
    extended_.resize(discretisation.size_with_stream_functions());
    const std::vector<Field>& fields = discretisation.model().fields();
    for (int field = 0; field < std::ssize(fields); ++field) {
      if (fields[field].kind == Field::Kind::velocity) {
        compute_stream_function(discretisation, field, extended_);
      }
    }
  }
  return {extended_, state_.rates, state_.rate_factor};
}

Sampler::Values Snapshot::sample(const Sampler& sampler, std::span<const CellPoint> points) {
  return sampler.anywhere(state_for(sampler), points);
}

std::vector<double> Snapshot::integrate(std::span<const Expression> formulas,
                                        std::span<const char> cells, int extra) {
  const Sampler sampler(equations_.discretisation(), formulas);
  return sampler.integrate(state_for(sampler), cells, extra);
}

void EdgePoints::add(const Domain& domain, int edge, int cell) {
  const LineRule& gauss = gauss_rule(per_edge);
  for (int q = 0; q < per_edge; ++q) {
    points.push_back(domain.on_edge(edge, cell, gauss.points[q]));
    weights.push_back(gauss.weights[q] * length(domain.along(edge)));
  }
}

} // namespace thermovem
