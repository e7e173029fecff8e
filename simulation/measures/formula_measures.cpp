// The quantities integral, mean, min, max and value.
#include "framework/assembly/input_range.hpp"
#include "framework/names/mesh_parts.hpp"
#include "simulation/measures/extreme.hpp"
#include "simulation/measures/fine_integral.hpp"
#include "simulation/measures/quantities.hpp"
#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>

namespace thermovem {
namespace {

/// Leaves out the cells in which a field of the formula does not exist. Where a velocity does not
/// exist it is zero, but a cell in which it does is the better witness on a shared facet.
void confine(std::vector<char>& mask, const Discretisation& discretisation, Expression formula,
             bool velocities_too) {
  for (const Variable variable : discretisation.model().expressions().variables({&formula, 1})) {
    if (variable.is_state() &&
        (velocities_too || !discretisation.field(variable.index).zero_outside)) {
      for (int cell = 0; cell < std::ssize(mask); ++cell) {
        mask[cell] = discretisation.dofs(variable.index).has_cell(cell) ? mask[cell] : char{0};
      }
    }
  }
}

/// Of the cells offered, those that can evaluate the formula best.
class Witnesses {
public:
  Witnesses(const Discretisation& discretisation, Expression formula, std::vector<char> mask)
      : able_(std::move(mask)) {
    confine(able_, discretisation, formula, false);
    best_ = able_;
    confine(best_, discretisation, formula, true);
  }

