#include "solvers/multigrid/projection.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace thermovem::multigrid {
namespace {

/// An exact potential leaves this share of its flow wrong. The cycle round it is then linear to
/// far more digits than GMRES asks for, and the tree of fluxes removes the rest.
constexpr double exact_potential = 1e-9;
/// Conjugate gradients need about 15 for that.
constexpr int most_potential_iterations = 100;
/// Keeps a vertex at rest in a direction that none of its fluxes sees.
constexpr double fit_damping = 1e-10;

/// The weighted least-squares fit of each vertex's velocity to the fluxes round it.
Rows fit_to_fluxes(const FieldLayout& layout, const Vector& weights) {
  const Rows weighted = Rows(layout.following.transpose()) * weights.asDiagonal();
  const Rows normals = layout.normals.transpose();
  std::map<int, Indices> vertices;
  for (int place = 0; place < std::ssize(layout.vertices); ++place) {
    vertices[layout.vertices[place]].push_back(place);
  }
  std::vector<Eigen::Triplet<double>> entries;
  for (const auto& [vertex, places] : vertices) {
    const int count = static_cast<int>(places.size());
    Eigen::MatrixXd gram(count, count);
    for (int i = 0; i < count * count; ++i) {
      gram(i / count, i % count) =
          weighted.row(places[i / count]).dot(normals.row(places[i % count]));
    }
    if (gram.trace() > 0) {
      gram.diagonal().array() += fit_damping * gram.trace();
      const Eigen::MatrixXd inverse = gram.inverse();
      for (int i = 0; i < count * count; ++i) {
        if (const double value = inverse(i / count, i % count); value != 0) {
          entries.emplace_back(places[i / count], places[i % count], value);
        }
      }
    }
  }
  Rows inverses(weighted.rows(), weighted.rows());
  inverses.setFromTriplets(entries.begin(), entries.end());
  return inverses * weighted;
}

/// A face is about as stiff as its stiffest corner, and the more so the more of them are held.
Vector conductances_of(const FieldLayout& layout, const Vector& mobilities,
                       const Vector& stiffnesses) {
  const Rows shares = layout.following.cwiseProduct(layout.normals).cwiseAbs();
  const Vector free = shares * Vector::Ones(shares.cols());
  const Vector resistances = shares * mobilities.cwiseInverse();
  Vector conductances = stiffnesses.cwiseInverse();
  for (int flux = 0; flux < conductances.size(); ++flux) {
    if (free[flux] > 0) {
      conductances[flux] += free[flux] * free[flux] / resistances[flux] / layout.volumes[flux];
    }
  }
  return conductances;
}

} // namespace

Projection::Projection(const FieldLayout& layout, const Vector& mobilities,
                       const Vector& stiffnesses, int threads)
    : threads_(threads), inflows_(layout.inflows), gradient_(inflows_.transpose()),
      to_nodal_(fit_to_fluxes(layout, stiffnesses)), from_nodal_(to_nodal_.transpose()),
      conductances_(conductances_of(layout, mobilities, stiffnesses)),
      poisson_(Rows(inflows_ * conductances_.asDiagonal()) * gradient_), cycle_(poisson_, threads) {
}

Vector Projection::potential(Vector sources, Effort effort) const {
  Vector direction = cycle_(sources);
  if (effort == Effort::rough) {
    return direction;
  }
  Vector x = Vector::Zero(sources.size());
  double energy = direction.dot(sources);
  const double target = exact_potential * exact_potential * energy;
  for (int i = 0; i < most_potential_iterations && energy > target; ++i) {
    const Vector product = times(poisson_, direction, threads_);
    const double step = energy / direction.dot(product);
    x += step * direction;
    sources -= step * product;
    const Vector next = cycle_(sources);
    const double last = std::exchange(energy, next.dot(sources));
    direction = next + energy / last * direction;
  }
  return x;
}

Vector Projection::remove_gradient(FieldVector& force, Effort effort) const {
  Vector pushed = force.fluxes;
  add_product(1, from_nodal_, force.nodal, pushed, threads_);
  Vector multipliers =
      potential(times(inflows_, conductances_.cwiseProduct(pushed), threads_), effort);
  add_product(-1, gradient_, multipliers, force.fluxes, threads_);
  return multipliers;
}

void Projection::set_inflows(const Vector& inflows, FieldVector& velocity, Effort effort) const {
  const Vector driving = potential(inflows - times(inflows_, velocity.fluxes, threads_), effort);
  const Vector change = conductances_.cwiseProduct(times(gradient_, driving, threads_));
  velocity.fluxes += change;
  add_product(1, to_nodal_, change, velocity.nodal, threads_);
}

} // namespace thermovem::multigrid
