// Thin walls that a file gives as slits: two rows of edges in one place, with a name.
#pragma once

#include <thermovem/mesh_source.hpp>

#include <optional>
#include <set>

namespace thermovem {

struct Draft;
struct Provenance;

/// What the case says about named curves that may be slits.
struct SlitChoice {
  /// `mesh.slits`. If it is given, these curves are slits and no others.
  std::optional<std::set<std::string>> listed;
  /// For each physics, the names that each of its boundary entries applies to.
  std::vector<std::vector<std::set<std::string>>> conditions;
};

/// The repairs close every slit, which lets them and the checks treat all meshes alike. This cuts
/// the named ones open again, and gives each side the names that it has in `file`, the data as they
/// were read.
void reopen_slits(const Draft& draft, const MeshData& file, const SlitChoice& choice, Mesh& mesh);

// The rules, which serve for faces as well as edges.

using PartNames = std::set<std::string>;
/// The names of an edge or a face as seen from each of its two cells.
using SideNames = std::array<PartNames, 2>;

/// A named edge or face between two cells that the source did not join there, or that the case
/// lists.
struct Seam {
  PartNames names;
  SideNames sides;             ///< The names that the source gives to each side.
  bool is_in_one_part = false; ///< A path that crosses no seam leads from one side to the other.
};

bool may_be_slit(const PartNames& names, const SlitChoice& choice);
/// The seams to open, with the names of their sides; it tells the user of each outcome. A name that
/// the source gives to neither side goes to both, and a side without a name takes those of the
/// other. `facet` is "edge" or "face".
std::map<int, SideNames> choose_slits(const Provenance& provenance,
                                      const std::map<int, Seam>& seams, const SlitChoice& choice,
                                      const std::map<std::string, std::vector<int>>& boundaries,
                                      const std::string& facet);

/// The outline edges that lie on another one, sorted.
std::vector<int> slit_edges(const Mesh& mesh);

} // namespace thermovem
