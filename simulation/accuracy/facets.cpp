#include "simulation/accuracy/facets.hpp"

#include "framework/kernel/mesh/geometry.hpp"
#include "framework/support/disjoint_sets.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace thermovem {
namespace {

/// In radians: more than files round by, and less than at the corners of an octagon.
constexpr double least_gentle_bend = 1e-5;
constexpr double largest_gentle_bend = 0.7;
/// A diffuser, a chamfer or a nozzle has fewer directions than this.
constexpr std::size_t directions_of_a_curve = 4;

std::vector<char> border_facets(const AnyMesh& mesh) {
  std::vector<char> borders(mesh.facet_count());
  for (int facet = 0; facet < mesh.facet_count(); ++facet) {
    const auto [first, second] = mesh.cells_of(facet);
    borders[facet] = static_cast<char>(second < 0);
    for (const auto& [name, cells] : mesh.regions()) {
      if (std::ranges::binary_search(cells, first) != std::ranges::binary_search(cells, second) &&
          second >= 0) {
        borders[facet] = 1;
      }
    }
  }
  for (const auto& [name, facets] : mesh.boundaries()) {
    for (const int facet : facets) {
      borders[facet] = 1;
    }
  }
  return borders;
}

/// A border facet where it meets another: at a vertex of a plane mesh, or at an edge of a solid
/// one.
struct Meeting {
  int facet;
  Position normal;
  double own_turn; ///< Of a curved edge, from end to end.
};

std::map<int, std::vector<Meeting>> meetings_of(const AnyMesh& mesh) {
  const Geometry geometry(mesh);
  const std::vector<char> borders = border_facets(mesh);
  std::map<int, std::vector<Meeting>> meetings;
  for (int facet = 0; facet < mesh.facet_count(); ++facet) {
    if (borders[facet] == 0) {
      continue;
    }
    const Side side = side_of(mesh, facet, mesh.cells_of(facet)[0]);
    if (mesh.dimension() == 3) {
      for (const int edge : mesh.edges_of_face(facet)) {
        meetings[edge].push_back({facet, geometry.normal(side), 0});
      }
      continue;
    }
    const Path path = geometry.true_path(side);
    for (const int end : {0, 1}) {
      meetings[mesh.ends_of(facet)[end]].push_back(
          {facet, path.normal(end), length(path.normal(1) - path.normal(0))});
    }
  }
  return meetings;
}

/// Between two lines; the facets of an inner border may face either way.
double angle_between(Position a, Position b) {
  return std::asin(std::min(1.0, length(cross(a, b))));
}

} // namespace

Faceting find_faceting(const AnyMesh& mesh) {
  std::map<int, std::vector<Meeting>> meetings = meetings_of(mesh);
  DisjointSets stretches(mesh.facet_count());
  std::erase_if(meetings, [&](const auto& entry) {
    const std::vector<Meeting>& two = entry.second;
    const double bend = angle_between(two.front().normal, two.back().normal);
    if (two.size() != 2 || bend > largest_gentle_bend) {
      return true;
    }
    stretches.join(two[0].facet, two[1].facet);
    return bend < least_gentle_bend;
  });

  struct Stretch {
    std::vector<Position> directions;
    double misfits = 0, bends = 0;
  };
  std::map<int, Stretch> found;
  for (const auto& [ridge, two] : meetings) {
    Stretch& stretch = found[stretches.find(two[0].facet)];
    const double bend = angle_between(two[0].normal, two[1].normal);
    // A chord of this angle lies, on average, so far inside its circle.
    stretch.misfits += bend * (bend + two[0].own_turn) / 12;
    stretch.bends += 1;
    for (const Meeting& meeting : two) {
      if (stretch.directions.size() < directions_of_a_curve &&
          std::ranges::none_of(stretch.directions, [&](Position known) {
            return angle_between(known, meeting.normal) < least_gentle_bend;
          })) {
        stretch.directions.push_back(meeting.normal);
      }
    }
  }
  Faceting worst;
  for (const auto& [facet, stretch] : found) {
    const double misfit = stretch.misfits / stretch.bends;
    if (stretch.directions.size() == directions_of_a_curve && misfit > worst.misfit) {
      worst = {misfit, mesh.vertex(mesh.corners_of(facet)[0])};
    }
  }
  return worst;
}

} // namespace thermovem
