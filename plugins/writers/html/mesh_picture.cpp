#include "html/pictures.hpp"
#include "html/raster.hpp"
#include "support/plot.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem::writers {
namespace {

void fill_cells(Canvas& canvas, const View& view, const EdgePaths& paths,
                std::span<const int> cells, int colour) {
  std::vector<PixelRun> runs;
  for (const int cell : cells) {
    if (view.may_show(paths, cell)) {
      const auto polygon = paths.polygon(cell);
      for (const auto& corners : triangulate(polygon)) {
        add_runs(view, polygon, corners, runs);
      }
    }
  }
  for (const PixelRun& run : runs) {
    for (int i = 0; i < run.count; ++i) {
      canvas.paint(run.first + i, colour);
    }
  }
}

} // namespace

std::vector<const NamedPart*> worth_showing(const std::map<std::string, std::vector<int>>& parts,
                                            std::size_t most) {
  const auto is_number = [](const NamedPart& part) {
    return part.first.find_first_not_of("0123456789") == std::string::npos;
  };
  std::vector<const NamedPart*> shown;
  shown.reserve(parts.size());
  for (const NamedPart& part : parts) {
    shown.push_back(&part);
  }
  std::stable_sort(shown.begin(), shown.end(), [&](const NamedPart* a, const NamedPart* b) {
    return std::pair(b->second.size(), is_number(*a)) < std::pair(a->second.size(), is_number(*b));
  });
  std::vector<const NamedPart*> kept;
  for (const NamedPart* part : shown) {
    const auto is_same = [&](const NamedPart* other) { return other->second == part->second; };
    if (kept.size() < most &&
        !(is_number(*part) && std::any_of(kept.begin(), kept.end(), is_same))) {
      kept.push_back(part);
    }
  }
  return kept;
}

void draw_mesh_edge(Canvas& canvas, Point from, Point to, Point whole) {
  canvas.line(from, to, dot(whole, whole) < 25 ? 0.3 : 0.6, Ink::dark);
}

Picture mesh_picture(const EdgePaths& paths) {
  const Mesh& mesh = paths.mesh();
  std::vector<unsigned> colours(distinct_colours.begin(), distinct_colours.end());
  colours.insert(colours.end(), region_tints.begin(), region_tints.end());
  const View view(paths);
  Canvas canvas(view.width(), view.height(), colours);
  Picture picture;

  Named<unsigned> regions;
  for (const NamedPart* region : worth_showing(mesh.regions, 24)) {
    const std::size_t colour = distinct_colours.size() + regions.size() % region_tints.size();
    fill_cells(canvas, view, paths, region->second, int(colour));
    regions.emplace_back(region->first + " (region)", colours[colour]);
  }
  const auto along = [&](int edge, const auto& draw) {
    const int parts = paths.is_curved(edge) ? EdgePaths::fine_parts : 1;
    for (int i = 0; i < parts; ++i) {
      draw(view.place(paths.at(edge, double(i) / parts)),
           view.place(paths.at(edge, double(i + 1) / parts)));
    }
  };
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    const Point way = view.direction(paths.at(edge, 1) - paths.at(edge, 0));
    along(edge, [&](Point from, Point to) { draw_mesh_edge(canvas, from, to, way); });
  }
  draw_borders(canvas, borders_of(view, paths));
  for (const NamedPart* boundary : worth_showing(mesh.boundaries, 48)) {
    const std::size_t colour = picture.legend.size() % distinct_colours.size();
    for (const int edge : boundary->second) {
      along(edge, [&](Point from, Point to) { canvas.band(from, to, 6, int(colour)); });
    }
    picture.legend.emplace_back(boundary->first, colours[colour]);
  }

  picture.legend.insert(picture.legend.end(), regions.begin(), regions.end());
  picture.name = "mesh";
  picture.title = "Mesh";
  picture.caption = fmt::format("{} cells; x from {:g} to {:g}, y from {:g} to {:g}{}",
                                mesh.cell_count(), view.low().x, view.high().x, view.low().y,
                                view.high().y, view.is_stretched() ? "; not to scale" : "");
  picture.wide = view.width() > 2 * view.height();
  picture.png = canvas.png();
  return picture;
}

} // namespace thermovem::writers
