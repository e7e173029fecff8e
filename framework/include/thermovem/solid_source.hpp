// Mesh sources that may give polyhedra.
#pragma once

#include <thermovem/curves.hpp>
#include <thermovem/solid_mesh.hpp>

#include <variant>

namespace thermovem {

inline constexpr int max_cell_faces = 500;

/// Polyhedra as they were found. The kernel repairs and checks them.
struct SolidMeshData {
  std::vector<Position> vertices;
  /// Polygons of vertices, either way round. Two cells may share one, or each have their own.
  IndexLists faces;
  IndexLists cell_faces;
  std::map<std::string, IndexLists> boundaries;    ///< The corners of faces.
  std::map<std::string, std::vector<int>> regions; ///< Cells.
  std::vector<std::string> notices;                ///< For the user.
};

/// What was read or generated decides the dimension of a case.
using AnyMeshData = std::variant<CurvedMeshData, SolidMeshData>;

class THERMOVEM_API AnyMeshReader : public CurvedMeshReader {
public:
  [[nodiscard]] virtual AnyMeshData read_any(std::string_view contents,
                                             const std::string& path) const = 0;
  [[nodiscard]] CurvedMeshData read_curved(std::string_view contents,
                                           const std::string& path) const final {
    AnyMeshData data = read_any(contents, path);
    if (std::holds_alternative<SolidMeshData>(data)) {
      throw InputError(path + ": holds a 3D mesh, but a 2D one is needed here");
    }
    return std::get<CurvedMeshData>(std::move(data));
  }
};

/// Turns a formula of x, y, z and the case's parameters into a function.
using SpaceFormulas = std::function<std::function<double(Position)>(const Value&)>;

class THERMOVEM_API AnyMeshGenerator : public CurvedMeshGenerator {
public:
  [[nodiscard]] virtual AnyMeshData generate_any(const SpaceFormulas& formulas) const = 0;
  [[nodiscard]] CurvedMeshData generate_curved(const PositionFormulas& formulas) const final {
    AnyMeshData data = generate_any([&](const Value& formula) {
      return [function = formulas(formula)](Position at) { return function(at.in_plane()); };
    });
    if (std::holds_alternative<SolidMeshData>(data)) {
      throw InputError("mesh.generator gives a 3D mesh, but a 2D one is needed here");
    }
    return std::get<CurvedMeshData>(std::move(data));
  }
};

} // namespace thermovem
