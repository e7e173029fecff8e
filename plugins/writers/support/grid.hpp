// VTK's XML files of unstructured grids. The writer `vtu` and the command `mesh` both use it.
#pragma once

#include <thermovem/mesh.hpp>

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

class Grid {
public:
  /// Cell i is `corners` from `ends[i - 1]` to `ends[i]`. The last `lines` cells are lines: their
  /// ends, then for a curved one its points at equal steps.
  Grid(std::span<const Point> points, std::span<const int> corners, std::span<const int> ends,
       CellKinds kinds, Encoding encoding = Encoding::binary, std::size_t lines = 0);

  /// One component, or the two of a vector, which is stored with three. NaN is stored as 0.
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
