#include "solid_tessellation.hpp"

#include <fmt/format.h>
#include <voro++.hh>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <span>
#include <vector>

namespace thermovem::generators {
namespace {

/// At 1 the sites would meet, and Voro++ tells them apart only down to a fixed distance.
constexpr double steepest_solid_grading = 0.9;

/// Calls `visit(site, cell)` for each cell. Voro++ numbers the walls from -1 down, in the order of
/// box_sides.
template <class Cell>
void for_each_cell(const BoxSettings& box, const std::vector<Position>& sites, const auto& visit) {
  // Voro++ is fastest with about five sites to a block.
  const auto blocks = [](int cells) { return static_cast<int>(std::ceil(cells / 1.7)); };
  voro::container container(0, box.nx, 0, box.ny, 0, box.nz, blocks(box.nx), blocks(box.ny),
                            blocks(box.nz), false, false, false, 8);
  for (int site = 0; site < std::ssize(sites); ++site) {
    container.put(site, sites[site].x, sites[site].y, sites[site].z);
  }
  voro::c_loop_all loop(container);
  Cell cell;
  for (bool more = loop.start(); more; more = loop.inc()) {
    if (container.compute_cell(cell, loop)) {
      visit(loop.pid(), cell);
    }
  }
}

/// The three walls or sites that a vertex is as far from as from a cell's own site, and that site.
using Meeting = std::array<int, 4>;

Meeting meeting_at(const voro::voronoicell_neighbor& cell, int site, int vertex) {
  Meeting meeting{site, cell.ne[vertex][0], cell.ne[vertex][1], cell.ne[vertex][2]};
  std::ranges::sort(meeting);
  return meeting;
}

/// Nudges the site of each cell that has a short edge. Returns whether there was none.
bool nudge_sites(const BoxSettings& box, const std::vector<Position>& graded, double shortest,
                 Random& random, std::vector<Position>& sites) {
  bool is_clear = true;
  for_each_cell<voro::voronoicell_neighbor>(box, graded, [&](int site, auto& cell) {
    // Voro++ stores twice the offsets from the site.
    const auto offset = [&](int vertex) {
      const double* twice = cell.pts + 3L * vertex;
      return 0.5 * Position{twice[0], twice[1], twice[2]};
    };
    const double limit = shortest * std::cbrt(cell.volume());
    std::optional<Position> towards;
    for (int vertex = 0; vertex < cell.p; ++vertex) {
      for (int edge = 0; edge < cell.nu[vertex]; ++edge) {
        const Position way = offset(cell.ed[vertex][edge]) - offset(vertex);
        // Three cells share an edge, and it is enough that one of them moves.
        const int beside =
            std::max(cell.ne[vertex][edge], cell.ne[vertex][cell.cycle_up(edge, vertex)]);
        if (cell.nu[vertex] != 3 || (dot(way, way) < limit * limit && site > beside)) {
          towards = offset(vertex);
        }
      }
    }
    if (towards) {
      is_clear = false;
      // A step towards an edge lengthens it. Chance keeps two sites from undoing each other.
      const Position way = (1 / std::sqrt(dot(*towards, *towards))) * *towards;
      sites[site] =
          reflected_inside(box, sites[site] + 2.5 * shortest * (way + random.shift_in_space(0.7)));
    }
  });
  return is_clear;
}

/// Joins the cells by which sites meet at each vertex, so that no tolerance is needed.
class CellJoiner {
public:
  CellJoiner(const BoxSettings& box, const std::vector<Position>& sites)
      : box_(box), sites_(sites), axes_{box.x.ungraded(), box.y.ungraded(), box.z.ungraded()} {}

  void add(int site, voro::voronoicell_neighbor& cell) {
    std::vector<double> places;
    cell.vertices(sites_[site].x, sites_[site].y, sites_[site].z, places);
    std::vector<int> numbers(cell.p);
    for (int vertex = 0; vertex < cell.p; ++vertex) {
      is_generic_ &= cell.nu[vertex] == 3;
      const double* place = &places[3L * vertex];
      numbers[vertex] = number_of(meeting_at(cell, site, vertex), {place[0], place[1], place[2]});
    }
    std::vector<int> neighbours;
    std::vector<int> stream;
    cell.neighbors(neighbours);
    cell.face_vertices(stream);
    std::vector<int> faces;
    int* next = stream.data();
    for (const int neighbour : neighbours) {
      const std::span corners(next + 1, *next);
      next += *next + 1;
      std::ranges::transform(corners, corners.begin(), [&](int local) { return numbers[local]; });
      faces.push_back(mesh_.faces.add(corners));
      if (neighbour < 0) {
        mesh_.boundaries[box_sides[-1 - neighbour]].add(corners);
      }
    }
    mesh_.cell_faces.add(faces);
  }

