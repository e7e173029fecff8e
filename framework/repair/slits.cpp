#include "framework/repair/slits.hpp"

#include "framework/kernel/mesh/connect.hpp"
#include "framework/kernel/mesh/names.hpp"
#include "framework/kernel/mesh/polygon.hpp"
#include "framework/repair/draft.hpp"
#include "framework/support/disjoint_sets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace thermovem {
namespace {

/// The ends of a cell's side, as the file numbers them; the lower first.
using FileSide = std::pair<int, int>;

/// How the cells of the repaired mesh were connected in the file.
class FileTopology {
public:
  FileTopology(const Draft& draft, const MeshData& file, const Mesh& mesh)
      : numbers_(draft.numbers), file_(file), mesh_(mesh) {}

  /// The side of the cell on which the edge lies.
  [[nodiscard]] FileSide side_of(int cell, int edge) const {
    const auto [from, to] = mesh_.edges[edge].vertices;
    const Point middle = 0.5 * (mesh_.vertices[from] + mesh_.vertices[to]);
    FileSide nearest;
    double least = std::numeric_limits<double>::infinity();
    int before = corners_of(cell).back();
    for (const int corner : corners_of(cell)) {
      const double distance =
          distance_to_segment(file_.vertices[before], file_.vertices[corner], middle);
      if (distance < least) {
        least = distance;
        nearest = std::minmax(before, corner);
      }
      before = corner;
    }
    return nearest;
  }

  /// Whether only the repairs joined the two cells of this inner edge. A hanging node is no seam.
  [[nodiscard]] bool is_seam(int edge) const {
    return std::ranges::none_of(mesh_.edges[edge].cells,
                                [&](int cell) { return shares_ends(cell, side_of(cell, edge)); });
  }

  /// Whether a path that crosses no seam leads from one cell to the other.
  bool are_in_one_part(int one, int other) {
    if (!parts_) {
      parts_.emplace(mesh_.cell_count());
      for (int edge = 0; edge < std::ssize(mesh_.edges); ++edge) {
        if (const auto [left, right] = mesh_.edges[edge].cells; right >= 0 && !is_seam(edge)) {
          parts_->join(left, right);
        }
      }
    }
    return parts_->find(one) == parts_->find(other);
  }

  /// The names that the file gives to each side of the edge.
  SideNames names_by_side(int edge) {
    if (named_sides_.empty()) {
      for (const auto& [name, segments] : file_.boundaries) {
        for (const auto& [from, to] : segments) {
          named_sides_[std::minmax(from, to)].insert(name);
        }
      }
    }
    const auto [left, right] = mesh_.edges[edge].cells;
    return {named_sides_[side_of(left, edge)], named_sides_[side_of(right, edge)]};
  }

private:
  [[nodiscard]] std::span<const int> corners_of(int cell) const {
    const int* starts = &file_.cell_start[numbers_[cell] - 1];
    return {file_.cell_vertices.data() + starts[0], file_.cell_vertices.data() + starts[1]};
  }

  /// Whether the cells across this side of the cell use both its ends.
  [[nodiscard]] bool shares_ends(int cell, FileSide side) const {
    const auto is_used_across = [&](int vertex) {
      return std::ranges::any_of(mesh_.edges_of(cell), [&](int edge) {
        const auto [left, right] = mesh_.edges[edge].cells;
        const int other = left == cell ? right : left;
        return other >= 0 && std::ranges::count(corners_of(other), vertex) > 0 &&
               side_of(cell, edge) == side;
      });
    };
    return is_used_across(side.first) && is_used_across(side.second);
  }

  const std::vector<int>& numbers_;
  const MeshData& file_;
  const Mesh& mesh_;
  std::optional<DisjointSets> parts_;
  std::map<FileSide, PartNames> named_sides_;
};

bool have_common_name(const PartNames& some, const PartNames& others) {
  return std::ranges::any_of(some, [&](const std::string& name) { return others.contains(name); });
}

/// Whether a physics has one boundary entry for one side and another for the other.
bool have_two_conditions(const SideNames& sides, const SlitChoice& choice) {
  return std::ranges::any_of(choice.conditions, [&](const std::vector<PartNames>& entries) {
    const auto last_for = [&](const PartNames& names) {
      return std::find_if(entries.rbegin(), entries.rend(),
                          [&](const PartNames& entry) { return have_common_name(entry, names); });
    };
    const auto one = last_for(sides[0]);
    const auto other = last_for(sides[1]);
    return one != other && one != entries.rend() && other != entries.rend();
  });
}

/// Where the cell lists the vertex in Mesh::cell_vertices.
int corner_at(const Mesh& mesh, int cell, int vertex) {
  const std::span<const int> corners = mesh.vertices_of(cell);
  return static_cast<int>(&*std::ranges::find(corners, vertex) - mesh.cell_vertices.data());
}

/// Gives each fan of cells between the slits round a vertex its own copy of the vertex. The cells
/// round a free tip are one fan, so the tip stays shared.
void double_vertices(const std::map<int, SideNames>& slits, Mesh& mesh) {
  std::vector<char> on_slit(mesh.vertices.size());
  for (const auto& slit : slits) {
    for (const int vertex : mesh.edges[slit.first].vertices) {
      on_slit[vertex] = 1;
    }
  }
  DisjointSets fans(mesh.cell_start.back());
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    const auto [left, right] = mesh.edges[edge].cells;
    for (const int vertex : mesh.edges[edge].vertices) {
      if (on_slit[vertex] != 0 && right >= 0 && !slits.contains(edge)) {
        fans.join(corner_at(mesh, left, vertex), corner_at(mesh, right, vertex));
      }
    }
  }
  std::map<int, int> vertex_of_fan;
  std::set<int> taken;
  for (int corner = 0; corner < mesh.cell_start.back(); ++corner) {
    int& vertex = mesh.cell_vertices[corner];
    if (on_slit[vertex] == 0) {
      continue;
    }
    const auto [fan, is_new] = vertex_of_fan.try_emplace(fans.find(corner), vertex);
    if (is_new && !taken.insert(vertex).second) {
      fan->second = static_cast<int>(mesh.vertices.size());
      mesh.vertices.push_back(Point(mesh.vertices[vertex]));
    }
    vertex = fan->second;
  }
}

