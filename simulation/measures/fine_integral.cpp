#include "simulation/measures/fine_integral.hpp"

#include "framework/assembly/input_range.hpp"
#include "solvers/linear/vectors.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

namespace thermovem {
namespace {

class FineIntegral {
public:
  FineIntegral(const Discretisation& discretisation, const Integrand& integrand)
      : key_(integrand.key), own_(discretisation, integrand.places, 1) {
    Expressions& e = discretisation.model().expressions();
    for (const auto& [factor, function] : separate_in_space(e, integrand.formula)) {
      if (may_be_narrow(e, factor)) {
        factors_.emplace_back(discretisation, factor, own_.patches, FineData::Fit::moments);
        functions_.emplace_back(discretisation, std::span(&function, 1));
        formulas_.push_back(function);
      }
    }
  }

  double missed(Snapshot& snapshot) {
    const Discretisation& discretisation = snapshot.equations().discretisation();
    std::array sum{0.0};
    for (std::size_t term = 0; term < factors_.size(); ++term) {
      if (const FineData::Quality quality = factors_[term].quality();
          quality.error > FineData::tolerated_error) {
        snapshot.equations().setup().monitor.warn(
            key_, {"unresolved",
                   fmt::format("{} may be off by {:.2g} %: its formula is too fine or too singular "
                               "to integrate {}. Refine the mesh there, or smooth the formula.",
                               key_, 100 * quality.error, discretisation.describe(quality.place))});
      }
      const State state = snapshot.state_for(functions_[term]);
      discretisation.team().together([&] { sum[0] += missed_of(term, discretisation, state); });
    }
    discretisation.team().sum(sum);
    return sum[0];
  }

  void add_gradient(Snapshot& snapshot, double factor, Gradient& gradient) {
    for (std::size_t term = 0; term < factors_.size(); ++term) {
      auto [points, weights] = corrections(term, snapshot.equations().discretisation());
      scale(factor, weights);
      snapshot.add_gradient(formulas_[term], points, weights, gradient);
      const Domain& domain = snapshot.equations().setup().domain;
      gradient.fine_errors.resize(domain.mesh.cell_count());
      add_fine_errors(factors_[term], own_.patches, domain.team, gradient.fine_errors);
    }
  }

private:
  /// The points of own patches at which a term's function counts for more, and by what weights.
  std::pair<std::vector<Location>, std::vector<double>>
  corrections(std::size_t term, const Discretisation& discretisation) {
    std::vector<Location> points;
    std::vector<double> weights;
    factors_[term].for_each_change([&](int patch, double factor, std::span<const double> change) {
      const auto [cell, rule] = own_.patches[patch];
      for (std::size_t q = 0; q < change.size(); ++q) {
        points.push_back(
            {cell, rule->side, discretisation.geometry().origin(cell) + rule->points[q]});
        weights.push_back(factor * change[q] * rule->weights[q]);
      }
    });
    return {std::move(points), std::move(weights)};
  }

  double missed_of(std::size_t term, const Discretisation& discretisation, const State& state) {
    const auto [points, weights] = corrections(term, discretisation);
    const std::vector<double> values = functions_[term].at(state, points)[0];
    double sum = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      sum += weights[i] != 0 ? weights[i] * values[i] : 0;
    }
    return sum;
  }

  std::string key_;
  OwnPatches own_;
  std::deque<FineData> factors_;
  std::deque<Sampler> functions_;
  std::vector<Expression> formulas_; ///< Of those.
};

} // namespace

Measure with_fine_parts(Measure plain, const Discretisation& discretisation,
                        const Integrand& integrand) {
  if (!may_be_narrow(discretisation.model().expressions(), integrand.formula)) {
    return plain;
  }
  const auto fine = std::make_shared<FineIntegral>(discretisation, integrand);
  return {[values = std::move(plain.values), fine, factor = integrand.factor](Snapshot& snapshot) {
            return std::vector{values(snapshot)[0] + factor * fine->missed(snapshot)};
          },
          [add_gradient = std::move(plain.add_gradient), fine, factor = integrand.factor](
              Snapshot& snapshot, std::span<const double> factors, Gradient& gradient) {
            add_gradient(snapshot, factors, gradient);
            fine->add_gradient(snapshot, factor * factors[0], gradient);
          }};
}

void add_fine_errors(FineData& data, std::span<const Patch> patches, const Team& team,
                     std::span<double> by_cell) {
  const double error = data.quality().error;
  std::vector<double> corrections(by_cell.size());
  data.for_each_change([&](int patch, double /*factor*/, std::span<const double> change) {
    for (std::size_t q = 0; q < change.size(); ++q) {
      corrections[patches[patch].cell] += std::abs(change[q] * patches[patch].rule->weights[q]);
    }
  });
  team.sum(corrections);
  if (const double total = std::reduce(corrections.begin(), corrections.end()); total > 0) {
    add(error / total, corrections, by_cell);
  }
}

} // namespace thermovem
