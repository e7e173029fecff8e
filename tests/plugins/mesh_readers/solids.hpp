// Polyhedra straight from a plugin, before the kernel repairs them, and what tests measure on them.
#pragma once

#include "framework/case/case_file.hpp"
#include "framework/kernel/loader/loader.hpp"
#include "tests/support/support.hpp"

#include <thermovem/files.hpp>
#include <thermovem/solid_source.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace thermovem::test {

/// `keys` are the lines of a TOML table.
template <class Interface>
std::unique_ptr<Interface> make_source(const std::string& name, const std::string& keys) {
  Loader loader({});
  Value wanted;
  wanted.type = Value::Type::text;
  wanted.text = name;
  const Plugin& plugin = loader.load(wanted);
  Scratch scratch;
  return plugin.create<Interface>(
      Settings(plugin.declaration, read_case(scratch.write("keys.toml", keys), {})));
}

inline SolidMeshData generate_solid(const std::string& generator, const std::string& keys) {
  return std::get<SolidMeshData>(make_source<AnyMeshGenerator>(generator, keys)->generate_any({}));
}

/// A folder's path ends in a slash.
inline AnyMeshData read_with(const std::string& reader, const std::string& path,
                             const std::string& keys = "") {
  const std::string contents = path.ends_with('/') ? "" : read_bytes(path);
  const auto source = make_source<AnyMeshReader>("read_" + reader, keys);
  if (!source->recognises(contents)) {
    throw InputError(path + ": not recognised");
  }
  return source->read_any(contents, path);
}

inline SolidMeshData read_solid(const std::string& reader, const std::string& path,
                                const std::string& keys = "") {
  return std::get<SolidMeshData>(read_with(reader, path, keys));
}

inline std::string solid_sample(const std::string& name) {
  return source_path("tests/plugins/mesh_readers/samples/solid/" + name);
}

inline std::string joined(const std::vector<std::string>& notices) {
  std::string text;
  for (const std::string& notice : notices) {
    text += notice + "\n";
  }
  return text;
}

inline double norm(Position a) { return std::sqrt(dot(a, a)); }

inline Position mean_corner(const SolidMeshData& mesh, std::span<const int> corners) {
  Position sum;
  for (const int corner : corners) {
    sum = sum + mesh.vertices.at(corner);
  }
  return (1.0 / static_cast<double>(corners.size())) * sum;
}

inline Position vector_area(const SolidMeshData& mesh, std::span<const int> face) {
  const Position middle = mean_corner(mesh, face);
  Position sum;
  for (std::size_t i = 0; i < face.size(); ++i) {
    sum = sum + 0.5 * cross(mesh.vertices[face[i]] - middle,
                            mesh.vertices[face[(i + 1) % face.size()]] - middle);
  }
  return sum;
}

/// Of a cell that is star-shaped about the mean of its corners. A folded cell comes out too large.
inline double cell_volume(const SolidMeshData& mesh, int cell) {
  std::vector<int> corners;
  for (const int face : mesh.cell_faces[cell]) {
    corners.insert(corners.end(), mesh.faces[face].begin(), mesh.faces[face].end());
  }
  const Position middle = mean_corner(mesh, corners);
  double volume = 0;
  for (const int face : mesh.cell_faces[cell]) {
    volume += std::abs(
        dot(mean_corner(mesh, mesh.faces[face]) - middle, vector_area(mesh, mesh.faces[face])) / 3);
  }
  return volume;
}

inline double total_volume(const SolidMeshData& mesh) {
  double sum = 0;
  for (int cell = 0; cell < mesh.cell_faces.size(); ++cell) {
    sum += cell_volume(mesh, cell);
  }
  return sum;
}

inline double region_volume(const SolidMeshData& mesh, const std::string& name) {
  double sum = 0;
  for (const int cell : mesh.regions.at(name)) {
    sum += cell_volume(mesh, cell);
  }
  return sum;
}

inline double boundary_area(const SolidMeshData& mesh, const std::string& name) {
  const IndexLists& faces = mesh.boundaries.at(name);
  double sum = 0;
  for (int face = 0; face < faces.size(); ++face) {
    sum += norm(vector_area(mesh, faces[face]));
  }
  return sum;
}

/// The area of the faces that no second cell has, corner for corner.
inline double surface_area(const SolidMeshData& mesh) {
  std::map<std::vector<int>, double> open;
  for (const int face : mesh.cell_faces.items) {
    std::vector<int> key(mesh.faces[face].begin(), mesh.faces[face].end());
    std::ranges::sort(key);
    if (open.erase(key) == 0) {
      open[key] = norm(vector_area(mesh, mesh.faces[face]));
    }
  }
  double sum = 0;
  for (const auto& entry : open) {
    sum += entry.second;
  }
  return sum;
}

} // namespace thermovem::test
