// Where meshes come from: readers of files, and the generators named by `mesh.generator`.
#pragma once

#include <thermovem/mesh.hpp>
#include <thermovem/plugin.hpp>

#include <functional>
#include <string_view>

namespace thermovem {

inline constexpr int max_mesh_cells = 20'000'000;
inline constexpr int max_mesh_vertices = 60'000'000;
inline constexpr int max_cell_corners = 1000;

/// Polygons as they were found. The kernel repairs and checks them.
struct MeshData {
  std::vector<Point> vertices;
  std::vector<double> z; ///< For each vertex, or empty.
  std::vector<int> cell_start{0};
  std::vector<int> cell_vertices; ///< Counted from 0, either way round.
  std::map<std::string, std::vector<std::array<int, 2>>> boundaries; ///< The ends of edges.
  std::map<std::string, std::vector<int>> regions;                   ///< Cells.
  std::vector<std::string> notices;                                  ///< For the user.
  /// A promise that skips repairs and checks: simple anticlockwise cells that meet edge to edge
  /// and use every vertex.
  bool conforming = false;

  [[nodiscard]] int cell_count() const { return static_cast<int>(cell_start.size()) - 1; }
  /// Returns the cell's index.
  int add_cell(std::span<const int> corners) {
    cell_vertices.insert(cell_vertices.end(), corners.begin(), corners.end());
    cell_start.push_back(static_cast<int>(cell_vertices.size()));
    return cell_count() - 1;
  }
};

/// A plugin named read_FORMAT. Readers whose FORMAT holds the file's extension are asked first.
class THERMOVEM_API MeshReader : public Component {
public:
  [[nodiscard]] virtual bool recognises(std::string_view contents) const = 0;
  /// `path` serves for messages and for finding companion files.
  [[nodiscard]] virtual MeshData read(std::string_view contents, const std::string& path) const = 0;
};

/// Turns a formula of x, y and the case's parameters into a function.
using PositionFormulas = std::function<std::function<double(Point)>(const Value&)>;

/// Its settings are the keys of the table `mesh` that the kernel does not know.
class THERMOVEM_API MeshGenerator : public Component {
public:
  [[nodiscard]] virtual MeshData generate(const PositionFormulas& formulas) const = 0;
};

} // namespace thermovem

#define THERMOVEM_MESH_READER(TYPE) THERMOVEM_PLUGIN(mesh_reader, TYPE)
#define THERMOVEM_MESH_GENERATOR(TYPE) THERMOVEM_PLUGIN(mesh_generator, TYPE)
