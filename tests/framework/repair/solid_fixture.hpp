// Meshes of polyhedra for the tests, and the promises that a repaired one must keep.
#pragma once

#include "framework/repair/solid_draft.hpp"
#include "tests/support/support.hpp"

namespace thermovem::test {

struct Solid {
  ShapedSolid mesh;
  std::string notices;
};

/// `table` is the [mesh] table as inline TOML, without its braces.
Solid load_solid_table(const std::string& table);
/// Repairs raw polyhedra, and checks the promises of SolidMesh on the result.
Solid repaired(const SolidMeshData& data);
std::string refusal_of_solid(const SolidMeshData& data);

/// The corners come in VTK's order. The cell has its own faces.
void add_hexahedron(SolidMeshData& data, std::array<int, 8> corners);
void add_polyhedron(SolidMeshData& data, const std::vector<std::vector<int>>& faces);
/// Adds hexahedra that fill a box and share its new vertices. Its sides get the names PREFIXx0,
/// PREFIXx1, PREFIXy0 and so on.
void add_block(SolidMeshData& data, Position low, Position high, std::array<int, 3> cells,
               const std::string& prefix = "");
/// The unit cube.
SolidMeshData block_of(std::array<int, 3> cells);
/// With a vertex list and a face list for each cell, as repairs find them hardest.
SolidMeshData taken_apart(const SolidMesh& mesh, unsigned seed);

double total_volume(const SolidMesh& mesh);
double area_of_faces(const SolidMesh& mesh, const std::vector<int>& faces);
/// Fails the test unless each cell is closed and has a volume, and each face is flat and turns as
/// `face_cells` says.
void check_promises(const SolidMesh& mesh);

} // namespace thermovem::test
