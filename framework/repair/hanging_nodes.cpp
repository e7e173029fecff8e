// Closes polyhedra that have a vertex in the middle of an edge of one of their faces.
#include "framework/repair/cell_shell.hpp"
#include "framework/repair/solid_draft.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// For each edge, given by its lower end first: the vertices on it, by their distance from that
/// end.
using EdgeChains = std::map<std::pair<int, int>, std::map<double, int>>;

void find_hanging_nodes(const SolidMesh& mesh, int cell, const CellShell& shell,
                        EdgeChains& chains) {
  const std::vector<CellShell::LooseEdge>& loose = shell.loose_edges();
  std::vector<int> ends;
  for (const CellShell::LooseEdge& edge : loose) {
    ends.insert(ends.end(), {edge.from, edge.to});
  }
  sort_without_repeats(ends);
  const double tolerance = seam_tolerance * thickness_of(mesh, cell);
  for (const CellShell::LooseEdge& edge : loose) {
    const Position from = mesh.vertices[edge.from];
    const Position way = mesh.vertices[edge.to] - from;
    for (const int vertex : ends) {
      const Position offset = mesh.vertices[vertex] - from;
      const double share = dot(offset, way) / dot(way, way);
      // Near an end, only a vertex that lies along the edge counts, and not one beside the end.
      const double reach = std::min(tolerance, 0.5 * std::min(share, 1 - share) * length(way));
      if (vertex != edge.from && vertex != edge.to && length(offset - share * way) < reach) {
        chains[{edge.from, edge.to}][share] = vertex;
      }
    }
  }
}

void split_edges_of_faces(const EdgeChains& chains, SolidMesh& mesh) {
  IndexLists faces;
  for (int face = 0; face < mesh.faces.size(); ++face) {
    const std::span<const int> corners = mesh.faces[face];
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const int next = corners[(i + 1) % corners.size()];
      faces.items.push_back(corners[i]);
      if (const auto chain = chains.find(std::minmax(corners[i], next)); chain != chains.end()) {
        for (const auto& node : chain->second) {
          faces.items.push_back(node.second);
        }
        if (next < corners[i]) {
          std::reverse(faces.items.end() - std::ssize(chain->second), faces.items.end());
        }
      }
    }
    faces.start.push_back(static_cast<int>(faces.items.size()));
  }
  mesh.faces = std::move(faces);
}

} // namespace

std::size_t insert_hanging_nodes(SolidMesh& mesh) {
  // The nodes that one cell puts on an edge may hang in the next cell round that edge, and so on.
  constexpr int most_rounds = 8;
  std::set<int> inserted;
  CellShell shell;
  for (int round = 0; round < most_rounds; ++round) {
    EdgeChains chains;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      if (!shell.pair_edges(mesh, cell)) {
        find_hanging_nodes(mesh, cell, shell, chains);
      }
    }
    if (chains.empty()) {
      break;
    }
    split_edges_of_faces(chains, mesh);
    for (const auto& chain : chains) {
      for (const auto& node : chain.second) {
        inserted.insert(node.second);
      }
    }
  }
  return inserted.size();
}

} // namespace thermovem
