#include "spaces/flow/edge_basis.hpp"

#include <cmath>

namespace thermovem {
namespace {

/// On a slip wall the normal velocity at s is this share of that at the end s = 0, and the same
/// with 1 - s for the other end. The ends have some where the wall bends; no flux results.
constexpr double slip_share(double s) { return 1 - s - 0.5 * bubble(s); }

} // namespace

void EdgeBasis::add(int node, int column, Point velocity) {
  rows_[plane_axes * (node - 1)][column] += velocity.x;
  rows_[plane_axes * (node - 1) + 1][column] += velocity.y;
}

void EdgeBasis::follow_end(int node, int end, Point from, Point factor) {
  add(node, plane_axes * end, from.x * factor);
  add(node, plane_axes * end + 1, from.y * factor);
}

void EdgeBasis::add_own(int node, Point direction) {
  add(node, first_own_column + own_count(), direction);
  own_.emplace_back(node, direction);
}

void EdgeBasis::set_side(Side side, bool slips) {
  side_ = side;
  slips_ = slips;
  own_.clear();
  const int inner = space_.degree() - 1;
  const int middle = space_.degree() / 2;
  const bool is_linear = space_.discretisation().order() == 1;
  rows_.reset(plane_axes * inner,
              first_own_column + (is_linear ? 0 : inner) + (slips ? 0 : inner - 1));

  const Path path = space_.geometry().true_path(side);
  const std::vector<double>& places = lobatto_rule(space_.degree() + 1).points;
  for (int node = 1; node <= inner; ++node) {
    const double s = places[node];
    const Point normal = path.normal(s);
    const Point tangent{-normal.y, normal.x};
    if (is_linear) {
      follow_end(node, 0, tangent, (1 - s) * tangent);
      follow_end(node, 1, tangent, s * tangent);
    } else {
      add_own(node, tangent);
    }
    if (node != middle && slips) {
      follow_end(node, 0, path.normal(0), slip_share(s) * normal);
      follow_end(node, 1, path.normal(1), slip_share(1 - s) * normal);
    } else if (node != middle) {
      add_own(node, normal);
    }
  }
  make_up_flux(middle, path.normal(places[middle]));
}

/// The normal velocity at this node is whatever gives the side its flux.
void EdgeBasis::make_up_flux(int node, Point normal) {
  const NodalVectors weights = flux_.weights(side_);
  const double per_flux = 1 / dot(weights[node], normal);
  add(node, flux_column, per_flux * normal);
  for (int column = 0; column < rows_.columns; ++column) {
    double flux = 0;
    for (int row = 0; row < rows_.rows; ++row) {
      flux += coordinate(weights[1 + row / plane_axes], row % plane_axes) * rows_[row][column];
    }
    if (column < flux_column) {
      flux += coordinate(weights[column < plane_axes ? 0 : space_.degree()], column % plane_axes);
    }
    // The flux of a tangential velocity is round-off, and would only fill the basis.
    constexpr double round_off = 1e-15;
    if (column != flux_column && std::abs(flux * per_flux) > round_off) {
      add(node, column, -flux * per_flux * normal);
    }
  }
}

void EdgeBasis::project(std::span<double> values) const {
  const auto at = [&](int node) {
    return vector_at(values, space_.node(side_, node), plane_axes).in_plane();
  };
  const Point start = at(0);
  const Point end = at(space_.degree());
  std::array<double, first_own_column + plane_axes * highest_inner_order> factors{
      start.x, start.y, end.x, end.y, slips_ ? 0 : flux_.outflow(side_, values)};
  for (int unknown = 0; unknown < own_count(); ++unknown) {
    factors[first_own_column + unknown] = dot(own_[unknown].second, at(own_[unknown].first));
  }
  for (int row = 0; row < rows_.rows; ++row) {
    double sum = 0;
    for (int column = 0; column < rows_.columns; ++column) {
      sum += rows_[row][column] * factors[column];
    }
    values[space_.node(side_, 1 + row / plane_axes) + row % plane_axes] = sum;
  }
}

} // namespace thermovem
