// Splits chosen cells of a mesh. A neighbour that is not split gains vertices, edges and faces, so
// the mesh stays conforming. Curves, names, slits, the axis and periodic sides are kept.
//
// Nothing is remembered between calls: a cell's hanging nodes are told from its corners by its
// shape alone.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

namespace thermovem {

template <class MeshType> struct Refined {
  MeshType mesh;
  std::vector<int> parents; ///< For each cell, the one of the coarse mesh that it lies in.
};

/// `marked` has an entry for each cell.
Refined<AnyMesh> refine(const AnyMesh& mesh, std::span<const char> marked);
Refined<ShapedMesh> refine_polygons(const ShapedMesh& mesh, std::span<const char> marked);
Refined<ShapedSolid> refine_polyhedra(const ShapedSolid& mesh, std::span<const char> marked);

/// Marks more cells, until none would be split twice more often than one across a facet. `levels`
/// says how often each has been split so far.
void balance(const AnyMesh& mesh, std::span<const int> levels, std::span<char> marked);

/// A mask of the cells whose parts would be lost in the round-off of their positions.
std::vector<char> too_small_to_split(const AnyMesh& mesh);

/// The named parts of a refined mesh. `origins` has, for each of its cells or facets, the one of
/// the `count` earlier ones that it is a piece of, or -1.
Parts inherit(const Parts& parts, std::span<const int> origins, int count);

} // namespace thermovem
