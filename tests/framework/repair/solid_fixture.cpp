#include "tests/framework/repair/solid_fixture.hpp"

#include "framework/case/case_file.hpp"
#include "framework/repair/load_mesh.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <random>

namespace thermovem::test {
namespace {

/// Those at x0, x1, y0, y1, z0 and z1.
constexpr std::array<std::array<int, 4>, 6> sides_of_hexahedron{
    {{0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 7, 6, 2}, {0, 3, 2, 1}, {4, 5, 6, 7}}};

} // namespace

Solid load_solid_table(const std::string& table) {
  Value keys = parse_value("{" + table + "}", "mesh", "test");
  Loader loader({});
  Solid solid;
  solid.mesh = std::get<ShapedSolid>(load_any_mesh(
      keys, loader, {}, [&](const std::string& text) { solid.notices += text + "\n"; }));
  return solid;
}

Solid repaired(const SolidMeshData& data) {
  Solid solid;
  solid.mesh = {
      build_solid(data, "raw", [&](const std::string& text) { solid.notices += text + "\n"; }), {}};
  check_promises(solid.mesh);
  return solid;
}

std::string refusal_of_solid(const SolidMeshData& data) {
  return message_of<InputError>([&] { build_solid(data, "raw", {}); });
}

void add_polyhedron(SolidMeshData& data, const std::vector<std::vector<int>>& faces) {
  std::vector<int> indices;
  indices.reserve(faces.size());
  for (const std::vector<int>& face : faces) {
    indices.push_back(data.faces.add(face));
  }
  data.cell_faces.add(indices);
}

void add_hexahedron(SolidMeshData& data, std::array<int, 8> corners) {
  std::vector<std::vector<int>> faces;
  faces.reserve(sides_of_hexahedron.size());
  for (const auto& [a, b, c, d] : sides_of_hexahedron) {
    faces.push_back({corners[a], corners[b], corners[c], corners[d]});
  }
  add_polyhedron(data, faces);
}

void add_block(SolidMeshData& data, Position low, Position high, std::array<int, 3> cells,
               const std::string& prefix) {
  const int first = static_cast<int>(data.vertices.size());
  const int row = cells[0] + 1;
  const int layer = row * (cells[1] + 1);
  for (int i = 0; i < layer * (cells[2] + 1); ++i) {
    const std::array index{i % row, i % layer / row, i / layer};
    Position& at = data.vertices.emplace_back();
    for (const int axis : {0, 1, 2}) {
      at[axis] = low[axis] + (high[axis] - low[axis]) * index[axis] / cells[axis];
    }
    if (index[0] == cells[0] || index[1] == cells[1] || index[2] == cells[2]) {
      continue;
    }
    const int a = first + i;
    const int b = a + layer;
    add_hexahedron(data, {a, a + 1, a + 1 + row, a + row, b, b + 1, b + 1 + row, b + row});
    for (int side = 0; side < 6; ++side) {
      if (index[side / 2] == side % 2 * (cells[side / 2] - 1)) {
        data.boundaries[prefix + "xyz"[side / 2] + "01"[side % 2]].add(
            data.faces[data.faces.size() - 6 + side]);
      }
    }
  }
}

SolidMeshData block_of(std::array<int, 3> cells) {
  SolidMeshData data;
  add_block(data, {0, 0, 0}, {1, 1, 1}, cells);
  return data;
}

SolidMeshData taken_apart(const SolidMesh& mesh, unsigned seed) {
  std::mt19937 random(seed);
  SolidMeshData data;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    std::map<int, int> copies;
    for (const int vertex : vertices_of_cell(mesh, cell)) {
      copies[vertex] = static_cast<int>(data.vertices.size());
      data.vertices.push_back(mesh.vertices[vertex]);
    }
    std::vector<std::vector<int>> faces;
    for (const int face : mesh.cell_faces[cell]) {
      std::vector<int>& corners = faces.emplace_back();
      for (const int corner : mesh.faces[face]) {
        corners.push_back(copies[corner]);
      }
      std::rotate(corners.begin(), corners.begin() + static_cast<int>(random() % corners.size()),
                  corners.end());
      if (random() % 2 == 0) {
        std::ranges::reverse(corners);
      }
    }
    add_polyhedron(data, faces);
  }
  return data;
}

double total_volume(const SolidMesh& mesh) {
  double sum = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    sum += volume_of(mesh, cell);
  }
  return sum;
}

double area_of_faces(const SolidMesh& mesh, const std::vector<int>& faces) {
  double sum = 0;
  for (const int face : faces) {
    sum += length(area_vector(polygon_of(mesh, face)));
  }
  return sum;
}

void check_promises(const SolidMesh& mesh) {
  int faults = 0;
  std::vector<int> users(mesh.faces.size());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    std::map<std::pair<int, int>, int> steps;
    for (const int face : mesh.cell_faces[cell]) {
      ++users[face];
      faults += std::ranges::count(mesh.face_cells[face], cell) != 1;
      faults += !(warp_of(polygon_of(mesh, face)) < 1e-9 * thickness_of(mesh, cell));
      int before = mesh.faces[face].back();
      for (const int corner : mesh.faces[face]) {
        ++steps[outward_sign(mesh, cell, face) > 0 ? std::pair{before, corner}
                                                   : std::pair{corner, before}];
        before = corner;
      }
    }
    for (const auto& [ends, count] : steps) {
      faults += count != 1 || !steps.contains({ends.second, ends.first});
    }
    faults += !(volume_of(mesh, cell) > 0);
  }
  for (int face = 0; face < mesh.faces.size(); ++face) {
    faults += users[face] != (mesh.face_cells[face][1] < 0 ? 1 : 2);
  }
  BOOST_TEST(faults == 0);
  BOOST_TEST(std::set(mesh.faces.items.begin(), mesh.faces.items.end()).size() ==
             mesh.vertices.size());
}

} // namespace thermovem::test
