#include "solid_grid.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace thermovem::generators {
namespace {

/// No part of a distorted cell keeps less of its volume or area than this, so none is nearly flat.
constexpr double least_share = 0.2;

using Lattice = std::array<int, 3>;

/// Calls `visit` for each lattice point from `first` up to, but without, `end`; x runs fastest.
void for_each_point(Lattice first, Lattice end, const auto& visit) {
  for (int k = first[2]; k < end[2]; ++k) {
    for (int j = first[1]; j < end[1]; ++j) {
      for (int i = first[0]; i < end[0]; ++i) {
        visit(Lattice{i, j, k});
      }
    }
  }
}

Position as_position(Lattice at) { return {1.0 * at[0], 1.0 * at[1], 1.0 * at[2]}; }

int vertex_at(const BoxSettings& box, Lattice cube, int corner = 0) {
  const int row = (cube[2] + corner / 4) * (box.ny + 1) + cube[1] + corner / 2 % 2;
  return row * (box.nx + 1) + cube[0] + corner % 2;
}

/// Appends, for each corner of each face, the signed volume that it spans with the middle of the
/// cell, and the signed area that it spans in the face's mean plane. While none changes its sign,
/// the faces are convex, and the cell is sound however they are split.
void add_corner_measures(const std::array<Position, 8>& corners, const CellPattern& cell,
                         std::vector<double>& measures) {
  Position sum;
  double count = 0;
  for (const std::vector<int>& face : cell) {
    for (const int corner : face) {
      sum = sum + corners[corner];
      ++count;
    }
  }
  for (const std::vector<int>& face : cell) {
    const auto arm = [&](std::size_t i) {
      return corners[face[i % face.size()]] - (1 / count) * sum;
    };
    const Position normal = cross(arm(2) - arm(0), arm(3) - arm(1));
    for (std::size_t i = 0; i < face.size(); ++i) {
      measures.push_back(dot(cross(arm(i + 1) - arm(i), arm(i + 2) - arm(i + 1)), normal) /
                         std::sqrt(dot(normal, normal)));
      measures.push_back(dot(arm(i), cross(arm(i + 1), arm(i + 2))));
    }
  }
}

void distort(const BoxSettings& box, const std::vector<CellPattern>& cube,
             std::vector<Position>& vertices) {
  const auto measures_round = [&](Lattice at, const std::vector<Position>& positions) {
    std::vector<double> measures;
    for_each_point({at[0] - 1, at[1] - 1, at[2] - 1}, {at[0] + 1, at[1] + 1, at[2] + 1},
                   [&](Lattice near) {
                     std::array<Position, 8> corners;
                     for (int corner = 0; corner < 8; ++corner) {
                       corners[corner] =
                           positions[vertex_at(box, near, corner)] - positions[vertex_at(box, at)];
                     }
                     for (const CellPattern& cell : cube) {
                       add_corner_measures(corners, cell, measures);
                     }
                   });
    return measures;
  };
  const std::vector<Position> plain = vertices;
  Random random(box.seed);
  for_each_point({1, 1, 1}, box.counts(), [&](Lattice at) {
    const Position shift = random.shift_in_space(box.distortion);
    const std::vector<double> before = measures_round(at, plain);
    for (const double share : {1.0, 0.75, 0.5, 0.25, 0.0}) {
      vertices[vertex_at(box, at)] = box.position(as_position(at) + share * shift);
      if (std::ranges::equal(measures_round(at, vertices), before,
                             [](double now, double then) { return now / then >= least_share; })) {
        break;
      }
    }
  });
}

/// The side of the box on which a face of a cube lies, or null.
const char* side_of(const BoxSettings& box, Lattice cube, const std::vector<int>& face) {
  for (int side = 0; side < 6; ++side) {
    const int axis = side / 2;
    const int end = side % 2;
    if (cube[axis] == end * (box.counts()[axis] - 1) &&
        std::ranges::all_of(face, [&](int corner) { return corner / (1 << axis) % 2 == end; })) {
      return box_sides[side];
    }
  }
  return nullptr;
}

} // namespace

SolidMeshData solid_grid(const BoxSettings& box, const std::vector<CellPattern>& cube) {
  SolidMeshData mesh;
  for_each_point({}, {box.nx + 1, box.ny + 1, box.nz + 1},
                 [&](Lattice at) { mesh.vertices.push_back(box.position(as_position(at))); });
  if (box.distortion > 0) {
    distort(box, cube, mesh.vertices);
  }
  std::vector<int> corners;
  std::vector<int> faces;
  for_each_point({}, box.counts(), [&](Lattice at) {
    for (const CellPattern& cell : cube) {
      faces.clear();
      for (const std::vector<int>& face : cell) {
        corners.clear();
        for (const int corner : face) {
          corners.push_back(vertex_at(box, at, corner));
        }
        faces.push_back(mesh.faces.add(corners));
        if (const char* side = side_of(box, at, face)) {
          mesh.boundaries[side].add(corners);
        }
      }
      mesh.cell_faces.add(faces);
    }
  });
  return mesh;
}

} // namespace thermovem::generators
