// What the readers share besides the scanner.
#pragma once

#include "found_cells.hpp"
#include "scanner.hpp"

namespace thermovem::readers {

/// What one reader's library provides; reader.cpp exports it as the plugin.
struct Format {
  const char* summary;
  bool (*recognises)(std::string_view contents);
  AnyMeshData (*read)(std::string_view contents, const std::string& path);
  /// For a format with arrays of cell data: reads with the one that `mesh.labels` names.
  AnyMeshData (*read_labelled)(std::string_view contents, const std::string& path,
                               const std::string& labels) = nullptr;
};
extern const Format format;

inline void add_vertex(MeshData& mesh, double x, double y, double z) {
  mesh.vertices.push_back({x, y});
  mesh.z.push_back(z);
}

/// Reads "x y" or "x y z", and skips the rest of the line.
inline void read_vertex_line(Scanner& in, MeshData& mesh) {
  const double x = in.coordinate();
  if (in.at_line_end() && !in.at_end()) {
    in.fail("the vertex before this line has one coordinate; it needs two or three");
  }
  const double y = in.coordinate();
  add_vertex(mesh, x, y, in.at_line_end() ? 0 : in.coordinate());
  in.line();
}

inline void add_polyline(std::vector<std::array<int, 2>>& segments, std::span<const int> points) {
  for (std::size_t i = 1; i < points.size(); ++i) {
    segments.push_back({points[i - 1], points[i]});
  }
}

/// Whether these are `count` whole numbers, as in a header without keywords.
inline bool are_integers(std::span<const std::string_view> words, std::size_t count) {
  return words.size() == count &&
         std::all_of(words.begin(), words.end(), [](auto word) { return to_integer(word); });
}

/// The most that a compressed file may unpack to, in all.
inline std::size_t unpacking_limit(std::size_t file_size) {
  return std::clamp<std::size_t>(1000 * file_size, std::size_t{1} << 26U, std::size_t{1} << 32U);
}

} // namespace thermovem::readers
