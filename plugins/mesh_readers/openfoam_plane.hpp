// OpenFOAM holds a 2D mesh as one layer of cells, between sides of the type `empty` or `wedge`.
#pragma once

#include <thermovem/solid_source.hpp>

#include <optional>

namespace thermovem::readers {

/// The polygons of the layer between the faces `sides`, or nothing if the mesh is no such layer.
std::optional<MeshData> plane_of_slab(const SolidMeshData& solid, std::span<const int> sides);
/// The same for a wedge, with the distance from its axis as one coordinate.
std::optional<MeshData> plane_of_wedge(const SolidMeshData& solid, std::span<const int> sides);

} // namespace thermovem::readers
