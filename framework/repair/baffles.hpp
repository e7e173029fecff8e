// Slits in a mesh of polyhedra, which are often called baffles: two sheets of faces in one place,
// with a name.
#pragma once

#include "framework/repair/solid_draft.hpp"

namespace thermovem {

/// A named polygon that the source gives to one cell only.
struct OwnedPolygon {
  std::string name;
  std::vector<int> corners;
  /// Two cells have it, and it is named once each way round. It is the one's that it points out of.
  bool is_told_by_turn = false;
};

/// By the cell's place in the source, counted from 1.
using OwnedPolygons = std::multimap<int, OwnedPolygon>;

OwnedPolygons owned_polygons(const SolidMeshData& data);

/// The repairs close every slit. This cuts the named ones open again, by the rules of the plane
/// mesh's reopen_slits. The vertices of the source must still have their indices.
void reopen_slits(SolidDraft& draft, const OwnedPolygons& owned, const SlitChoice& choice);

/// The faces of the surface that lie on another one, sorted.
std::vector<int> slit_faces(const SolidMesh& mesh);

} // namespace thermovem