void cut_along(const std::map<int, SideNames>& slits, Mesh& mesh) {
  // Edges are numbered afresh, so the names are kept as places in Mesh::cell_edges meanwhile.
  for (auto& [name, members] : mesh.boundaries) {
    std::vector<int> places;
    for (const int index : members) {
      const Edge& edge = mesh.edges[index];
      const auto slit = slits.find(index);
      for (const int side : {0, 1}) {
        if (slit == slits.end() ? side == 0 : slit->second[side].contains(name)) {
          places.push_back(corner_at(mesh, edge.cells[side], edge.vertices[side]));
        }
      }
    }
    members = std::move(places);
  }
  double_vertices(slits, mesh);
  connect(mesh, [](int /*cell*/, const Edge& /*edge*/) {
    throw std::logic_error("opening a slit made cells overlap");
  });
  for (auto& [name, members] : mesh.boundaries) {
    for (int& member : members) {
      member = mesh.cell_edges[member];
    }
    std::ranges::sort(members);
    members.erase(std::unique(members.begin(), members.end()), members.end());
  }
  std::erase_if(mesh.boundaries, [](const auto& named) { return named.second.empty(); });
}

/// "'a', 'b'", without the numbers of groups that have a name too.
std::string list_curves(const std::map<std::string, std::vector<int>>& boundaries,
                        const PartNames& names) {
  std::string text;
  for (const std::string& name : names) {
    if (!is_no_name(name) && !is_number_of_named(boundaries, name)) {
      text += fmt::format("{}'{}'", text.empty() ? "" : ", ", name);
    }
  }
  return text;
}

} // namespace

void reopen_slits(const Draft& draft, const MeshData& file, const SlitChoice& choice, Mesh& mesh) {
  std::map<int, PartNames> inner;
  for (const auto& [name, edges] : mesh.boundaries) {
    for (const int edge : edges) {
      if (mesh.edges[edge].cells[1] >= 0) {
        inner[edge].insert(name);
      }
    }
  }
  FileTopology topology(draft, file, mesh);
  std::map<int, Seam> seams;
  for (const auto& [edge, names] : inner) {
    if (may_be_slit(names, choice) && (choice.listed || topology.is_seam(edge))) {
      const auto [left, right] = mesh.edges[edge].cells;
      seams[edge] = {names, topology.names_by_side(edge), topology.are_in_one_part(left, right)};
    }
  }
  if (const auto slits = choose_slits(draft, seams, choice, mesh.boundaries, "edge");
      !slits.empty()) {
    cut_along(slits, mesh);
  }
}

bool may_be_slit(const PartNames& names, const SlitChoice& choice) {
  return choice.listed ? have_common_name(names, *choice.listed)
                       : !std::ranges::all_of(names, is_no_name);
}

std::map<int, SideNames> choose_slits(const Provenance& provenance,
                                      const std::map<int, Seam>& seams, const SlitChoice& choice,
                                      const std::map<std::string, std::vector<int>>& boundaries,
                                      const std::string& facet) {
  std::map<int, SideNames> slits;
  PartNames opened;
  PartNames joined;
  for (const auto& [index, seam] : seams) {
    SideNames sides = seam.sides;
    for (const std::string& name : seam.names) {
      if (!sides[0].contains(name) && !sides[1].contains(name)) {
        sides[0].insert(name);
        sides[1].insert(name);
      }
    }
    for (const int side : {0, 1}) {
      if (std::ranges::all_of(sides[side], is_no_name)) {
        sides[side] = sides[1 - side];
      }
    }
    const bool is_slit = choice.listed || seam.is_in_one_part || have_two_conditions(sides, choice);
    (is_slit ? opened : joined).insert(seam.names.begin(), seam.names.end());
    if (is_slit) {
      slits[index] = std::move(sides);
    }
  }
  if (!joined.empty()) {
    provenance.notice(
        fmt::format("{}: joined separate parts along {}, which now lies inside the mesh; "
                    "if it is a thin wall, list it in mesh.slits",
                    provenance.source, list_curves(boundaries, joined)));
  }
  provenance.report(slits.size(), "kept a slit open along", facet.c_str(), (facet + "s").c_str(),
                    " of " + list_curves(boundaries, opened) +
                        ", as a thin wall with two sides; mesh.slits = [] would close it");
  return slits;
}

std::vector<int> slit_edges(const Mesh& mesh) {
  std::map<std::array<double, 4>, int> by_ends;
  std::vector<int> edges;
  for (const int edge : outline_edges(mesh)) {
    const Point from = mesh.vertices[mesh.edges[edge].vertices[0]];
    const Point to = mesh.vertices[mesh.edges[edge].vertices[1]];
    if (const auto twin = by_ends.find({to.x, to.y, from.x, from.y}); twin != by_ends.end()) {
      edges.insert(edges.end(), {twin->second, edge});
    }
    by_ends[{from.x, from.y, to.x, to.y}] = edge;
  }
  std::ranges::sort(edges);
  return edges;
}

} // namespace thermovem
