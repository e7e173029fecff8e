#include "high_order.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace thermovem::readers {
namespace {

/// How far the nodes are from equal steps along the chords.
double misfit(const Layout& layout, std::span<const int> nodes, std::span<const Point> positions) {
  double sum = 0;
  std::size_t count = 0;
  for (const std::vector<int>& side : layout) {
    const Point start = positions[nodes[side.front()]];
    const Point chord = positions[nodes[side.back()]] - start;
    for (std::size_t i = 1; i + 1 < side.size(); ++i, ++count) {
      const Point offset =
          positions[nodes[side[i]]] - start - (double(i) / double(side.size() - 1)) * chord;
      sum += dot(offset, offset) / dot(chord, chord);
    }
  }
  return sum / double(count);
}

/// Whether the points lie on their chord, for all that their precision tells.
bool is_straight(std::span<const Point> points) {
  constexpr double single = std::numeric_limits<float>::epsilon();
  const Point chord = points.back() - points.front();
  const double length = std::sqrt(dot(chord, chord));
  double largest = 0;
  bool is_single = true;
  for (const Point point : points) {
    for (const double coordinate : {point.x, point.y}) {
      largest = std::max(largest, std::abs(coordinate));
      is_single = is_single && largest < 1e30 && double(float(coordinate)) == coordinate;
    }
  }
  const double reach = 1e-9 * length + (is_single ? 2 * single * largest : 0);
  return std::ranges::all_of(points, [&](Point point) {
    return std::abs(cross(point - points.front(), chord)) <= reach * length;
  });
}

} // namespace

Layout layout_in_turn(int corners, std::array<int, 2> orders) {
  Layout layout(corners == 2 ? 1 : corners);
  int next = corners;
  for (int side = 0; side < std::ssize(layout); ++side) {
    layout[side].push_back(side);
    for (int i = 1; i < orders[side % 2]; ++i) {
      layout[side].push_back(next++);
    }
    layout[side].push_back((side + 1) % corners);
  }
  return layout;
}

std::vector<Layout> quadratic_layouts(int corners) {
  std::vector<int> middles(corners);
  std::iota(middles.begin(), middles.end(), corners);
  std::vector<Layout> layouts;
  do {
    Layout& layout = layouts.emplace_back(layout_in_turn(corners, {2, 2}));
    for (int side = 0; side < corners; ++side) {
      layout[side][1] = middles[side];
    }
  } while (std::next_permutation(middles.begin(), middles.end()));
  return layouts;
}

void HighOrderSides::add(std::span<const int> nodes, std::span<const Layout> layouts,
                         std::span<const Point> positions) {
  is_node_.resize(positions.size());
  for (const int node : nodes) {
    is_node_[node] = 1;
  }
  if (layouts.empty()) {
    return;
  }
  const Layout* best = layouts.data();
  double least = HUGE_VAL;
  for (const Layout& layout : layouts) {
    if (const double found = misfit(layout, nodes, positions); found < least) {
      least = found;
      best = &layout;
    }
  }
  std::vector<Point> points;
  for (const std::vector<int>& side : *best) {
    points.clear();
    for (const int place : side) {
      points.push_back(positions[nodes[place]]);
    }
    if (points.size() > 2 && !is_straight(points)) {
      curves_.push_back(points);
    }
  }
}

CurvedMeshData HighOrderSides::with(MeshData mesh) && {
  const int count = static_cast<int>(mesh.vertices.size());
  const auto each_use = [&](const auto& action) {
    std::ranges::for_each(mesh.cell_vertices, action);
    for (auto& boundary : mesh.boundaries) {
      for (std::array<int, 2>& ends : boundary.second) {
        std::ranges::for_each(ends, action);
      }
    }
  };
  bool in_range = true; // If not, the kernel says so.
  each_use([&](int vertex) { in_range = in_range && vertex >= 0 && vertex < count; });
  if (in_range && !is_node_.empty()) {
    is_node_.resize(count);
    each_use([&](int vertex) { is_node_[vertex] = 0; });
    std::vector<int> renumbered(count);
    int kept = 0;
    for (int vertex = 0; vertex < count; ++vertex) {
      renumbered[vertex] = kept;
      mesh.vertices[kept] = mesh.vertices[vertex];
      if (!mesh.z.empty()) {
        mesh.z[kept] = mesh.z[vertex];
      }
      kept += is_node_[vertex] == 0 ? 1 : 0;
    }
    mesh.vertices.resize(kept);
    mesh.z.resize(mesh.z.empty() ? 0 : kept);
    each_use([&](int& vertex) { vertex = renumbered[vertex]; });
  }
  return {std::move(mesh), std::move(curves_)};
}

} // namespace thermovem::readers
