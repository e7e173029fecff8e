#include "found_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>
#include <utility>
#include <vector>

namespace thermovem::readers {
namespace {

/// Drops the nodes of high-order cells that are no corners.
void keep_only_corners(SolidMeshData& solid) {
  const auto each_use = [&](const auto& action) {
    std::ranges::for_each(solid.faces.items, action);
    for (auto& boundary : solid.boundaries) {
      std::ranges::for_each(boundary.second.items, action);
    }
  };
  const auto count = static_cast<int>(solid.vertices.size());
  bool in_range = true; // If not, the kernel says so.
  each_use([&](int vertex) { in_range = in_range && vertex >= 0 && vertex < count; });
  if (!in_range) {
    return;
  }
  std::vector<int> renumbered(count, -1);
  each_use([&](int vertex) { renumbered[vertex] = 0; });
  int kept = 0;
  for (int vertex = 0; vertex < count; ++vertex) {
    if (renumbered[vertex] == 0) {
      solid.vertices[kept] = solid.vertices[vertex];
      renumbered[vertex] = kept++;
    }
  }
  solid.vertices.resize(kept);
  each_use([&](int& vertex) { vertex = renumbered[vertex]; });
}

} // namespace

int FoundCells::add_solid(std::span<const int> nodes, int corners) {
  high_order_solids_ += std::ssize(nodes) > corners ? 1 : 0;
  const bool has_apex = corners < 6;
  const int base = has_apex ? corners - 1 : corners / 2;
  add_face(nodes.first(base));
  if (!has_apex) {
    add_face(nodes.subspan(base, base));
  }
  for (int from = 0; from < base; ++from) {
    const int to = (from + 1) % base;
    if (has_apex) {
      add_face(std::array{nodes[from], nodes[to], nodes[base]});
    } else {
      add_face(std::array{nodes[from], nodes[to], nodes[base + to], nodes[base + from]});
    }
  }
  return end_solid();
}

int FoundCells::end_solid() {
  IndexLists& cells = solid_.cell_faces;
  for (auto face = static_cast<int>(cells.items.size()); face < solid_.faces.size(); ++face) {
    cells.items.push_back(face);
  }
  cells.start.push_back(solid_.faces.size());
  return cells.size() - 1;
}

AnyMeshData FoundCells::finish() && {
  if (solid_count() == 0) {
    return std::move(sides).with(std::move(mesh));
  }
  for (std::size_t i = 0; i < mesh.vertices.size(); ++i) {
    solid_.vertices.emplace_back(mesh.vertices[i].x, mesh.vertices[i].y,
                                 mesh.z.empty() ? 0 : mesh.z[i]);
  }
  const IndexLists polygons{std::move(mesh.cell_start), std::move(mesh.cell_vertices)};
  for (const auto& [name, members] : mesh.regions) {
    IndexLists& faces = solid_.boundaries[name];
    for (const int polygon : members) {
      faces.add(polygons[polygon]);
    }
  }
  solid_.regions = std::move(volumes);
  solid_.notices = std::move(mesh.notices);
  if (high_order_solids_ > 0) {
    keep_only_corners(solid_);
    solid_.notices.push_back(
        fmt::format("took {} cells of high order by their corners, because faces are flat in 3D; "
                    "a curved wall needs small cells",
                    high_order_solids_));
  }
  return std::move(solid_);
}

} // namespace thermovem::readers
