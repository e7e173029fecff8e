// What the readers share besides the scanner.
#pragma once

#include "scanner.hpp"

namespace thermovem::readers {

/// What one reader's library provides; reader.cpp exports it as the plugin.
struct Format {
  const char* summary;
  bool (*recognises)(std::string_view contents);
  MeshData (*read)(std::string_view contents, const std::string& path);
};
extern const Format format;

inline constexpr const char* three_dimensional =
    "this is a 3D mesh, with volume cells; give a 2D mesh in a plane of constant z";

inline void add_vertex(MeshData& mesh, double x, double y, double z) {
  mesh.vertices.push_back({x, y});
  mesh.z.push_back(z);
}

inline constexpr const char* corners_only =
    "took high-order elements by their corners, so curved sides are straight";

/// The most that a compressed file may unpack to, in all.
inline std::size_t unpacking_limit(std::size_t file_size) {
  return std::clamp<std::size_t>(1000 * file_size, std::size_t{1} << 26U, std::size_t{1} << 32U);
}

} // namespace thermovem::readers
