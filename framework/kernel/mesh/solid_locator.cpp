#include "framework/kernel/mesh/solid_locator.hpp"

#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/kernel/mesh/solid_shapes.hpp"

#include <algorithm>
#include <limits>

namespace thermovem {

struct SolidLocator::Index {
  /// A point of a cell's faces, and how far it is from the one that was sought.
  struct Contact {
    Location location;
    double distance = std::numeric_limits<double>::infinity();
  };

  explicit Index(const SolidMesh& cells) : mesh(cells), tree(boxes()) {}

  /// Fills in `tolerances` too.
  std::vector<SolidBox> boxes() {
    std::vector<SolidBox> all(mesh.cell_count());
    std::vector<Position> corners;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      const SolidBox box =
          SolidBox::around(gather(mesh.vertices, vertices_of_cell(mesh, cell), corners));
      tolerances.push_back(1e-8 * length(box.high - box.low) +
                           1e-15 * (length(box.low) + length(box.high)));
      all[cell] = SolidBox::around(std::array{box.low, box.high}, tolerances.back());
    }
    return all;
  }

  /// Looks no farther than `reach`. Where faces meet, one of the surface is preferred, since a
  /// field meets its boundary condition exactly only there.
  [[nodiscard]] Contact nearest_side(int cell, Position position, double reach) const {
    Contact best;
    std::vector<Position> polygon;
    for (int side = 0; side < std::ssize(mesh.cell_faces[cell]); ++side) {
      gather(mesh.vertices, mesh.faces[mesh.cell_faces[cell][side]], polygon);
      if (std::abs(dot(position - polygon[0], unit(area_vector(polygon)))) > reach) {
        continue;
      }
      const Position nearest = nearest_on_face(polygon, position);
      if (length(position - nearest) < best.distance) {
        best = {{cell, side, nearest}, length(position - nearest)};
      }
      if (length(position - nearest) <= tolerances[cell] &&
          mesh.face_cells[mesh.cell_faces[cell][side]][1] < 0) {
        return {{cell, side, nearest}, length(position - nearest)};
      }
    }
    return best;
  }

  const SolidMesh& mesh;
  /// How far round-off may put a point from each cell that it belongs to. Files often give vertices
  /// to ten digits or so.
  std::vector<double> tolerances;
  SolidBoxTree tree;
};

SolidLocator::SolidLocator(const SolidMesh& mesh) : index_(std::make_unique<Index>(mesh)) {}

SolidLocator::~SolidLocator() = default;

std::vector<Location> SolidLocator::touching(Position position) const {
  std::vector<Location> points;
  std::vector<int> candidates;
  for (const int cell : index_->tree.meeting({position, position}, candidates)) {
    const double tolerance = index_->tolerances[cell];
    const Index::Contact contact = index_->nearest_side(cell, position, tolerance);
    if (contact.distance <= tolerance) {
      points.push_back({cell, contact.location.side, position});
    } else if (encloses(index_->mesh, cell, position)) {
      points.push_back({cell, -1, position});
    }
  }
  return points;
}

Location SolidLocator::nearest(Position position) const {
  if (const std::vector<Location> points = touching(position); !points.empty()) {
    return points.front();
  }
  // The cell with the nearest box bounds the distance; a nearer cell's box lies within that bound.
  Index::Contact best = index_->nearest_side(index_->tree.nearest(position), position, INFINITY);
  std::vector<int> candidates;
  for (const int cell :
       index_->tree.meeting(SolidBox::around({&position, 1}, best.distance), candidates)) {
    const Index::Contact contact = index_->nearest_side(cell, position, best.distance);
    best = contact.distance < best.distance ? contact : best;
  }
  return best.location;
}

} // namespace thermovem
