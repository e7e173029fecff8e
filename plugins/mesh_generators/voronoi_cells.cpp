#include "voronoi_cells.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace thermovem::generators {

VoronoiCells::VoronoiCells(int nx, int ny, const std::vector<Point>& sites)
    : nx_(nx), ny_(ny), sites_(sites.size()), square_start_(std::size_t(nx) * ny + 2) {
  const auto square = [&](Point site) {
    const auto [column, row] = square_of(site);
    return row * nx + column;
  };
  for (const Point site : sites) {
    ++square_start_[square(site) + 2];
  }
  std::partial_sum(square_start_.begin(), square_start_.end(), square_start_.begin());
  for (const Point site : sites) {
    sites_[square_start_[square(site) + 1]++] = site;
  }
}

std::array<int, 2> VoronoiCells::square_of(Point position) const {
  return {std::min(static_cast<int>(position.x), nx_ - 1),
          std::min(static_cast<int>(position.y), ny_ - 1)};
}

void VoronoiCells::clip(Point towards, int neighbour) {
  const double half = dot(towards, towards) / 2;
  double farthest = 0;
  for (const Corner& corner : corners_) {
    farthest = std::max(farthest, dot(corner.offset, towards));
  }
  if (farthest <= half) {
    return;
  }
  clipped_.clear();
  Corner from = corners_.back();
  double from_beyond = dot(from.offset, towards) - half;
  for (const Corner& to : corners_) {
    const double beyond = dot(to.offset, towards) - half;
    if ((beyond > 0) != (from_beyond > 0)) {
      const double fraction = from_beyond / (from_beyond - beyond);
      clipped_.push_back({from.offset + fraction * (to.offset - from.offset),
                          beyond > 0 ? neighbour : from.neighbour});
    }
    if (beyond <= 0) {
      clipped_.push_back(to);
    }
    from = to;
    from_beyond = beyond;
  }
  corners_.swap(clipped_);
  reach_squared_ = 0;
  for (const Corner& corner : corners_) {
    reach_squared_ = std::max(reach_squared_, 4 * dot(corner.offset, corner.offset));
  }
}

void VoronoiCells::clip_by_row(int site, int row, int first_column, int last_column) {
  first_column = std::max(first_column, 0);
  last_column = std::min(last_column, nx_ - 1);
  if (row < 0 || row >= ny_ || first_column > last_column) {
    return;
  }
  const int end = square_start_[row * nx_ + last_column + 1];
  for (int other = square_start_[row * nx_ + first_column]; other < end; ++other) {
    const Point towards = sites_[other] - sites_[site];
    if (other != site && dot(towards, towards) < reach_squared_) {
      clip(towards, other);
    }
  }
}

std::span<const VoronoiCells::Corner> VoronoiCells::cell(int site) {
  const Point centre = sites_[site];
  const Point low = Point{} - centre;
  const Point high = Point{static_cast<double>(nx_), static_cast<double>(ny_)} - centre;
  corners_ = {{low, -1}, {{high.x, low.y}, -2}, {high, -3}, {{low.x, high.y}, -4}};
  reach_squared_ = std::numeric_limits<double>::infinity();
  const auto [column, row] = square_of(centre);
  for (const int near : {row, row - 1, row + 1}) {
    clip_by_row(site, near, column - 1, column + 1);
  }
  // Sites in ring r of squares are at least r - 1 away.
  for (int ring = 2; ring < std::max(nx_, ny_) && (ring - 1.0) * (ring - 1.0) < reach_squared_;
       ++ring) {
    clip_by_row(site, row - ring, column - ring, column + ring);
    clip_by_row(site, row + ring, column - ring, column + ring);
    for (int between = row - ring + 1; between < row + ring; ++between) {
      clip_by_row(site, between, column - ring, column - ring);
      clip_by_row(site, between, column + ring, column + ring);
    }
  }
  return corners_;
}

Point VoronoiCells::to_centroid(int site) {
  const std::span<const Corner> corners = cell(site);
  Point from = corners.back().offset;
  Point moment;
  double twice_area = 0;
  for (const Corner& to : corners) {
    twice_area += cross(from, to.offset);
    moment = moment + cross(from, to.offset) * (from + to.offset);
    from = to.offset;
  }
  return (1 / (3 * twice_area)) * moment;
}

} // namespace thermovem::generators
