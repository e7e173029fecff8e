// The pictures of a 3D mesh, with its names.
#include "html/pictures.hpp"
#include "html/scene.hpp"
#include "support/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace thermovem::writers {
namespace {

unsigned lightened(unsigned colour) { return 0x7f7f7f + (colour >> 1U & 0x7f7f7fU); }

} // namespace

Picture mesh_picture(const SolidMesh& mesh, const Scene& scene) {
  // Whole walls are coloured, so the colours are light enough for the edges to show on them.
  std::vector<unsigned> colours(distinct_colours.size());
  std::ranges::transform(distinct_colours, colours.begin(), lightened);
  colours.insert(colours.end(), region_tints.begin(), region_tints.end());
  const int plain = int(colours.size());
  colours.push_back(0xf0f0f0);

  // A face without a name shows the region that lies behind it.
  Named<int> names;
  std::vector<int> name_of_cell(mesh.cell_count(), -1);
  for (const NamedPart* region : worth_showing(mesh.regions, 24)) {
    std::ranges::for_each(region->second,
                          [&](int cell) { name_of_cell[cell] = int(names.size()); });
    names.emplace_back(region->first + " (region)",
                       distinct_colours.size() + names.size() % region_tints.size());
  }
  const std::size_t regions = names.size();
  std::vector<int> name_of_face(mesh.faces.size(), -1);
  for (const NamedPart* boundary : worth_showing(mesh.boundaries, 48)) {
    std::ranges::for_each(boundary->second,
                          [&](int face) { name_of_face[face] = int(names.size()); });
    names.emplace_back(boundary->first, (names.size() - regions) % distinct_colours.size());
  }

  const View& view = scene.view();
  Canvas canvas(view.width(), view.height(), colours);
  std::vector<char> is_seen(mesh.faces.size());
  std::vector<char> is_name_seen(names.size());
  for (int pixel = 0; pixel < view.width() * view.height(); ++pixel) {
    if (const Tile* tile = scene.tile_at(pixel)) {
      const int face = mesh.cell_faces[tile->cell][tile->side];
      const auto [one, other] = mesh.face_cells[face];
      const int behind = other < 0 || other == tile->cell ? one : other;
      const int name = name_of_face[face] >= 0 ? name_of_face[face] : name_of_cell[behind];
      canvas.paint(pixel, name < 0 ? plain : names[name].second);
      is_seen[face] = 1;
      if (name >= 0) {
        is_name_seen[name] = 1;
      }
    }
  }
  Borders edges;
  for (int face = 0; face < mesh.faces.size(); ++face) {
    int before = mesh.faces[face].back();
    for (const int corner : is_seen[face] != 0 ? mesh.faces[face] : std::span<const int>()) {
      scene.add_visible({mesh.vertices[std::exchange(before, corner)], mesh.vertices[corner]},
                        edges);
    }
  }
  for (const auto& [from, to] : edges) {
    draw_mesh_edge(canvas, from, to, to - from);
  }
  scene.finish(canvas);

  Picture picture;
  for (std::size_t name = 0; name < names.size(); ++name) {
    if (is_name_seen[name] != 0) {
      picture.legend.emplace_back(names[name].first, colours[names[name].second]);
    }
  }
  picture.name = scene.name == "surface" ? "mesh" : "mesh_" + scene.name;
  picture.title = "Mesh";
  picture.caption = fmt::format("{} cells. {}", mesh.cell_count(), scene.title);
  picture.wide = view.width() > 2 * view.height();
  picture.png = canvas.png();
  return picture;
}

} // namespace thermovem::writers
