#include "framework/kernel/mesh/polygon.hpp"
#include "framework/repair/draft.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace thermovem {
namespace {

void attach_names(Draft& draft, const EdgeTable& table, Mesh& mesh) {
  for (const auto& [name, segments] : draft.data.boundaries) {
    std::vector<int> edges;
    for (const auto& [from, to] : segments) {
      if (const int edge = from < 0 || to < 0 ? -1 : table.find(from, to); edge >= 0) {
        edges.push_back(edge);
      }
    }
    draft.report(segments.size() - edges.size(), "ignored", "segment", "segments",
                 " of boundary '" + name + "' that no cell has as a side");
    sort_without_repeats(edges);
    if (!edges.empty()) {
      mesh.boundaries[name] = std::move(edges);
    }
  }
  for (auto& [name, cells] : draft.data.regions) {
    sort_without_repeats(cells);
    if (!cells.empty()) {
      mesh.regions[name] = std::move(cells);
    }
  }
}

[[noreturn]] void refuse_edge(const Draft& draft, const Mesh& mesh, int cell, const Edge& edge) {
  const auto number = [&](int of) { return draft.numbers.empty() ? of + 1 : draft.numbers[of]; };
  const std::string place =
      fmt::format("the edge from {} to {}", to_text(mesh.vertices[edge.vertices[0]]),
                  to_text(mesh.vertices[edge.vertices[1]]));
  if (edge.cells[1] >= 0) {
    draft.fail(fmt::format("{} has three cells, {}, {} and {}, so two of them overlap; remove one",
                           place, number(edge.cells[0]), number(edge.cells[1]), number(cell)));
  }
  draft.fail(fmt::format("cells {} and {} overlap: they lie on the same side of {}; untangle the "
                         "mesh there",
                         number(edge.cells[0]), number(cell), place));
}

} // namespace

void sort_without_repeats(std::vector<int>& indices) {
  std::sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
}

void Provenance::report(std::size_t count, const char* verb, const char* noun, const char* nouns,
                        const std::string& rest) const {
  if (count > 0) {
    notice(fmt::format("{}: {} {} {}{}", source, verb, count, count == 1 ? noun : nouns, rest));
  }
}

std::vector<int> outline_edges(const Mesh& mesh) {
  std::vector<int> edges;
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    if (mesh.edges[edge].cells[1] < 0) {
      edges.push_back(edge);
    }
  }
  return edges;
}

int count_pieces(const Mesh& mesh) {
  boost::disjoint_sets_with_storage<> sets(mesh.cell_count());
  int pieces = mesh.cell_count();
  for (const Edge& edge : mesh.edges) {
    if (edge.cells[1] >= 0 && sets.find_set(edge.cells[0]) != sets.find_set(edge.cells[1])) {
      sets.union_set(edge.cells[0], edge.cells[1]);
      --pieces;
    }
  }
  return pieces;
}

Mesh build_mesh(MeshData data, const std::string& source, const Notice& notice,
                const SlitChoice& slits) {
  Draft draft{{source, notice ? notice : [](const std::string&) {}, {}}, std::move(data)};
  check_raw_data(draft);
  for (const std::string& text : draft.data.notices) {
    draft.notice(fmt::format("{}: {}", source, text));
  }
  const bool trusted = draft.data.conforming;
  const MeshData as_read = trusted || draft.data.boundaries.empty() ? MeshData() : draft.data;
  if (!trusted) {
    draft.numbers.resize(draft.data.cell_count());
    std::iota(draft.numbers.begin(), draft.numbers.end(), 1);
    merge_vertices(draft);
    orient_cells(draft);
    remove_repeated_cells(draft);
  }
  Mesh mesh;
  mesh.vertices = std::move(draft.data.vertices);
  mesh.cell_start = std::move(draft.data.cell_start);
  mesh.cell_vertices = std::move(draft.data.cell_vertices);
  const auto conflict = [&](int cell, const Edge& edge) { refuse_edge(draft, mesh, cell, edge); };
  const EdgeTable table = connect(mesh, conflict);
  if (!trusted && insert_hanging_nodes(draft, mesh)) {
    attach_names(draft, connect(mesh, conflict), mesh);
  } else {
    attach_names(draft, table, mesh);
  }
  if (!trusted) {
    check_overlaps(draft, mesh);
    reopen_slits(draft, as_read, slits, mesh);
    if (const int pieces = count_pieces(mesh); pieces > 1) {
      draft.notice(fmt::format("{}: the mesh has {} pieces that share no edge", source, pieces));
    }
  }
  return mesh;
}

} // namespace thermovem
