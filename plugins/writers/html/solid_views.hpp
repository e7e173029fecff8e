// The scenes of a 3D report.
#pragma once

#include "html/scene.hpp"

#include <thermovem/settings.hpp>

namespace thermovem::writers {

/// From outside; or from inside, which takes away the walls that face the camera, and shows the far
/// walls, the obstacles and the borders between regions.
Scene surface_scene(const SolidMesh& mesh, bool from_inside);

/// A plane through the part.
struct Slice {
  Position point, normal;
  std::optional<Value> entry; ///< Where the case gives it.
};

/// `list` is the key `slices`.
std::vector<Slice> read_slices(const Settings& settings, const Value& list);
/// Those through the middle of the mesh's box, across each axis.
std::vector<Slice> middle_slices(const SolidMesh& mesh);
/// Refuses a slice of the case that misses the mesh.
void check_slice(const SolidMesh& mesh, const Slice& slice);
/// None if it misses the mesh.
std::optional<Scene> slice_scene(const SolidMesh& mesh, const Slice& slice);

} // namespace thermovem::writers
