#include "framework/repair/curves.hpp"

#include "framework/kernel/mesh/box_tree.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {
namespace {

/// An edge is straight if its points lie this near to the chord, as a share of its length. Files
/// round their nodes, and such a bulge would change nothing that can be seen.
constexpr double straight_within = 1e-6;
/// A curve belongs to the edge whose ends are this near to its own, which repairs may have moved.
constexpr double same_end_within = 10 * seam_tolerance;

/// Nothing if the points lie on a straight line.
std::optional<Bulge> bulge_of(std::span<const Point> points) {
  const Path chord{points.front(), points.back()};
  std::vector<double> places;
  std::vector<Point> offsets;
  bool is_straight = true;
  for (std::size_t i = 1; i + 1 < points.size(); ++i) {
    places.push_back(static_cast<double>(i) / static_cast<double>(points.size() - 1));
    offsets.push_back(points[i] - chord.at(places.back()));
    is_straight = is_straight &&
                  std::abs(dot(offsets.back(), chord.normal(0))) <= straight_within * chord.chord();
  }
  return is_straight ? std::nullopt : std::optional(bulge_through(places, offsets));
}

void keep_true_curves(std::vector<std::vector<Point>>& curves, const std::string& source) {
  for (const std::vector<Point>& points : curves) {
    if (points.size() < 3 || points.size() > max_curve_points ||
        !std::ranges::all_of(points, [](Point at) { return std::isfinite(at.x + at.y); })) {
      throw InputError(
          fmt::format("{}: a curved edge needs 3 to {} points with finite coordinates; "
                      "mend it, or set mesh.curved = false",
                      source, max_curve_points));
    }
  }
  std::erase_if(curves, [](const std::vector<Point>& points) {
    return length(points.back() - points.front()) == 0 || !bulge_of(points);
  });
}

/// Returns the number of curves that fit no edge.
std::size_t attach_curves(std::vector<std::vector<Point>>& curves, ShapedMesh& mesh) {
  std::vector<Box> middles;
  for (const std::vector<Point>& points : curves) {
    const Point middle = 0.5 * (points.front() + points.back());
    middles.push_back(
        Box::around({&middle, 1}, same_end_within * length(points.back() - points.front())));
  }
  const BoxTree tree(middles);
  std::vector<char> used(curves.size());
  std::vector<int> found;
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    const Path chord = path_of_edge(mesh, {}, edge);
    for (const int index : tree.meeting({chord.at(0.5), chord.at(0.5)}, found)) {
      std::vector<Point>& points = curves[index];
      if (length(points.back() - chord.start) < length(points.front() - chord.start)) {
        std::ranges::reverse(points);
      }
      const std::optional<Bulge> bulge = bulge_of(points);
      if (bulge && length(points.front() - chord.start) <= same_end_within * chord.chord()) {
        mesh.arcs[edge] = *bulge;
        used[index] = 1;
      }
    }
  }
  return std::ranges::count(used, 0);
}

bool is_folded(std::span<const Point> polygon) {
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    for (std::size_t j = 0; j + 1 < i; ++j) {
      if (segments_cross(polygon[i], polygon[(i + 1) % polygon.size()], polygon[j],
                         polygon[j + 1])) {
        return true;
      }
    }
  }
  return !(signed_area(polygon) > 0);
}

void refuse_folds(const ShapedMesh& mesh, const std::string& source) {
  for (const auto& [edge, bulge] : mesh.arcs) {
    const Path path = path_of_edge(mesh, mesh.arcs, edge);
    const bool turns_back =
        std::ranges::any_of(std::array{0.0, 0.25, 0.5, 0.75, 1.0}, [&](double s) {
          return dot(path.tangent(s), path.end - path.start) <= 0;
        });
    for (const int cell : mesh.edges[edge].cells) {
      if (cell < 0 || (!turns_back && !is_folded(fine_polygon(mesh, mesh.arcs, cell)))) {
        continue;
      }
      std::string name;
      for (const auto& [boundary, edges] : mesh.boundaries) {
        name = std::ranges::binary_search(edges, edge) ? fmt::format(" of '{}'", boundary) : name;
      }
      throw InputError(
          fmt::format("{}: the curved edge{} from {} to {} folds its cell; use shorter "
                      "edges or thicker cells there, or set mesh.curved = false",
                      source, name, to_text(path.start), to_text(path.end)));
    }
  }
}

} // namespace

ShapedMesh build_shaped_mesh(CurvedMeshData data, const std::string& source, const Notice& notice,
                             const SlitChoice& slits) {
  ShapedMesh mesh{build_mesh(std::move(data.polygons), source, notice, slits), {}, {}, {}};
  keep_true_curves(data.curves, source);
  if (data.curves.empty()) {
    return mesh;
  }
  if (const std::size_t lost = attach_curves(data.curves, mesh); lost > 0 && notice) {
    notice(fmt::format("{}: {} curved edges are not edges of the repaired mesh, and are taken as "
                       "straight",
                       source, lost));
  }
  refuse_folds(mesh, source);
  return mesh;
}

} // namespace thermovem
