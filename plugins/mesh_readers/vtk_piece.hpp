// What VTK's legacy and XML formats have in common: arrays of numbers, and cells by type.
#pragma once

#include "reader.hpp"

namespace thermovem::readers {

/// Doubles hold every index exactly, and files do store indices as floating-point numbers.
using VtkArray = std::vector<double>;

struct NumberType {
  enum class Kind { real, whole, natural };
  Kind kind;
  std::size_t bytes;

  /// From a legacy name such as "unsigned_int" or an XML one such as "UInt32".
  static std::optional<NumberType> named(std::string_view name);
  [[nodiscard]] VtkArray decode(std::string_view data, std::endian order) const;
};

enum VtkCellType {
  vtk_poly_vertex = 2,
  vtk_poly_line = 4,
  vtk_strip = 6,
  vtk_polygon = 7,
  vtk_quad = 9,
  vtk_voxel = 11,
  vtk_convex_points = 41,
  vtk_polyhedron = 42
};

struct VtkPiece {
  VtkArray points; ///< x, y, z for each.
  VtkArray connectivity;
  VtkArray ends; ///< Where each cell ends in the connectivity.
  VtkArray types;
  /// For each polyhedron, its number of faces, and then each face's number of corners and corners.
  /// If there are no `face_ends`, this stands in the connectivity instead.
  VtkArray faces;
  VtkArray face_ends; ///< Where each cell ends in `faces`; negative if it is no polyhedron.
  std::string labels; ///< The cell array that the case names, or empty.
  std::map<std::string, VtkArray> cell_data;
  std::vector<std::string> integer_arrays; ///< The names of all such cell arrays in the file.

  /// Notes a cell array of one component, and says whether its values belong in `cell_data`.
  bool wants(const std::string& name, std::string_view type);

  /// Appends cells of one type, or with type -1 cells whose types are given apart.
  void add_cells(int type, std::span<const double> list_ends, std::span<const double> nodes);
};

AnyMeshData mesh_of_pieces(std::span<const VtkPiece> pieces, const std::string& path);

} // namespace thermovem::readers
