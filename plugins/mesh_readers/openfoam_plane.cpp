#include "openfoam_plane.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <vector>

namespace thermovem::readers {
namespace {

/// In radians, or as a share of the radius. OpenFOAM writes six digits, or fewer if asked to.
constexpr double alignment = 1e-3;

constexpr std::array axis_letters{'x', 'y', 'z'};

double size_of(Position a) { return std::sqrt(dot(a, a)); }
Position direction_of(Position a) { return (1 / size_of(a)) * a; }

Position twice_area(const SolidMeshData& solid, int face) {
  const std::span<const int> corners = solid.faces[face];
  Position sum;
  for (std::size_t i = 2; i < corners.size(); ++i) {
    const Position first = solid.vertices[corners[0]];
    sum = sum + cross(solid.vertices[corners[i - 1]] - first, solid.vertices[corners[i]] - first);
  }
  return sum;
}

/// The two sides of a layer. OpenFOAM's boundary faces point outwards.
struct Layer {
  std::array<std::vector<int>, 2> sides;

  [[nodiscard]] std::vector<char> marks(int side, int faces) const {
    std::vector<char> is_on(faces);
    for (const int face : sides[side]) {
      is_on[face] = 1;
    }
    return is_on;
  }
};

/// One polygon for each cell: its face on the first side. Named faces give their edges on it.
std::optional<MeshData> flattened(const SolidMeshData& solid, const Layer& layer,
                                  const std::function<Point(Position)>& place) {
  const std::vector<char> is_front = layer.marks(0, solid.faces.size());
  const std::vector<char> is_back = layer.marks(1, solid.faces.size());
  MeshData mesh;
  std::vector<int> numbers(solid.vertices.size(), -1);
  for (int cell = 0; cell < solid.cell_faces.size(); ++cell) {
    const std::span<const int> faces = solid.cell_faces[cell];
    const auto in_front = [&](int face) { return is_front[face] != 0; };
    if (std::ranges::count_if(faces, in_front) != 1 ||
        std::ranges::count_if(faces, [&](int face) { return is_back[face] != 0; }) != 1) {
      return std::nullopt;
    }
    for (const int corner : solid.faces[*std::ranges::find_if(faces, in_front)]) {
      if (numbers[corner] < 0) {
        numbers[corner] = static_cast<int>(mesh.vertices.size());
        mesh.vertices.push_back(place(solid.vertices[corner]));
      }
      mesh.cell_vertices.push_back(numbers[corner]);
    }
    mesh.cell_start.push_back(static_cast<int>(mesh.cell_vertices.size()));
  }
  for (const auto& [name, faces] : solid.boundaries) {
    for (int face = 0; face < faces.size(); ++face) {
      std::set<int> ends;
      for (const int corner : faces[face]) {
        ends.insert(numbers[corner]);
      }
      ends.erase(-1);
      if (ends.size() == 2) {
        mesh.boundaries[name].push_back({*ends.begin(), *ends.rbegin()});
      }
    }
  }
  mesh.regions = solid.regions;
  mesh.notices = solid.notices;
  return mesh;
}

/// Where the planes of a wedge's sides meet.
Position point_on_axis(const SolidMeshData& solid, const Layer& layer,
                       const std::array<Position, 2>& normals, int axis) {
  std::vector<char> is_on_first(solid.vertices.size());
  std::array<double, 2> offsets{};
  double radius = 0;
  for (const int side : {0, 1}) {
    double count = 0;
    for (const int face : layer.sides[side]) {
      for (const int corner : solid.faces[face]) {
        Position at = solid.vertices[corner];
        if (side == 1 && is_on_first[corner] != 0) {
          return at;
        }
        is_on_first[corner] = static_cast<char>(side == 0);
        at[axis] = 0;
        offsets[side] += dot(at, normals[side]);
        radius = std::max(radius, size_of(at));
        ++count;
      }
    }
    offsets[side] /= count;
  }
  const Position along = cross(normals[0], normals[1]);
  const Position meeting = (1 / dot(along, along)) * (offsets[0] * cross(normals[1], along) +
                                                      offsets[1] * cross(along, normals[0]));
  return size_of(meeting) < alignment * radius ? Position{} : meeting;
}

} // namespace

std::optional<MeshData> plane_of_slab(const SolidMeshData& solid, std::span<const int> sides) {
  // A mesh for a 1D problem is one cell thick along two axes, and either will do.
  for (const int across : {2, 1, 0}) {
    Layer layer;
    for (const int face : sides) {
      Position area = twice_area(solid, face);
      const double along = std::exchange(area[across], 0);
      if (size_of(area) < alignment * std::abs(along)) {
        layer.sides[along > 0 ? 0 : 1].push_back(face);
      }
    }
    const int first = across == 0 ? 1 : 0;
    const int second = across == 2 ? 1 : 2;
    if (auto mesh = flattened(solid, layer, [&](Position at) {
          return Point{at[first], at[second]};
        })) {
      mesh->notices.push_back(fmt::format(
          "it is one cell thick between `empty` sides, so it is read as a 2D mesh{}; totals are "
          "for a unit depth",
          across == 2 ? ""
                      : fmt::format(", in which x and y stand for the file's {} and {}",
                                    axis_letters[first], axis_letters[second])));
      return mesh;
    }
  }
  return std::nullopt;
}

std::optional<MeshData> plane_of_wedge(const SolidMeshData& solid, std::span<const int> sides) {
  Layer layer;
  std::array<Position, 2> normals;
  for (const int face : sides) {
    const Position area = twice_area(solid, face);
    const int side = dot(area, normals[0]) >= 0 ? 0 : 1;
    layer.sides[side].push_back(face);
    normals[side] = normals[side] + area;
  }
  normals = {direction_of(normals[0]), direction_of(normals[1])};
  const Position along = direction_of(cross(normals[0], normals[1]));
  int axis = 0;
  while (axis < 3 && !(std::abs(along[axis]) > 1 - alignment)) {
    ++axis;
  }
  if (axis == 3) {
    return std::nullopt;
  }
  const Position origin = point_on_axis(solid, layer, normals, axis);
  std::optional<MeshData> mesh = flattened(solid, layer, [&](Position at) {
    Position arm = at - origin;
    arm[axis] = 0;
    return axis == 0 ? Point{at.x, size_of(arm)} : Point{size_of(arm), at[axis]};
  });
  if (mesh) {
    mesh->notices.push_back(fmt::format(
        "it is a wedge, so it is read as a 2D mesh, in which {0} is the file's {1} and {2} is the "
        "distance from the axis; give mesh.axis = \"{0}\", or the problem is a plane one",
        axis == 0 ? 'x' : 'y', axis_letters[axis], axis == 0 ? 'y' : 'x'));
  }
  return mesh;
}

} // namespace thermovem::readers
