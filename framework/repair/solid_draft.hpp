// The steps between raw polyhedra and a checked mesh.
#pragma once

#include "framework/kernel/mesh/solid_shapes.hpp"
#include "framework/repair/draft.hpp"

#include <thermovem/solid_source.hpp>

namespace thermovem {

/// Repairs what can be repaired, with a notice, and refuses the rest.
SolidMesh build_solid(SolidMeshData data, const std::string& source, const Notice& notice,
                      const SlitChoice& slits = {});

/// The parts that share no face are numbered from 0.
std::vector<int> piece_of_each_cell(const SolidMesh& mesh);
int count_pieces(const SolidMesh& mesh);

/// A mesh of polyhedra under repair. Until connect_faces has run, `face_cells` is empty, a face may
/// turn either way, and a named face need not belong to a cell.
struct SolidDraft : Provenance {
  SolidMesh mesh;

  /// "cell 3 near (0, 0.5, 1)", for messages.
  [[nodiscard]] std::string cell_text(int cell) const;
  /// "the face at (0, 0.5, 1)".
  [[nodiscard]] std::string face_text(int face) const;
};

/// Puts `faces` in the place of the mesh's own. `heirs` lists for each old face the new ones that
/// take its place in its cells and boundaries. It leaves `face_cells` alone.
void replace_faces(SolidMesh& mesh, IndexLists faces, const IndexLists& heirs);
/// The same for a few faces, each of which gives way to some polygons, which turn as it does. These
/// inherit `face_cells` too.
void cut_faces(SolidMesh& mesh, const std::map<int, IndexLists>& pieces);
/// Whether they cross, and no end of one is within the tolerance of the other.
bool segments_cross_clearly(Point a, Point b, Point c, Point d, double tolerance);
/// For each cell.
std::vector<double> cell_thicknesses(const SolidMesh& mesh);

// In the order in which build_solid takes them.

/// Sizes, indices and finite coordinates.
void check_raw_data(const Provenance& provenance, const SolidMeshData& data);
void merge_vertices(SolidDraft& draft);
/// Removes the edges, faces and cells that have no extent.
void remove_collapsed_parts(SolidDraft& draft);
/// Keeps one of the faces that have the same corners, and one of the cells that have the same
/// faces.
void remove_repeats(SolidDraft& draft);
/// Gives an edge, in all its faces, the vertices that a cell has on it. Returns how many there
/// were.
std::size_t insert_hanging_nodes(SolidMesh& mesh);
/// Refuses cells that are not closed, turns the faces, drops those of no cell, and fills in
/// `face_cells`.
void connect_faces(SolidDraft& draft);
/// The same refusals, for a mesh that is connected already.
void check_cells_are_closed(const SolidDraft& draft);
/// Refuses faces that cross themselves, and cuts those that are not flat into flat pieces.
void split_warped_faces(SolidDraft& draft);
void check_overlaps(const SolidDraft& draft);
void remove_unused_vertices(SolidMesh& mesh);

} // namespace thermovem
