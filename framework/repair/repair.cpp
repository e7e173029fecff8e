// Repairs that need no edges: of vertices, and of cells that are listed twice.
#include "framework/kernel/mesh/polygon.hpp"
#include "framework/repair/draft.hpp"
#include "framework/repair/duplicates.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>

namespace thermovem {
namespace {

/// How far each vertex may be from another that is meant to be the same; negative if no cell uses
/// it. The scale is the thickness of its thinnest cell, so boundary layers keep their shape.
std::vector<double> merge_distances(Draft& draft) {
  const std::size_t count = draft.data.vertices.size();
  constexpr double unknown = std::numeric_limits<double>::infinity();
  std::vector<double> thinnest(count, unknown);
  std::vector<double> shortest(count, unknown);
  std::vector<Point> polygon;
  for (int cell = 0; cell < draft.data.cell_count(); ++cell) {
    const std::span<int> corners = draft.corners(cell);
    gather(draft.data.vertices, corners, polygon);
    const double across = thickness(polygon);
    // A needle, whose short side is itself round-off, sets no scale.
    const bool is_needle = !(across > 1e-9 * perimeter(polygon));
    for (std::size_t i = 0, before = corners.size() - 1; i < corners.size(); before = i++) {
      const double side = length(polygon[i] - polygon[before]);
      shortest[corners[i]] = std::min(shortest[corners[i]], side);
      shortest[corners[before]] = std::min(shortest[corners[before]], side);
      if (!is_needle) {
        thinnest[corners[i]] = std::min(thinnest[corners[i]], across);
      }
    }
  }
  std::vector<double> distances(count, -1);
  for (std::size_t i = 0; i < count; ++i) {
    if (shortest[i] != unknown) {
      // The ends of an edge merge only at the lower bound: a short edge may well be meant.
      const double scale = thinnest[i] == unknown ? 0 : thinnest[i];
      distances[i] = std::clamp(0.1 * shortest[i], 1e-6 * scale, seam_tolerance * scale);
    }
  }
  return distances;
}

/// `fate` is the cell itself to keep it, an earlier kept cell that inherits its regions, or -1.
void remove_cells(Draft& draft, std::vector<int> fate) {
  MeshData kept;
  std::vector<int> numbers;
  for (int cell = 0; cell < std::ssize(fate); ++cell) {
    if (fate[cell] == cell) {
      fate[cell] = kept.add_cell(draft.corners(cell));
      numbers.push_back(draft.numbers[cell]);
    } else if (fate[cell] >= 0) {
      fate[cell] = fate[fate[cell]];
    }
  }
  if (numbers.empty()) {
    draft.fail("no cell has an area");
  }
  draft.data.cell_start = std::move(kept.cell_start);
  draft.data.cell_vertices = std::move(kept.cell_vertices);
  draft.numbers = std::move(numbers);
  for (auto& [name, cells] : draft.data.regions) {
    for (int& cell : cells) {
      cell = fate[cell];
    }
    std::erase(cells, -1);
  }
}

void remove_empty_edges(Draft& draft) {
  MeshData& data = draft.data;
  MeshData cleaned;
  cleaned.cell_vertices.reserve(data.cell_vertices.size());
  std::vector<int> fate(data.cell_count());
  for (int cell = 0; cell < data.cell_count(); ++cell) {
    const std::span<int> corners = draft.corners(cell);
    std::size_t count = std::unique(corners.begin(), corners.end()) - corners.begin();
    count -= static_cast<std::size_t>(corners[count - 1] == corners[0]);
    cleaned.add_cell(corners.first(count));
    fate[cell] = count >= 3 ? cell : -1;
  }
  draft.report(data.cell_vertices.size() - cleaned.cell_vertices.size(), "removed",
               "zero-length edge", "zero-length edges", " from cells");
  data.cell_start = std::move(cleaned.cell_start);
  data.cell_vertices = std::move(cleaned.cell_vertices);
  for (auto& [name, segments] : data.boundaries) {
    std::erase_if(segments, [](const auto& ends) { return ends[0] == ends[1] && ends[0] >= 0; });
  }
  if (const auto collapsed = std::count(fate.begin(), fate.end(), -1); collapsed > 0) {
    draft.report(collapsed, "removed", "cell", "cells", " with fewer than three distinct corners");
    remove_cells(draft, std::move(fate));
  }
}

void renumber_vertices(MeshData& data, std::span<const int> numbers) {
  for (int& vertex : data.cell_vertices) {
    vertex = numbers[vertex];
  }
  for (auto& [name, segments] : data.boundaries) {
    for (auto& ends : segments) {
      for (int& vertex : ends) {
        vertex = vertex < 0 ? vertex : numbers[vertex];
      }
    }
  }
}

void remove_unused_vertices(MeshData& data) {
  const std::vector<int> numbers = keep_used(data.vertices, data.cell_vertices);
  data.z = {};
  renumber_vertices(data, numbers);
}

} // namespace

void merge_vertices(Draft& draft) {
  const std::vector<int> kept = representatives<Point>(draft.data.vertices, merge_distances(draft));
  std::size_t merged = 0;
  Point example;
  for (int i = 0; i < std::ssize(kept); ++i) {
    if (kept[i] >= 0 && kept[i] != i && merged++ == 0) {
      example = draft.data.vertices[i];
    }
  }
  draft.report(std::count(kept.begin(), kept.end(), -1), "removed", "unused vertex",
               "unused vertices", "");
  draft.report(merged, "merged", "duplicate vertex", "duplicate vertices",
               ", first at " + to_text(example));
  renumber_vertices(draft.data, kept);
  remove_empty_edges(draft);
  remove_unused_vertices(draft.data);
}

void remove_repeated_cells(Draft& draft) {
  std::vector<int> fate = first_copies({draft.data.cell_start, draft.data.cell_vertices},
                                       [](auto a, auto b) { return compare_cycles(a, b) > 0; });
  std::size_t repeats = 0;
  for (int cell = 0; cell < std::ssize(fate); ++cell) {
    repeats += fate[cell] != cell ? 1 : 0;
  }
  if (repeats > 0) {
    draft.report(repeats, "removed", "cell", "cells", " listed twice");
    remove_cells(draft, std::move(fate));
  }
}

} // namespace thermovem