  [[nodiscard]] std::vector<int> among(std::vector<int> cells) const {
    const bool any_best =
        std::ranges::any_of(cells, [&](int cell) { return cell >= 0 && best_[cell] != 0; });
    std::erase_if(cells,
                  [&](int cell) { return cell < 0 || (any_best ? best_ : able_)[cell] == 0; });
    return cells;
  }

private:
  std::vector<char> able_, best_;
};

Measure weighted_sum(const Discretisation& discretisation, Expression formula,
                     std::vector<Location> points, std::vector<double> weights) {
  const auto sampler = std::make_shared<Sampler>(discretisation, std::span(&formula, 1));
  const auto terms = std::make_shared<std::pair<std::vector<Location>, std::vector<double>>>(
      std::move(points), std::move(weights));
  return {
      [sampler, terms](Snapshot& snapshot) {
        return std::vector{
            inner_product(snapshot.sample(*sampler, terms->first)[0], terms->second)};
      },
      [formula, terms](Snapshot& snapshot, std::span<const double> factors, Gradient& gradient) {
        std::vector<double> scaled = terms->second;
        scale(factors[0], scaled);
        snapshot.add_gradient(formula, terms->first, scaled, gradient);
      }};
}

Measure extreme(const Discretisation& discretisation, Expression formula, bool largest,
                std::vector<Location> places) {
  Expressions& expressions = discretisation.model().expressions();
  const double sign = largest ? 1 : -1;
  const auto search = std::make_shared<Extreme>(
      discretisation, expressions.multiply(expressions.constant(sign), formula), std::move(places));
  return {[search, sign](Snapshot& snapshot) { return std::vector{sign * search->find(snapshot)}; },
          [search, sign](Snapshot& snapshot, std::span<const double> factors, Gradient& gradient) {
            search->add_gradient(snapshot, sign * factors[0], gradient);
          }};
}

Measure on_boundary(const Instruments& instruments, const Settings& settings,
                    const std::string& form) {
  const Discretisation& discretisation = instruments.equations.discretisation();
  const Domain& domain = discretisation.domain();
  Model& model = discretisation.model();
  const std::vector<int> facets = facets_named(domain.mesh, settings.value("on"));
  const std::vector<char> region = region_mask(instruments, settings);
  std::vector<char> beside(region.size());
  for (const int facet : facets) {
    for (const int cell : domain.mesh.cells_of(facet)) {
      if (cell >= 0) {
        beside[cell] = region[cell];
      }
    }
  }
  const Expression formula = model.formulas().scalar(settings.value(form), true, beside);
  const Witnesses witnesses(discretisation, formula, region);
  SidePoints quadrature(discretisation.order());
  std::vector<Location> sides;
  std::vector<Side> places;
  for (const int facet : facets) {
    const auto [left, right] = domain.mesh.cells_of(facet);
    if (const std::vector<int> cells = witnesses.among({left, right}); !cells.empty()) {
      quadrature.add(discretisation.geometry(),
                     places.emplace_back(side_of(domain.mesh, facet, cells[0])));
      sides.push_back(quadrature.points.back());
    }
  }
  if (sides.empty()) {
    settings.fail(
        "on", "this boundary touches no cell in which the formula's fields exist; name another");
  }
  if (form == "min" || form == "max") {
    return extreme(discretisation, formula, form == "max", sides);
  }
  if (form == "mean" &&
      std::ranges::count(quadrature.weights, 0) == std::ssize(quadrature.weights)) {
    // The axis has no area, so the mean is that along it.
    quadrature.weights.clear();
    for (const Side side : std::exchange(places, {})) {
      for (const double weight : gauss_rule(quadrature.count).weights) {
        quadrature.weights.push_back(weight * discretisation.geometry().size(side));
      }
    }
  }
  const double factor =
      form == "mean" ? 1 / std::reduce(quadrature.weights.begin(), quadrature.weights.end()) : 1;
  scale(factor, quadrature.weights);
  return with_fine_parts(
      weighted_sum(discretisation, formula, quadrature.points, quadrature.weights), discretisation,
      {formula, settings.value(form).key, places, factor});
}

/// For each position, the cells that touch it and can evaluate a formula best.
struct Probes {
  Expression formula;
  std::vector<Location> points;
  std::vector<int> start{0};
};

/// A position that has none is refused at `place`, unless that is null.
Probes place_probes(const Instruments& instruments, const Value& formula,
                    std::span<const Position> positions, const Value* place) {
  const Discretisation& discretisation = instruments.equations.discretisation();
  std::vector<std::vector<Location>> touching;
  std::vector<char> mask(discretisation.mesh().cell_count());
  for (const Position position : positions) {
    for (const Location& point : touching.emplace_back(instruments.locator().touching(position))) {
      mask[point.cell] = 1;
    }
    if (touching.back().empty() && place != nullptr) {
      place->fail("the point " + discretisation.describe(position) +
                  " lies outside the mesh, whose nearest point is " +
                  discretisation.describe(instruments.locator().nearest(position).position));
    }
  }
  Probes probes{discretisation.model().formulas().scalar(formula, false, mask), {}};
  const Witnesses witnesses(discretisation, probes.formula, mask);
  for (std::size_t i = 0; i < positions.size(); ++i) {
    std::vector<int> cells;
    std::ranges::transform(touching[i], std::back_inserter(cells), &Location::cell);
    cells = witnesses.among(cells);
    if (cells.empty() && place != nullptr) {
      place->fail("a field of the formula does not exist " + discretisation.describe(positions[i]) +
                  "; choose a point in its region");
    }
    std::ranges::copy_if(
        touching[i], std::back_inserter(probes.points),
        [&](const Location& point) { return std::ranges::count(cells, point.cell) > 0; });
    probes.start.push_back(static_cast<int>(probes.points.size()));
  }
  return probes;
}

} // namespace

Measure make_formula_measure(const Instruments& instruments, const Settings& settings,
                             const std::string& form) {
  if (settings.has("on")) {
    return on_boundary(instruments, settings, form);
  }
  const Discretisation& discretisation = instruments.equations.discretisation();
  std::vector<char> mask = region_mask(instruments, settings);
  const Expression formula =
      discretisation.model().formulas().scalar(settings.value(form), false, mask);
  if (settings.has("region")) {
    discretisation.model().formulas().checked(formula, settings.value(form), {true, mask, true});
  }
  confine(mask, discretisation, formula, false);
  std::vector<Location> cells;
  std::vector<Side> places;
  double area = 0;
  for (int cell = 0; cell < std::ssize(mask); ++cell) {
    if (mask[cell] != 0) {
      cells.push_back({cell, -1, {}});
      places.push_back({cell, Rule::inside});
      area += discretisation.geometry().volume(cell);
    }
  }
  if (cells.empty()) {
    settings.fail(
        form, "its fields exist in no cell together; split it into one quantity for each region");
  }
  if (form == "min" || form == "max") {
    return extreme(discretisation, formula, form == "max", cells);
  }
  const auto sampler = std::make_shared<Sampler>(discretisation, std::span(&formula, 1));
  const double factor = form == "mean" ? 1 / area : 1;
  const Measure plain{[sampler, mask, factor](Snapshot& snapshot) {
                        return std::vector{
                            factor * sampler->integrate(snapshot.state_for(*sampler), mask, 1)[0]};
                      },
                      [formula, mask, factor](Snapshot& snapshot, std::span<const double> factors,
                                              Gradient& gradient) {
                        snapshot.add_gradient(formula, mask, 1, factor * factors[0], gradient);
                      }};
  return with_fine_parts(plain, discretisation,
                         {formula, settings.value(form).key, places, factor});
}

Measure make_probe(const Instruments& instruments, const Value& formula, Position position,
                   const Value& place, Position start) {
  constexpr double little = 0.01; // Of a cell's width.
  const Discretisation& discretisation = instruments.equations.discretisation();
  Probes probes = place_probes(instruments, formula, {&start, 1}, &place);
  const double moved = length(position - start);
  const bool is_far = moved > little * discretisation.geometry().width(probes.points[0].cell);
  if (is_far) {
    probes = place_probes(instruments, formula, {&position, 1}, &place);
  }
  const double share = 1.0 / static_cast<double>(probes.points.size());
  std::vector weights(probes.points.size(), share);
  for (const Location point : moved == 0 || is_far ? std::vector<Location>() : probes.points) {
    probes.points.insert(probes.points.end(),
                         {{point.cell, -1, position}, {point.cell, -1, start}});
    weights.insert(weights.end(), {share, -share});
  }
  return weighted_sum(discretisation, probes.formula, probes.points, weights);
}

std::vector<double> probe_at(const Instruments& instruments, Snapshot& snapshot,
                             const Value& formula, std::span<const Position> positions,
                             std::optional<double> fill) {
  const Discretisation& discretisation = instruments.equations.discretisation();
  const Probes probes = place_probes(instruments, formula, positions, fill ? nullptr : &formula);
  const std::vector<double> found =
      snapshot.sample(Sampler(discretisation, {&probes.formula, 1}), probes.points)[0];
  std::vector<double> means;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const int count = probes.start[i + 1] - probes.start[i];
    const auto first = found.begin() + probes.start[i];
    means.push_back(count == 0 ? fill.value_or(NAN) : std::reduce(first, first + count) / count);
    if (!fill && !std::isfinite(means.back())) {
      formula.fail("has no finite value " + discretisation.describe(positions[i]));
    }
  }
  return means;
}

} // namespace thermovem
