// Puts the children of split polygons together as a mesh.
#include "framework/kernel/mesh/connect.hpp"
#include "framework/refine/polygon_split.hpp"
#include "framework/refine/refine.hpp"

#include <cmath>
#include <numbers>

namespace thermovem {
namespace {

/// The bulge of the first or second half of a curve. It is the same polynomial.
Bulge bulge_of_half(const Path& path, int half) {
  const int count = static_cast<int>(path.bulge.size());
  const auto offset = [&](double s) { return path.offset(0.5 * (half + s))[0]; };
  std::vector<double> places;
  std::vector<Point> offsets;
  for (int i = 0; i < count; ++i) {
    const double s = 0.5 - 0.5 * std::cos(std::numbers::pi * (i + 1) / (count + 1));
    places.push_back(s);
    offsets.push_back(offset(s) - (1 - s) * offset(0) - s * offset(1));
  }
  return bulge_through(places, offsets);
}

class PolygonRefiner {
public:
  PolygonRefiner(const ShapedMesh& coarse, std::span<const char> marked)
      : coarse_(coarse), middles_(coarse.edges.size(), -1) {
    fine_.mesh.vertices = coarse.vertices;
    fine_.mesh.radial = coarse.radial;
    std::vector<PolygonSplit> splits(coarse.cell_count());
    for (int cell = 0; cell < coarse.cell_count(); ++cell) {
      if (marked[cell] != 0) {
        splits[cell] = split_polygon(coarse, cell);
        halve_edges(cell, splits[cell]);
      }
    }
    for (int cell = 0; cell < coarse.cell_count(); ++cell) {
      add_children(cell, splits[cell]);
    }
    const EdgeTable table = connect(fine_.mesh, [&](int, const Edge& edge) {
      throw InputError("the cell at " + to_text(fine_.mesh.vertices[edge.vertices[0]]) +
                       " cannot be split; give the first mesh plainer cells there");
    });
    carry_over(table);
  }

  Refined<ShapedMesh> result() && { return std::move(fine_); }

private:
  struct BentSpoke {
    int from, to;
    Bulge bulge;
  };

  void halve(int edge) {
    if (middles_[edge] < 0) {
      middles_[edge] = static_cast<int>(fine_.mesh.vertices.size());
      fine_.mesh.vertices.push_back(path_of_edge(coarse_, coarse_.arcs, edge).at(0.5));
      if (const auto image = coarse_.images.find(edge); image != coarse_.images.end()) {
        halve(image->second);
      }
    }
  }

  void halve_edges(int cell, const PolygonSplit& split) {
    for (const auto& stretches : split.children) {
      for (const PolygonSplit::Stretch stretch : stretches) {
        if (stretch.from % 2 == 1) {
          halve(coarse_.edges_of(cell)[stretch.from / 2]);
        }
      }
    }
  }

  /// -1 in the middle of an edge that stays whole.
  [[nodiscard]] int vertex_at(int cell, int station) const {
    return station % 2 == 0 ? coarse_.vertices_of(cell)[station / 2]
                            : middles_[coarse_.edges_of(cell)[station / 2]];
  }

  void add_children(int cell, PolygonSplit split) {
    ShapedMesh& mesh = fine_.mesh;
    const int stations = 2 * static_cast<int>(coarse_.vertices_of(cell).size());
    if (split.children.empty()) {
      split.children = {{{0, stations - 1}}};
    }
    const int centre = static_cast<int>(mesh.vertices.size());
    if (split.centre) {
      mesh.vertices.push_back(*split.centre);
    }
    for (const auto& [station, bulge] : split.bends) {
      bent_.push_back({vertex_at(cell, station), centre, bulge});
    }
    for (const auto& stretches : split.children) {
      for (const auto [from, to] : stretches) {
        for (int step = 0; step <= (to - from + stations) % stations; ++step) {
          if (const int vertex = vertex_at(cell, (from + step) % stations); vertex >= 0) {
            mesh.cell_vertices.push_back(vertex);
          }
        }
      }
      if (split.centre) {
        mesh.cell_vertices.push_back(centre);
      }
      mesh.cell_start.push_back(static_cast<int>(mesh.cell_vertices.size()));
      fine_.parents.push_back(cell);
    }
  }

  void bend(int edge, int from, const Bulge& bulge) {
    fine_.mesh.arcs[edge] = fine_.mesh.edges[edge].vertices[0] == from ? bulge : reversed(bulge);
  }

  /// Gives the new edges the curves, names and images of those that they lie on.
  void carry_over(const EdgeTable& table) {
    ShapedMesh& mesh = fine_.mesh;
    std::vector<int> origins(mesh.edges.size(), -1);
    std::vector<std::array<int, 2>> halves; // Twice the same, of an edge that is whole.
    for (int edge = 0; edge < std::ssize(coarse_.edges); ++edge) {
      const auto [from, to] = coarse_.edges[edge].vertices;
      const int middle = middles_[edge];
      const auto [first, second] = halves.emplace_back(std::array{
          table.find(from, middle < 0 ? to : middle), table.find(middle < 0 ? from : middle, to)});
      origins[first] = origins[second] = edge;
      if (const Path path = path_of_edge(coarse_, coarse_.arcs, edge); path.is_curved()) {
        bend(first, from, middle < 0 ? coarse_.arcs.at(edge) : bulge_of_half(path, 0));
        if (middle >= 0) {
          bend(second, middle, bulge_of_half(path, 1));
        }
      }
    }
    for (const BentSpoke& spoke : bent_) {
      bend(table.find(spoke.from, spoke.to), spoke.from, spoke.bulge);
    }
    for (const auto& [edge, image] : coarse_.images) {
      for (const int half : {0, 1}) {
        mesh.images[halves[edge][half]] = halves[image][1 - half];
      }
    }
    mesh.boundaries = inherit(coarse_.boundaries, origins, static_cast<int>(coarse_.edges.size()));
    mesh.regions = inherit(coarse_.regions, fine_.parents, coarse_.cell_count());
  }

  const ShapedMesh& coarse_;
  std::vector<int> middles_; ///< By coarse edge: the new vertex on it, or -1.
  std::vector<BentSpoke> bent_;
  Refined<ShapedMesh> fine_;
};

} // namespace

Refined<ShapedMesh> refine_polygons(const ShapedMesh& mesh, std::span<const char> marked) {
  return PolygonRefiner(mesh, marked).result();
}

} // namespace thermovem
