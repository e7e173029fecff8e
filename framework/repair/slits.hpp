// Thin walls that a file gives as slits: two rows of edges in one place, with a name.
#pragma once

#include <thermovem/mesh_source.hpp>

#include <optional>
#include <set>

namespace thermovem {

struct Draft;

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

/// The outline edges that lie on another one, sorted.
std::vector<int> slit_edges(const Mesh& mesh);

} // namespace thermovem
