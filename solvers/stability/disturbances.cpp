#include "solvers/stability/disturbances.hpp"

#include "framework/support/team.hpp"
#include "solvers/linear/gmres.hpp"
#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <random>

namespace thermovem {
namespace {

/// With this rate factor, J + factor M is factor M to the last digit, in any units.
constexpr double overwhelming_rate = 1e40;
/// After so many inverse iterations, the slowest modes make up most of a random field.
constexpr int smoothing_passes = 2;
/// The units are balanced to within a small factor after so many passes.
constexpr int balancing_passes = 5;
/// A cycle rounds to single precision, so its answers are refined in rounds of this accuracy. Two
/// leave an error that does not show in a growth rate.
constexpr double accuracy_of_a_round = 2e-5;
constexpr int refining_rounds = 2;

/// The number that std::minstd_rand gives after so many others, scaled to lie between -1 and 1.
/// With a degree of freedom's place for `draws`, any team has the same noise.
double noise_after(std::int64_t draws) {
  std::uint64_t number = 1;
  std::uint64_t power = std::minstd_rand::multiplier;
  for (++draws; draws > 0; draws /= 2, power = power * power % std::minstd_rand::modulus) {
    number = draws % 2 == 1 ? number * power % std::minstd_rand::modulus : number;
  }
  return 2.0 * static_cast<double>(number) / std::minstd_rand::max() - 1;
}

} // namespace

Disturbances::Disturbances(Equations& equations, Group& group)
    : equations_(equations), group_(group),
      fields_(fields_of(equations.setup().model, group.physics())), noise_(equations.values.size()),
      smooth_(noise_.size()), units_(fields_.size(), 1) {
  equations.update_memories();
  if (const State steady{equations.values, {}, 0}; !group.factors().serves(steady)) {
    group.factors().renew(true, steady);
  }
  const Discretisation& discretisation = equations.discretisation();
  std::int64_t draws = 0;
  for (std::size_t f = 0; f < fields_.size(); ++f) {
    for (int i = 0; i < space(f).halo().size(); ++i) {
      part(f, noise_)[i] = noise_after(draws + space(f).halo().key(i));
    }
    draws += space(f).whole_size();
  }
  for (std::size_t f = 0; f < fields_.size(); ++f) {
    // Whatever factors the solve has left make the noise smooth, and meet the constraints.
    Vector x = alone(f, solve(alone(f, noise_)));
    for (int pass = 0; pass < smoothing_passes; ++pass) {
      x = alone(f, solve(alone(f, product(false, overwhelming_rate, x))));
    }
    add(1, x, smooth_);
    const double mass =
        discretisation.dot(x, product(false, overwhelming_rate, x)) / overwhelming_rate;
    const double rate = std::abs(discretisation.dot(x, product(false, 0, x)) / mass);
    // A field with no time derivative gives the probing rate itself.
    if (rate > 0 && rate < std::sqrt(overwhelming_rate)) {
      decay_rates_.push_back(rate);
    }
  }
}

std::span<double> Disturbances::part(std::size_t field, Vector& x) const {
  return space(field).part(x);
}

double Disturbances::length_of(std::size_t field, const Vector& x) const {
  return std::sqrt(space(field).product(x, x));
}

Disturbances::Vector Disturbances::alone(std::size_t field, Vector x) const {
  Vector result(x.size());
  if (const double length = length_of(field, x); length > 0) {
    add(1 / length, part(field, x), part(field, result));
  }
  return result;
}

Disturbances::Vector Disturbances::product(bool through_inputs, double rate_factor,
                                           const Vector& x) const {
  Vector result(x.size());
  equations_.assembler().derivative(group_.physics(), {fields_, through_inputs},
                                    {equations_.values, {}, rate_factor}, x, result);
  return result;
}

Disturbances::Vector Disturbances::times_mass(double factor, const Vector& x) const {
  Vector result = product(true, overwhelming_rate, x);
  scale(factor / overwhelming_rate, result);
  return result;
}

Disturbances::Vector Disturbances::solve(const Vector& right) const {
  Vector step(right.size());
  group_.factors().solve(right, step);
  Vector result(right.size());
  for (std::size_t f = 0; f < fields_.size(); ++f) {
    add(-1, part(f, step), part(f, result));
  }
  return result;
}

bool Disturbances::refine(const Map& matrix, const Vector& right, Vector& x) const {
  std::vector<double> weights; // They make the fields count alike.
  for (std::size_t f = 0; f < fields_.size(); ++f) {
    const double length = length_of(f, x);
    weights.push_back(length > 0 ? 1 / length : 0);
  }
  Gmres gmres;
  gmres.apply = [&](std::span<const double> direction, std::span<double> result) {
    std::ranges::copy(solve(matrix({direction.begin(), direction.end()})), result.begin());
  };
  gmres.dot = [&](std::span<const double> a, std::span<const double> b) {
    double sum = 0;
    for (std::size_t f = 0; f < fields_.size(); ++f) {
      sum += weights[f] * weights[f] * space(f).product(a, b);
    }
    return sum;
  };
  gmres.patience = gmres.limit = group_.factors().own().most_iterations();
  Vector residual = right;
  add(-1, matrix(x), residual);
  Vector change = solve(residual);
  gmres.target = accuracy_of_a_round * std::sqrt(gmres.dot(change, change));
  const bool converged = gmres.solve(change).converged;
  add(1, change, x);
  return converged;
}

Disturbances::Vector Disturbances::solve_exactly(bool through_inputs, double rate_factor,
                                                 const Vector& right) const {
  const Map matrix = [&](const Vector& x) { return product(through_inputs, rate_factor, x); };
  FactorChoice& factors = group_.factors();
  Vector x = solve(right);
  for (int round = 0; round < refining_rounds && !factors.is_exact(); ++round) {
    if (!refine(matrix, right, x)) {
      if (!factors.own().strengthen()) {
        throw factors.own().stalled();
      }
      factors.renew(through_inputs, {equations_.values, {}, rate_factor}, Use::exact_solves);
      factors.retire();
      return solve_exactly(through_inputs, rate_factor, right);
    }
  }
  return x;
}

Disturbances::Map Disturbances::shift_invert(double shift) {
  group_.factors().renew(true, {equations_.values, {}, shift}, Use::exact_solves);
  return
      [this, shift](const Vector& x) { return solve_exactly(true, shift, times_mass(shift, x)); };
}

Disturbances::Map Disturbances::feedback() {
  group_.factors().renew(false, {equations_.values, {}, 0}, Use::exact_solves);
  group_.factors().retire();
  return [this](const Vector& x) {
    Vector through_inputs = product(false, 0, x);
    add(-1, product(true, 0, x), through_inputs);
    return solve_exactly(false, 0, through_inputs);
  };
}

/// Osborne's balancing: in the new units each field drives the others as much as they drive it.
/// Otherwise a small residual would prove little about a velocity in m/s beside a temperature in K.
void Disturbances::balance_units(const Map& map) {
  const std::size_t count = fields_.size();
  std::vector<std::vector<double>> gain(count); // Of one field, on each.
  for (std::size_t from = 0; count > 1 && from < count; ++from) {
    Vector response = map(alone(from, smooth_));
    for (std::size_t to = 0; to < count; ++to) {
      gain[from].push_back(to == from ? 0 : length_of(to, response));
    }
  }
  for (int pass = 0; count > 1 && pass < balancing_passes; ++pass) {
    for (std::size_t f = 0; f < count; ++f) {
      double received = 0;
      double given = 0;
      for (std::size_t other = 0; other < count; ++other) {
        received += gain[other][f] * units_[other];
        given += gain[f][other] / units_[other];
      }
      units_[f] = std::isnormal(received / given) ? std::sqrt(received / given) : units_[f];
    }
  }
}

Disturbances::Vector Disturbances::pack(Vector x) const {
  Vector packed;
  for (std::size_t f = 0; f < fields_.size(); ++f) {
    scale(1 / units_[f], part(f, x));
    for (const auto [first, end] : space(f).halo().own_runs()) {
      std::ranges::copy(part(f, x).subspan(first, end - first), std::back_inserter(packed));
    }
  }
  return packed;
}

Disturbances::Vector Disturbances::unpack(std::span<const double> packed) const {
  Vector x(noise_.size());
  for (std::size_t f = 0; f < fields_.size(); ++f) {
    for (const auto [first, end] : space(f).halo().own_runs()) {
      add(units_[f], packed.first(end - first), part(f, x).subspan(first));
      packed = packed.subspan(end - first);
    }
    space(f).spread(x);
  }
  return x;
}

std::unique_ptr<Arnoldi> Disturbances::search(const Map& map, int most_steps) {
  balance_units(map);
  Vector start = noise_;
  for (std::size_t f = 0; f < fields_.size(); ++f) {
    scale(units_[f], part(f, start));
  }
  const auto apply = [this, map](std::span<const double> x, std::span<double> y) {
    if (on_any(equations_.discretisation().team(),
               equations_.setup().monitor.observer().should_stop())) {
      throw Interrupted("interrupted");
    }
    std::ranges::copy(pack(map(unpack(x))), y.begin());
  };
  return std::make_unique<Arnoldi>(equations_.discretisation().team(), apply, pack(start),
                                   most_steps);
}

Disturbances::Vector Disturbances::mode(const Arnoldi& search, const RitzValue& value) const {
  Vector x = unpack(search.vector(value));
  scale(equations_.discretisation().dot(x, noise_) < 0 ? -1 : 1, x);
  return x;
}

} // namespace thermovem
