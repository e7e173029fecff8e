// Finds flat faces that stand for a curved surface.
#include "app/study/facets.hpp"
#include "framework/kernel/mesh/solid_shapes.hpp"
#include "framework/support/disjoint_sets.hpp"

#include <algorithm>
#include <set>

namespace thermovem::app {
namespace {

/// The faces of the surface, the named ones, and those that only one cell of some region has.
std::set<int> faces_of_shape(const SolidMesh& mesh) {
  const std::vector<int> surface = surface_faces(mesh);
  std::set<int> faces(surface.begin(), surface.end());
  for (const auto& boundary : mesh.boundaries) {
    faces.insert(boundary.second.begin(), boundary.second.end());
  }
  for (const auto& [name, cells] : mesh.regions) {
    for (const int cell : cells) {
      for (const int face : mesh.cell_faces[cell]) {
        const auto [one, other] = mesh.face_cells[face];
        if (!std::ranges::binary_search(cells, one == cell ? other : one)) {
          faces.insert(face);
        }
      }
    }
  }
  return faces;
}

struct Fold {
  std::array<int, 2> faces;
  Position place;
  std::array<Position, 2> inwards; ///< From the edge into each face.
};

/// The edges at which just two of the shape's faces meet.
std::vector<Fold> folds_of(const SolidMesh& mesh) {
  std::map<std::pair<int, int>, std::vector<std::pair<int, Position>>> at_edge;
  for (const int face : faces_of_shape(mesh)) {
    const Position normal = area_vector(polygon_of(mesh, face));
    int before = mesh.faces[face].back();
    for (const int corner : mesh.faces[face]) {
      at_edge[std::minmax(before, corner)].emplace_back(
          face, unit(cross(normal, mesh.vertices[corner] - mesh.vertices[before])));
      before = corner;
    }
  }
  std::vector<Fold> folds;
  for (const auto& [ends, sides] : at_edge) {
    if (sides.size() == 2) {
      folds.push_back({{sides[0].first, sides[1].first},
                       mesh.vertices[ends.first],
                       {sides[0].second, sides[1].second}});
    }
  }
  return folds;
}

} // namespace

std::vector<Position> facet_corners(const SolidMesh& mesh) {
  const std::vector<Fold> folds = folds_of(mesh);
  // It points to the side towards which the surface bends, and its length is about the angle.
  const auto bend = [](const Fold& fold) { return fold.inwards[0] + fold.inwards[1]; };
  DisjointSets panels(mesh.faces.size()); // The flat parts of the shape.
  for (const Fold& fold : folds) {
    if (length(bend(fold)) <= least_bend) {
      panels.join(fold.faces[0], fold.faces[1]);
    }
  }
  std::map<int, std::map<int, const Fold*>> gentle; // By the panels on its two sides.
  for (const Fold& fold : folds) {
    if (length(bend(fold)) > least_bend && length(bend(fold)) < greatest_bend) {
      const int one = panels.find(fold.faces[0]);
      const int other = panels.find(fold.faces[1]);
      gentle[one][other] = gentle[other][one] = &fold;
    }
  }
  const auto goes_on = [&](int panel, const Fold* fold) {
    return std::ranges::any_of(gentle.at(panel), [&](const auto& next) {
      // The next bend lies across the panel, and not round a corner as in a square diffuser.
      const auto into = [&](const Fold* of) {
        return of->inwards[panels.find(of->faces[0]) == panel ? 0 : 1];
      };
      return dot(bend(*next.second), bend(*fold)) > 0 && dot(into(next.second), into(fold)) < -0.3;
    });
  };
  std::vector<Position> places;
  for (const auto& [one, beside] : gentle) {
    for (const auto& [other, fold] : beside) {
      if (one < other && goes_on(one, fold) && goes_on(other, fold)) {
        places.push_back(fold->place);
      }
    }
  }
  return places;
}

} // namespace thermovem::app
