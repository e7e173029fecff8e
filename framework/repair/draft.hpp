// The steps between raw polygons and a checked mesh.
#pragma once

#include "framework/kernel/mesh/connect.hpp"
#include "framework/repair/slits.hpp"

#include <thermovem/mesh_source.hpp>

namespace thermovem {

using Notice = std::function<void(const std::string&)>;

/// Parts of a mesh are meant to meet if the gap is below this fraction of their cells' thickness.
inline constexpr double seam_tolerance = 1e-4;

/// Formats that label every edge give 0 to those that are in no group.
inline bool is_no_name(const std::string& name) { return name == "0"; }

/// Keeps the powers of lengths that the method forms within the range of a double.
inline constexpr double max_coordinate = 1e30;

/// What the messages about a mesh under repair need.
struct Provenance {
  std::string source; ///< The file's path, or the generator's name.
  Notice notice;
  std::vector<int> numbers; ///< Each cell's place in the source, counted from 1.

  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(source + ": " + message);
  }
  /// Tells of a repair, unless `count` is 0: "SOURCE: VERB 2 NOUNs REST".
  void report(std::size_t count, const char* verb, const char* noun, const char* nouns,
              const std::string& rest) const;
};

/// A mesh of polygons under repair.
struct Draft : Provenance {
  MeshData data;

  [[nodiscard]] std::span<int> corners(int cell) {
    return {data.cell_vertices.data() + data.cell_start[cell],
            data.cell_vertices.data() + data.cell_start[cell + 1]};
  }
};

void sort_without_repeats(std::vector<int>& indices);
void check_coordinate(const Provenance& provenance, std::size_t vertex, double value);
/// A corner at which, or just after which, the polygon crosses or touches itself.
std::optional<Point> self_contact(std::span<const Point> polygon);

// In the order in which build_mesh takes them.

/// Sizes, indices, finite coordinates and flatness.
void check_raw_data(const Draft& draft);
/// Duplicate and unused vertices, and the edges and cells that merging leaves without extent.
void merge_vertices(Draft& draft);
/// Refuses cells that are not simple polygons, and turns the others anticlockwise.
void orient_cells(Draft& draft);
void remove_repeated_cells(Draft& draft);
/// Gives a cell the vertices that lie on its sides, and splits named edges with it. Returns whether
/// there were any; the mesh must then be connected again.
bool insert_hanging_nodes(Draft& draft, Mesh& mesh);
void check_overlaps(const Draft& draft, const Mesh& mesh);

/// Repairs what can be repaired, with a notice, and refuses the rest.
Mesh build_mesh(MeshData data, const std::string& source, const Notice& notice,
                const SlitChoice& slits = {});

/// The edges that have a cell on one side only.
std::vector<int> outline_edges(const Mesh& mesh);
/// The number of parts that share no edge.
int count_pieces(const Mesh& mesh);

} // namespace thermovem
