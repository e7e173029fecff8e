// Meshes from text, and the measures that tests compare.
#pragma once

#include "tests/support/support.hpp"

#include <thermovem/mesh_source.hpp>

namespace thermovem::test {

struct Loaded {
  Mesh mesh;
  std::string notices;
  std::vector<std::string> plugins; ///< The libraries that it took.
};

/// `table` is the [mesh] table as inline TOML, without its braces.
Loaded load(const std::string& table);
Loaded load_file(const std::string& path);
/// Repairs and checks raw polygons.
Loaded build(const MeshData& data);
MeshData polygons(std::vector<Point> vertices, const std::vector<std::vector<int>>& cells);

/// The messages of InputErrors.
std::string refusal(const std::string& table);
std::string refusal(const MeshData& data);
std::string refusal_of_contents(const std::string& contents);

std::string sample_path(const std::string& name);

double total_area(const Mesh& mesh);
double region_area(const Mesh& mesh, const std::string& name);
double boundary_length(const Mesh& mesh, const std::string& name);
double outline_length(const Mesh& mesh);
/// Fails the test unless the kernel finds nothing to repair or refuse in the mesh.
void check_sound(const Mesh& mesh);

} // namespace thermovem::test
