// Faults that show on the outline, the edges with one cell: hanging nodes and overlaps.
#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/kernel/mesh/polygon.hpp"
#include "framework/repair/draft.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {
namespace {

using Ends = std::array<int, 2>;
/// The vertices inside a side, in order.
using Splits = std::map<Ends, std::vector<int>>;

std::array<Point, 2> ends_of(const Mesh& mesh, int edge) {
  const auto [from, to] = mesh.edges[edge].vertices;
  return {mesh.vertices[from], mesh.vertices[to]};
}

Splits find_hanging_nodes(const Mesh& mesh) {
  const std::vector<int> outline = outline_edges(mesh);
  std::vector<Box> starts;
  std::vector<double> reach;
  std::vector<Point> polygon;
  for (const int edge : outline) {
    const Point start = ends_of(mesh, edge)[0];
    starts.push_back({start, start});
    gather(mesh.vertices, mesh.vertices_of(mesh.edges[edge].cells[0]), polygon);
    reach.push_back(seam_tolerance * thickness(polygon));
  }
  const BoxTree tree(starts);
  Splits splits;
  std::vector<int> found;
  std::vector<std::pair<double, int>> inside;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Edge& edge = mesh.edges[outline[i]];
    const std::array<Point, 2> ends = ends_of(mesh, outline[i]);
    const Point side = ends[1] - ends[0];
    const std::span<const int> own = mesh.vertices_of(edge.cells[0]);
    inside.clear();
    for (const int other : tree.meeting(Box::around(ends, reach[i]), found)) {
      const int vertex = mesh.edges[outline[other]].vertices[0];
      const double along = dot(mesh.vertices[vertex] - ends[0], side) / dot(side, side);
      if (along > 0 && along < 1 &&
          distance_to_segment(ends[0], ends[1], mesh.vertices[vertex]) <=
              std::min(reach[i], 100 * reach[other]) &&
          std::find(own.begin(), own.end(), vertex) == own.end()) {
        inside.emplace_back(along, vertex);
      }
    }
    std::sort(inside.begin(), inside.end());
    inside.erase(std::unique(inside.begin(), inside.end()), inside.end());
    for (const auto& [along, vertex] : inside) {
      splits[edge.vertices].push_back(vertex);
    }
  }
  return splits;
}

void split_segments(const Splits& splits, std::vector<Ends>& segments) {
  std::vector<Ends> pieces;
  for (const Ends& ends : segments) {
    auto split = splits.find(ends);
    if (split == splits.end()) {
      split = splits.find({ends[1], ends[0]});
    }
    if (split == splits.end()) {
      pieces.push_back(ends);
      continue;
    }
    int from = split->first[0];
    for (const int vertex : split->second) {
      pieces.push_back({from, vertex});
      from = vertex;
    }
    pieces.push_back({from, split->first[1]});
  }
  segments = std::move(pieces);
}

bool covers(std::span<const Point> polygon, Point position, double margin) {
  for (std::size_t i = 0, before = polygon.size() - 1; i < polygon.size(); before = i++) {
    if (distance_to_segment(polygon[before], polygon[i], position) <= margin) {
      return true;
    }
  }
  return encloses(polygon, position);
}

} // namespace

bool insert_hanging_nodes(Draft& draft, Mesh& mesh) {
  const Splits splits = find_hanging_nodes(mesh);
  if (splits.empty()) {
    return false;
  }
  Draft grown{{draft.source, [](const std::string&) {}, draft.numbers}, {}};
  std::vector<int> corners;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const std::span<const int> old = mesh.vertices_of(cell);
    corners.clear();
    for (std::size_t i = 0; i < old.size(); ++i) {
      corners.push_back(old[i]);
      const auto split = splits.find({old[i], old[(i + 1) % old.size()]});
      if (split != splits.end()) {
        corners.insert(corners.end(), split->second.begin(), split->second.end());
      }
    }
    grown.data.add_cell(corners);
  }
  const Point example = mesh.vertices[splits.begin()->second[0]];
  const std::size_t inserted = grown.data.cell_vertices.size() - mesh.cell_vertices.size();
  grown.data.vertices = std::move(mesh.vertices);
  check_raw_data(grown);
  orient_cells(grown);
  mesh.vertices = std::move(grown.data.vertices);
  mesh.cell_start = std::move(grown.data.cell_start);
  mesh.cell_vertices = std::move(grown.data.cell_vertices);
  for (auto& [name, segments] : draft.data.boundaries) {
    split_segments(splits, segments);
  }
  draft.report(inserted, "inserted", "hanging node", "hanging nodes",
               " in coarser cells, first at " + to_text(example));
  return true;
}

// Inner edges are run once each way, so the number of cells over a point is the winding number of
// the outline. It exceeds 1 somewhere only if two outline edges cross, or if one of them lies in a
// cell that is not its own.
void check_overlaps(const Draft& draft, const Mesh& mesh) {
  const auto refuse = [&](int one, int other, Point place) {
    draft.fail(fmt::format(
        "cells {} and {} overlap near {}; make the parts of the mesh meet edge "
        "to edge: along a curve they need the same vertices, or they leave overlaps and gaps",
        draft.numbers[std::min(one, other)], draft.numbers[std::max(one, other)], to_text(place)));
  };
  const std::vector<int> outline = outline_edges(mesh);
  std::vector<Box> boxes(outline.size());
  std::transform(outline.begin(), outline.end(), boxes.begin(),
                 [&](int edge) { return Box::around(ends_of(mesh, edge)); });
  const BoxTree tree(boxes);
  std::vector<int> found;
  std::vector<Point> polygon;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    gather(mesh.vertices, mesh.vertices_of(cell), polygon);
    for (const int near : tree.meeting(Box::around(polygon), found)) {
      const int owner = mesh.edges[outline[near]].cells[0];
      if (owner == cell) {
        continue;
      }
      const auto [a, b] = ends_of(mesh, outline[near]);
      if (const Point middle = a + 0.5 * (b - a); covers(polygon, middle, 1e-13 * length(b - a))) {
        refuse(cell, owner, middle);
      }
      for (const int edge : mesh.edges_of(cell)) {
        const auto [c, d] = ends_of(mesh, edge);
        if (segments_cross(a, b, c, d)) {
          refuse(cell, owner, a + (cross(c - a, d - c) / cross(b - a, d - c)) * (b - a));
        }
      }
    }
  }
}

} // namespace thermovem
