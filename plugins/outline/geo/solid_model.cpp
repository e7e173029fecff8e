#include "geo/solid_model.hpp"

#include "geo/groups.hpp"
#include "support/gmsh_scope.hpp"

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace thermovem::outline {
namespace {

/// How many triangles and quadrangles bound a type of element.
struct SolidElement {
  int type;
  std::array<std::size_t, 2> faces;
};
constexpr auto solid_elements = std::to_array<SolidElement>({{tetrahedron_element, {4, 0}},
                                                             {hexahedron_element, {0, 6}},
                                                             {prism_element, {2, 3}},
                                                             {pyramid_element, {4, 1}}});

class SolidModelReader {
public:
  SolidMeshData run(const std::string& path) && {
    gmsh::option::getNumber("Mesh.ScalingFactor", scale_);
    const Groups regions = groups_of(3);
    for (const int volume : entities_of(3)) {
      const auto holds = [&](const auto& group) { return group.second.contains(volume); };
      if (std::ranges::none_of(regions, holds)) {
        continue;
      }
      const int first = data_.cell_faces.size();
      for (const SolidElement& element : solid_elements) {
        add_cells(element, volume);
      }
      if (data_.cell_faces.size() == first) {
        throw InputError(fmt::format("{}: Gmsh could not fill volume {}; check that its surfaces "
                                     "close and do not cross, or give a smaller mesh.size",
                                     path, volume));
      }
      for (const auto& group : regions) {
        for (int cell = first; holds(group) && cell < data_.cell_faces.size(); ++cell) {
          data_.regions[group.first].push_back(cell);
        }
      }
    }
    for (const auto& [name, surfaces] : groups_of(2)) {
      for (const int surface : surfaces) {
        for_each_face(surface, [&, &name = name](std::span<const int> face) {
          data_.boundaries[name].add(face);
        });
      }
    }
    tell_of_curved_surfaces();
    return std::move(data_);
  }

private:
  int vertex(std::size_t node) {
    if (indices_[node] < 0) {
      indices_[node] = int(data_.vertices.size());
      const auto [x, y, z] = coordinates_[node];
      data_.vertices.push_back(scale_ * Position{x, y, z});
    }
    return indices_[node];
  }

  void add_cells(const SolidElement& element, int volume) {
    std::vector<std::size_t> cells, unused;
    gmsh::model::mesh::getElementsByType(element.type, cells, unused, volume);
    std::array<std::vector<std::size_t>, 2> nodes; // Of the triangles, and of the quadrangles.
    for (const int kind : {0, 1}) {
      if (!cells.empty() && element.faces[kind] > 0) {
        gmsh::model::mesh::getElementFaceNodes(element.type, 3 + kind, nodes[kind], volume, true);
      }
    }
    std::array<std::size_t, 2> next{};
    std::vector<int> faces, corners;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      faces.clear();
      for (const int kind : {0, 1}) {
        corners.resize(3 + kind);
        for (std::size_t face = 0; face < element.faces[kind]; ++face) {
          std::ranges::generate(corners, [&] { return vertex(nodes[kind].at(next[kind]++)); });
          faces.push_back(data_.faces.add(corners));
        }
      }
      data_.cell_faces.add(faces);
    }
  }

  /// Skips the faces that touch no volume that counts.
  void for_each_face(int surface, const auto& visit) const {
    for (const int type : {triangle_element, quadrangle_element}) {
      const std::vector<std::size_t> nodes = nodes_of(type, surface);
      std::vector<int> corners(type == triangle_element ? 3 : 4);
      for (auto next = nodes.begin(); next != nodes.end();) {
        std::ranges::generate(corners, [&] { return indices_[*next++]; });
        if (std::ranges::min(corners) >= 0) {
          visit(corners);
        }
      }
    }
  }

  [[nodiscard]] bool is_curved(int surface) const {
    constexpr double least_turn = 1e-4; // In radians; a plane's faces differ by round-off.
    std::optional<Position> first;
    bool turns = false;
    for_each_face(surface, [&](std::span<const int> face) {
      const Position start = data_.vertices[face[0]];
      Position normal = cross(data_.vertices[face[1]] - start, data_.vertices[face[2]] - start);
      normal = (1 / std::sqrt(dot(normal, normal))) * normal;
      first = first.value_or(normal);
      const Position turn = cross(*first, normal);
      turns = turns || dot(turn, turn) > least_turn * least_turn;
    });
    return turns;
  }

  void tell_of_curved_surfaces() {
    const auto curved =
        std::ranges::count_if(entities_of(2), [&](int surface) { return is_curved(surface); });
    if (curved > 0) {
      data_.notices.push_back(
          fmt::format("faces are flat in 3D, so they cut across {} curved surface{}; a smaller "
                      "mesh.size, or mesh.refinements, follows the shape more closely",
                      curved, curved == 1 ? "" : "s"));
    }
  }

  std::vector<std::array<double, 3>> coordinates_ = node_coordinates();
  std::vector<int> indices_ = std::vector<int>(coordinates_.size(), -1);
  double scale_ = 1;
  SolidMeshData data_;
};

} // namespace

SolidMeshData solid_of_model(const std::string& path) { return SolidModelReader().run(path); }

} // namespace thermovem::outline
