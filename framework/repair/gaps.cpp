#include "framework/repair/gaps.hpp"

#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/kernel/mesh/polygon.hpp"
#include "framework/repair/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace thermovem {
namespace {

/// An edge of the outline, with the mesh on its left.
struct OutlineEdge {
  std::array<int, 2> vertices;
  Point start, way;
  double cell_size;
  bool is_named;

  /// 0 at the start and 1 at the end.
  [[nodiscard]] double along(Point position) const {
    return dot(position - start, way) / dot(way, way);
  }
  /// The distance from the edge's line, positive outside the mesh.
  [[nodiscard]] double outside(Point position) const {
    return cross(position - start, way) / length(way);
  }
};

std::vector<OutlineEdge> describe_outline(const Mesh& mesh) {
  std::vector<char> named(mesh.edges.size());
  for (const auto& [name, edges] : mesh.boundaries) {
    for (const int edge : is_no_name(name) ? std::span<const int>() : edges) {
      named[edge] = 1;
    }
  }
  std::vector<OutlineEdge> outline;
  std::vector<Point> polygon;
  for (const int index : outline_edges(mesh)) {
    const Edge& edge = mesh.edges[index];
    const Point start = mesh.vertices[edge.vertices[0]];
    const Point way = mesh.vertices[edge.vertices[1]] - start;
    gather(mesh.vertices, mesh.vertices_of(edge.cells[0]), polygon);
    outline.push_back({edge.vertices, start, way, std::min(length(way), 2 * thickness(polygon)),
                       named[index] != 0});
  }
  std::ranges::sort(outline, {}, &OutlineEdge::vertices);
  return outline;
}

std::span<const OutlineEdge> leaving(std::span<const OutlineEdge> outline, int vertex) {
  const auto start = [](const OutlineEdge& edge) { return edge.vertices[0]; };
  return {std::ranges::lower_bound(outline, vertex, {}, start),
          std::ranges::upper_bound(outline, vertex, {}, start)};
}

/// Where two parts divide one curve differently, the finer one arches over each edge of the
/// coarser. (Any other way they overlap, which is refused.) This follows the outline from the
/// chord's end back to its start.
std::optional<Gap> sliver_over(const OutlineEdge& chord, std::span<const OutlineEdge> outline) {
  Gap gap;
  bool is_named = chord.is_named;
  double reached = 1;
  for (int vertex = chord.vertices[1]; vertex != chord.vertices[0];) {
    const std::span<const OutlineEdge> onward = leaving(outline, vertex);
    const auto next = std::ranges::find_if(onward, [&](const OutlineEdge& edge) {
      const Point end = edge.start + edge.way;
      return edge.vertices[1] == chord.vertices[0] ||
             (chord.along(end) > 0 && chord.along(end) < reached && chord.outside(end) > 0 &&
              chord.outside(end) < deepest_sliver * length(chord.way));
    });
    if (next == onward.end()) {
      return {};
    }
    if (chord.outside(next->start) > gap.width) {
      gap = {next->start, chord.outside(next->start)};
    }
    is_named = is_named && next->is_named;
    reached = chord.along(next->start + next->way);
    vertex = next->vertices[1];
  }
  // Slivers touch each other or the rest of the outline. One on its own may be a slender hole.
  const bool touches_another = std::ranges::any_of(
      chord.vertices, [&](int vertex) { return leaving(outline, vertex).size() > 1; });
  const double deepest = touches_another ? deepest_sliver : is_named ? hairline_gap : narrow_gap;
  const bool is_open = gap.width > seam_tolerance * chord.cell_size / 2;
  return is_open && gap.width < deepest * length(chord.way) ? std::optional(gap) : std::nullopt;
}

/// The gap between the middle of an edge and another that runs close by the other way.
std::optional<Gap> gap_between(const OutlineEdge& edge, const OutlineEdge& other) {
  const Point middle = edge.start + 0.5 * edge.way;
  if (dot(edge.way, other.way) > facing_cosine * length(edge.way) * length(other.way) ||
      other.along(middle) < 0 || other.along(middle) > 1) {
    return {};
  }
  const bool may_be_meant = (edge.is_named && other.is_named) ||
                            edge.vertices[0] == other.vertices[1] ||
                            edge.vertices[1] == other.vertices[0];
  const double size = std::min(edge.cell_size, other.cell_size);
  const double width = other.outside(middle);
  // The sides of a slit have the same ends to the last bit; a thin fin has a negative width.
  const bool is_slit = length(edge.way + other.way) == 0 && width < seam_tolerance * size / 2;
  if (is_slit || width <= 0 || width >= (may_be_meant ? hairline_gap : narrow_gap) * size) {
    return {};
  }
  return Gap{middle, width};
}

} // namespace

std::vector<Warning> mesh_warnings(const Mesh& mesh) {
  const std::vector<OutlineEdge> outline = describe_outline(mesh);
  std::vector<Box> boxes(outline.size());
  std::ranges::transform(outline, boxes.begin(), [](const OutlineEdge& edge) {
    return Box::around(std::array{edge.start, edge.start + edge.way}, narrow_gap * edge.cell_size);
  });
  const BoxTree tree(boxes);
  std::vector<int> found;
  std::vector<Gap> gaps;
  for (const OutlineEdge& edge : outline) {
    std::optional<Gap> gap = sliver_over(edge, outline);
    const Point middle = edge.start + 0.5 * edge.way;
    for (const int other : tree.meeting({middle, middle}, found)) {
      gap = gap ? gap : gap_between(edge, outline[other]);
    }
    if (gap) {
      gaps.push_back(*gap);
    }
  }
  return gap_warning(gaps, 2);
}

std::vector<Warning> gap_warning(const std::vector<Gap>& gaps, int dimensions) {
  if (gaps.empty()) {
    return {};
  }
  const Gap widest = std::ranges::max(gaps, {}, &Gap::width);
  return {{"gap",
           fmt::format("Parts of the mesh nearly touch along {} {}{} but are not joined: there "
                       "is a gap of {:.2g} near {}. Its sides count as walls, so nothing crosses "
                       "it. Mesh the parts together, or give them the same vertices where they "
                       "meet. If the gap is meant, make the cells beside it smaller.",
                       gaps.size(), dimensions == 2 ? "edge" : "face", gaps.size() == 1 ? "" : "s",
                       widest.width, to_text(widest.place, dimensions))}};
}

} // namespace thermovem
