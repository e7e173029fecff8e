#include "framework/repair/periodic.hpp"

#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/repair/curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace thermovem {
namespace {

/// For each edge: the points at which to split it, by their s.
using EdgeCuts = std::map<int, std::map<double, Point>>;

/// One side of a pair, ready to say where a position lies on it.
class PeriodicSide {
public:
  PeriodicSide(const ShapedMesh& mesh, const Value& name)
      : mesh_(mesh), name_(name), edges_(mesh.boundaries.at(name.text)), tree_(boxes()) {}

  [[nodiscard]] const std::vector<int>& edges() const { return edges_; }
  [[nodiscard]] Path path(int edge) const { return path_of_edge(mesh_, mesh_.arcs, edge); }

  /// The mean of the ends of its chains of edges, which a translation moves as a whole.
  [[nodiscard]] Point anchor() const {
    std::map<int, int> valence;
    for (const int edge : edges_) {
      if (mesh_.edges[edge].cells[1] >= 0) {
        name_.fail("'" + name_.text +
                   "' runs through the inside of the mesh; a periodic side must "
                   "lie on its outline");
      }
      ++valence[mesh_.edges[edge].vertices[0]];
      ++valence[mesh_.edges[edge].vertices[1]];
    }
    std::erase_if(valence, [](const auto& vertex) { return vertex.second != 1; });
    if (valence.empty()) {
      name_.fail("'" + name_.text + "' is a closed curve, which cannot be a periodic side");
    }
    Point sum;
    for (const auto& end : valence) {
      sum = sum + mesh_.vertices[end.first];
    }
    return (1.0 / static_cast<double>(valence.size())) * sum;
  }

  /// The edge and its s at the position, which is the image of a point of the side `other`.
  [[nodiscard]] std::pair<int, double> find(Point position, const PeriodicSide& other) const {
    std::vector<int> found;
    std::pair<int, double> best{-1, 0};
    double least = INFINITY;
    for (const int index : tree_.meeting({position, position}, found)) {
      const Path edge = path(edges_[index]);
      const double s = edge.parameter_of(position);
      if (const double gap = length(edge.at(s) - position);
          gap <= seam_tolerance * edge.chord() && gap < least) {
        best = {edges_[index], s};
        least = gap;
      }
    }
    if (best.first < 0) {
      refuse(other, "the shift that joins their ends takes a point of one to " + to_text(position) +
                        ", which is not on the other");
    }
    return best;
  }

  [[noreturn]] void refuse(const PeriodicSide& other, const std::string& reason) const {
    name_.fail(
        fmt::format("'{}' and '{}' are not translates of each other: {}; periodic sides must "
                    "have the same shape and face each other",
                    other.name_.text, name_.text, reason));
  }

private:
  [[nodiscard]] std::vector<Box> boxes() const {
    std::vector<Box> all;
    for (const int edge : edges_) {
      const Path curve = path(edge);
      all.push_back(Box::around(std::array{curve.start, curve.end},
                                (curve.is_curved() ? 0.5 : seam_tolerance) * curve.chord()));
    }
    return all;
  }

