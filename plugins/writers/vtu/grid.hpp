// VTK's XML files of unstructured grids, with compressed binary arrays.
#pragma once

#include <thermovem/mesh.hpp>

#include <pugixml.hpp>

namespace thermovem::writers {

/// Starts the document with its <VTKFile> element, and returns the element `type` inside it.
pugi::xml_node start_vtk_file(pugi::xml_document& document, const std::string& type);
std::string text_of(const pugi::xml_document& document);

class Grid {
public:
  /// Polygon i is `corners` from `ends[i - 1]` to `ends[i]`. With `simple`, they are triangles and
  /// convex quadrilaterals, and are stored as such.
  Grid(std::span<const Point> points, std::span<const int> corners, std::span<const int> ends,
       bool simple);

  /// One component, or the two of a vector, which is stored with three. NaN is stored as 0.
  void set_point_data(const std::string& name, std::span<const std::vector<double>> components);
  void set_cell_data(const std::string& name, std::span<const int> values);

  /// The .vtu file.
  [[nodiscard]] std::string text() const { return text_of(document_); }
  /// The .pvtu file that joins files like this one.
  [[nodiscard]] std::string index(const std::vector<std::string>& pieces) const;

private:
  pugi::xml_document document_;
  pugi::xml_node piece_;
};

} // namespace thermovem::writers
