// A mesh of polyhedra as VTK's cells.
#include "support/grid.hpp"
#include "support/polyhedra.hpp"

#include <algorithm>
#include <set>

namespace thermovem::writers {
namespace {

void add_polyhedron(const SolidMesh& mesh, int cell, GridCells& grid) {
  std::set<int> vertices;
  grid.faces.push_back(static_cast<int>(mesh.cell_faces[cell].size()));
  for (const int face : mesh.cell_faces[cell]) {
    const std::span<const int> corners = mesh.faces[face];
    vertices.insert(corners.begin(), corners.end());
    grid.faces.push_back(static_cast<int>(corners.size()));
    grid.faces.insert(grid.faces.end(), corners.begin(), corners.end());
    if (mesh.face_cells[face][0] != cell) {
      std::reverse(grid.faces.end() - std::ssize(corners) + 1, grid.faces.end());
    }
  }
  grid.corners.insert(grid.corners.end(), vertices.begin(), vertices.end());
  grid.face_ends.push_back(static_cast<int>(grid.faces.size()));
  grid.end_cell(vtk_polyhedron);
}

} // namespace

GridCells cells_of_solid(const SolidMesh& mesh, std::span<const int> faces) {
  // Some programs read no polyhedra, and some read none beside other cells.
  bool are_standard = true;
  for (int cell = 0; are_standard && cell < mesh.cell_count(); ++cell) {
    are_standard = !standard_corners(mesh, cell).empty();
  }
  GridCells grid;
  grid.points = mesh.vertices;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    if (are_standard) {
      const std::vector<int> corners = standard_corners(mesh, cell);
      grid.corners.insert(grid.corners.end(), corners.begin(), corners.end());
      grid.end_cell(corners.size() == 4 ? vtk_tetrahedron : vtk_hexahedron);
    } else {
      add_polyhedron(mesh, cell, grid);
    }
  }
  for (const int face : faces) {
    grid.corners.insert(grid.corners.end(), mesh.faces[face].begin(), mesh.faces[face].end());
    grid.end_cell(vtk_polygon);
  }
  grid.face_ends.resize(are_standard ? 0 : grid.ends.size(), -1);
  return grid;
}

} // namespace thermovem::writers