  /// Nothing if round-off has made the cells disagree about a vertex.
  std::optional<SolidMeshData> finish() {
    if (!is_generic_ || !open_.empty() || mesh_.cell_faces.size() != std::ssize(sites_)) {
      return std::nullopt;
    }
    return std::move(mesh_);
  }

private:
  struct OpenVertex {
    int number, cells_to_come;
  };

  int number_of(const Meeting& meeting, Position lattice) {
    const auto [entry, is_new] =
        open_.try_emplace(meeting, OpenVertex{static_cast<int>(mesh_.vertices.size()), 0});
    if (is_new) {
      for (const int other : meeting) {
        if (other >= 0) {
          ++entry->second.cells_to_come;
        } else {
          const int side = -1 - other;
          lattice[side / 2] = side % 2 == 0 ? 0 : box_.counts()[side / 2];
        }
      }
      mesh_.vertices.emplace_back(axes_[0](lattice.x), axes_[1](lattice.y), axes_[2](lattice.z));
    }
    const int number = entry->second.number;
    if (--entry->second.cells_to_come == 0) {
      open_.erase(entry);
    }
    return number;
  }

  const BoxSettings& box_;
  const std::vector<Position>& sites_;
  std::array<Axis, 3> axes_;
  std::map<Meeting, OpenVertex> open_;
  bool is_generic_ = true;
  SolidMeshData mesh_;
};

/// Still in lattice coordinates.
std::vector<Position> graded_sites(const BoxSettings& box, std::vector<Position> sites) {
  for (int axis = 0; axis < 3; ++axis) {
    const Axis map(0, box.counts()[axis], box.counts()[axis], box.grading[axis]);
    for (Position& site : sites) {
      site[axis] = map(site[axis]);
    }
  }
  return sites;
}

} // namespace

void check_solid_grading(const BoxSettings& box, const Settings& settings) {
  const auto is_steep = [](double g) { return std::abs(g) > steepest_solid_grading; };
  if (box.dimension == 3 && std::ranges::any_of(box.grading, is_steep)) {
    settings.fail("grading",
                  fmt::format("Voronoi cells in a box take a grading from -{0} to {0}; for "
                              "thinner layers of cells, use the generator `hexes`",
                              steepest_solid_grading));
  }
}

Position reflected_inside(const BoxSettings& box, Position lattice) {
  for (int axis = 0; axis < 3; ++axis) {
    const double value = std::abs(lattice[axis]);
    lattice[axis] = std::abs(std::min(value, 2.0 * box.counts()[axis] - value));
  }
  return lattice;
}

void move_towards_centroids(const BoxSettings& box, double relaxation,
                            std::vector<Position>& sites) {
  // Voro++ has copied the sites before the first of them moves.
  for_each_cell<voro::voronoicell>(box, sites, [&](int site, auto& cell) {
    Position way;
    cell.centroid(way.x, way.y, way.z);
    sites[site] = reflected_inside(box, sites[site] + relaxation * way);
  });
}

SolidMeshData tessellate(const BoxSettings& box, std::vector<Position> sites, Random& random,
                         double shortest) {
  for (Position& site : sites) {
    site = reflected_inside(box, site + random.shift_in_space(box.distortion));
  }
  // Each round leaves about half of the short edges. Later rounds mind only the very short ones.
  constexpr int full_rounds = 8;
  constexpr int most_rounds = 40;
  for (int round = 0; round < most_rounds; ++round) {
    const std::vector<Position> graded = graded_sites(box, sites);
    const double limit = round < full_rounds ? shortest : shortest / 10;
    if (!nudge_sites(box, graded, limit, random, sites) && round + 1 < most_rounds) {
      continue;
    }
    CellJoiner joiner(box, graded);
    for_each_cell<voro::voronoicell_neighbor>(
        box, graded, [&](int site, auto& cell) { joiner.add(site, cell); });
    if (std::optional<SolidMeshData> mesh = joiner.finish()) {
      return *std::move(mesh);
    }
    for (Position& site : sites) {
      site = reflected_inside(box, site + random.shift_in_space(limit));
    }
  }
  throw InputError("mesh.seed: round-off keeps these Voronoi cells from fitting together; choose "
                   "another seed");
}

} // namespace thermovem::generators