  const ShapedMesh& mesh_;
  const Value& name_;
  const std::vector<int>& edges_;
  BoxTree tree_;
};

/// Notes where `to` lacks the image of a vertex of `from`.
void find_missing_vertices(const PeriodicSide& from, const PeriodicSide& to, EdgeCuts& cuts) {
  const Point shift = to.anchor() - from.anchor();
  for (const int edge : from.edges()) {
    const Path path = from.path(edge);
    for (const Point vertex : {path.start, path.end}) {
      const auto [image, s] = to.find(vertex + shift, from);
      if (const double gap = std::min(s, 1 - s) * to.path(image).chord();
          gap > seam_tolerance * std::min(path.chord(), to.path(image).chord())) {
        cuts[image][s] = vertex + shift;
      }
    }
  }
}

ShapedMesh split_edges(const ShapedMesh& mesh, const EdgeCuts& cuts) {
  CurvedMeshData data{{.vertices = mesh.vertices,
                       .z = {},
                       .cell_vertices = {},
                       .boundaries = {},
                       .regions = mesh.regions,
                       .notices = {},
                       .conforming = true},
                      {}};
  // Each edge's vertices, from its first to its second.
  std::map<int, std::vector<int>> chains;
  const auto chain_of = [&](int edge) {
    const auto split = chains.find(edge);
    const auto [from, to] = mesh.edges[edge].vertices;
    return split != chains.end() ? split->second : std::vector{from, to};
  };
  for (const auto& [edge, points] : cuts) {
    std::vector<int>& chain = chains[edge] = {mesh.edges[edge].vertices[0]};
    for (const auto& point : points) {
      chain.push_back(static_cast<int>(data.polygons.vertices.size()));
      data.polygons.vertices.push_back(point.second);
    }
    chain.push_back(mesh.edges[edge].vertices[1]);
  }
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    std::vector<int> corners;
    for (std::size_t side = 0; side < mesh.edges_of(cell).size(); ++side) {
      corners.push_back(mesh.vertices_of(cell)[side]);
      if (const auto split = chains.find(mesh.edges_of(cell)[side]); split != chains.end()) {
        corners.insert(corners.end(), split->second.begin() + 1, split->second.end() - 1);
      }
    }
    data.polygons.add_cell(corners);
  }
  for (const auto& [name, edges] : mesh.boundaries) {
    for (const int edge : edges) {
      const std::vector<int> chain = chain_of(edge);
      for (std::size_t i = 1; i < chain.size(); ++i) {
        data.polygons.boundaries[name].push_back({chain[i - 1], chain[i]});
      }
    }
  }
  for (const auto& arc : mesh.arcs) {
    const Path path = path_of_edge(mesh, mesh.arcs, arc.first);
    const std::vector<int> chain = chain_of(arc.first);
    for (std::size_t i = 1; i < chain.size(); ++i) {
      data.curves.push_back(
          path.points_between(path.parameter_of(data.polygons.vertices[chain[i - 1]]),
                              path.parameter_of(data.polygons.vertices[chain[i]])));
    }
  }
  ShapedMesh result = build_shaped_mesh(std::move(data), "the periodic mesh", {});
  result.radial = mesh.radial;
  return result;
}

/// Also makes the images exact, so that a uniform flow has the same flux through both.
void match_edges(const std::array<Value, 2>& names, ShapedMesh& mesh) {
  const PeriodicSide from(mesh, names[0]);
  const PeriodicSide to(mesh, names[1]);
  const Point shift = to.anchor() - from.anchor();
  if (mesh.radial && std::abs(coordinate(shift, *mesh.radial)) > seam_tolerance * length(shift)) {
    names[1].fail("with mesh.axis, periodic sides must follow each other along the axis");
  }
  for (const int edge : from.edges()) {
    const Path path = from.path(edge);
    const int image = to.find(path.at(0.5) + shift, from).first;
    const Path other = to.path(image);
    if (length(other.end - (path.start + shift)) > 0.1 * path.chord()) {
      to.refuse(from, "the mesh lies on the same side of both near " + to_text(path.start));
    }
    if (!mesh.images.emplace(edge, image).second || !mesh.images.emplace(image, edge).second) {
      names[1].fail("the edge from " + to_text(path.start) +
                    " would have two images; name each periodic side once");
    }
    for (const int end : {0, 1}) {
      mesh.vertices[mesh.edges[image].vertices[1 - end]] = path.at(end) + shift;
    }
    mesh.arcs.erase(image);
    if (path.is_curved()) {
      mesh.arcs[image] = reversed(path.bulge);
    }
  }
}

} // namespace

void join_periodic_sides(std::span<const std::array<Value, 2>> pairs, ShapedMesh& mesh) {
  EdgeCuts cuts;
  for (const std::array<Value, 2>& names : pairs) {
    if (mesh.boundaries.at(names[0].text) == mesh.boundaries.at(names[1].text)) {
      names[1].fail("a side cannot be its own image; name the side that faces it");
    }
    const PeriodicSide one(mesh, names[0]);
    const PeriodicSide other(mesh, names[1]);
    find_missing_vertices(one, other, cuts);
    find_missing_vertices(other, one, cuts);
  }
  if (!cuts.empty()) {
    mesh = split_edges(mesh, cuts);
  }
  for (const std::array<Value, 2>& names : pairs) {
    match_edges(names, mesh);
  }
}

} // namespace thermovem
