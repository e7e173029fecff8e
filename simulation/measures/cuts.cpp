#include "simulation/measures/cuts.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// The vertices of an edge, or the edges of a face, each with the sense in which the facet meets
/// it. Two facets face the same way if their senses are opposite.
std::vector<std::pair<int, bool>> ridges_of_facet(const AnyMesh& mesh, int facet) {
  const std::span<const int> corners = mesh.corners_of(facet);
  if (mesh.dimension() == 2) {
    return {{corners[0], false}, {corners[1], true}};
  }
  std::vector<std::pair<int, bool>> ridges;
  for (const int edge : mesh.edges_of_face(facet)) {
    ridges.emplace_back(edge, mesh.ends_of(edge)[0] == corners[ridges.size()]);
  }
  return ridges;
}

} // namespace

std::map<int, double> orient_cut(const AnyMesh& mesh, const Geometry& geometry,
                                 const std::vector<int>& facets) {
  std::multimap<int, std::pair<int, bool>> at_ridge;
  for (const int facet : facets) {
    for (const auto& [ridge, sense] : ridges_of_facet(mesh, facet)) {
      at_ridge.emplace(ridge, std::pair(facet, sense));
    }
  }
  std::map<int, double> signs;
  for (const int seed : facets) {
    if (!signs.try_emplace(seed, 1).second) {
      continue;
    }
    std::vector<int> piece{seed};
    Position facing;
    for (std::size_t next = 0; next < piece.size(); ++next) {
      const int facet = piece[next];
      const double sign = signs[facet];
      const Side side = side_of(mesh, facet, mesh.cells_of(facet)[0]);
      facing = facing + sign * geometry.size(side) * geometry.normal(side);
      for (const auto& [ridge, sense] : ridges_of_facet(mesh, facet)) {
        for (auto [other, last] = at_ridge.equal_range(ridge); other != last; ++other) {
          const auto [neighbour, its_sense] = other->second;
          if (signs.try_emplace(neighbour, its_sense == sense ? -sign : sign).second) {
            piece.push_back(neighbour);
          }
        }
      }
    }
    constexpr double tie = 1e-9; // Of a diagonal cut, round-off must not choose the axis.
    const int axis = std::max({0, 1, 2}, [&](int a, int b) {
      return std::abs(facing[a]) < (1 - tie) * std::abs(facing[b]);
    });
    for (const int facet : piece) {
      signs[facet] *= std::copysign(1.0, facing[axis]);
    }
  }
  return signs;
}

} // namespace thermovem
