// VTK's XML files of unstructured grids. The writer `vtu` and the command `mesh` both use it.
#pragma once

#include <thermovem/solid_mesh.hpp>

#include <pugixml.hpp>

#include <cstdint>

namespace thermovem::writers {

/// Binary arrays are compressed. Text has as many digits as it takes to be exact.
enum class Encoding { binary, text };

/// Which of VTK's cell types the cells get.
enum class CellKinds {
  polygons, ///< All are polygons.
  simple,   ///< They are triangles and convex quadrilaterals.
  mesh      ///< Triangles and polygons, by their number of corners.
};

/// Starts the document with its <VTKFile> element, and returns the element `type` inside it.
pugi::xml_node start_vtk_file(pugi::xml_document& document, const std::string& type,
                              Encoding encoding = Encoding::binary);
std::string text_of(const pugi::xml_document& document);

/// The types of cell that a 3D file has.
enum VtkSolid : std::uint8_t {
  vtk_polygon = 7,
  vtk_tetrahedron = 10,
  vtk_hexahedron = 12,
  vtk_polyhedron = 42,
  vtk_lagrange_tetrahedron = 71,
  vtk_lagrange_hexahedron = 72
};

/// Points and cells of any of VTK's types.
struct GridCells {
  std::vector<Position> points;
  std::vector<int> corners, ends; ///< Cell i is `corners` from `ends[i - 1]` to `ends[i]`.
  std::vector<std::uint8_t> types;
  /// Of each polyhedron: its number of faces, and then for each face its number of corners and
  /// these.
  std::vector<int> faces;
  std::vector<int> face_ends; ///< By cell, and -1 for other types. Empty if there are no polyhedra.

  /// Makes a cell of the corners that were added since the last one.
  void end_cell(std::uint8_t type) {
    ends.push_back(static_cast<int>(corners.size()));
    types.push_back(type);
  }
};

/// The cells as they are, followed by some faces as polygons.
GridCells cells_of_solid(const SolidMesh& mesh, std::span<const int> faces = {});

class Grid {
public:
  explicit Grid(const GridCells& cells, Encoding encoding = Encoding::binary);
  /// Plane cells, given as in GridCells. The last `lines` cells are lines: their
  /// ends, then for a curved one its points at equal steps.
  Grid(std::span<const Point> points, std::span<const int> corners, std::span<const int> ends,
       CellKinds kinds, Encoding encoding = Encoding::binary, std::size_t lines = 0);

  /// One component, or those of a vector, which is always stored with three. NaN is stored as 0.
  void set_point_data(const std::string& name, std::span<const std::vector<double>> components);
  void set_cell_data(const std::string& name, std::span<const int> values);
  void set_cell_data(const std::string& name, std::span<const std::uint8_t> values);
  /// A number that belongs to the whole file.
  void set_field_data(const std::string& name, int value);

  /// The .vtu file.
  [[nodiscard]] std::string text() const { return text_of(document_); }
  /// The .pvtu file that joins files like this one.
  [[nodiscard]] std::string index(const std::vector<std::string>& pieces) const;

private:
  Encoding encoding_;
  pugi::xml_document document_;
  pugi::xml_node piece_;
};

} // namespace thermovem::writers
