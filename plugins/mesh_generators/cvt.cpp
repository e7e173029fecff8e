#include "solid_tessellation.hpp"
#include "tessellation.hpp"

namespace thermovem::generators {
namespace {

class Centroidal : public AnyMeshGenerator {
public:
  static void declare(Declaration& declaration) {
    declaration.summary =
        "Nearly centroidal Voronoi cells of even size: nx ny in a rectangle, or nx ny nz in a box";
    BoxSettings::declare(declaration, Fills::either);
  }

  explicit Centroidal(const Settings& settings) : box_(settings, Fills::either) {
    check_solid_grading(box_, settings);
  }

  [[nodiscard]] AnyMeshData generate_any(const SpaceFormulas& /*formulas*/) const override {
    if (box_.dimension == 3) {
      return polyhedra();
    }
    return CurvedMeshData{polygons(), {}};
  }

private:
  [[nodiscard]] MeshData polygons() const {
    // Staggered rows, well shaken, settle far sooner than uniformly random points.
    Random random(box_.seed);
    std::vector<Point> sites;
    sites.reserve(std::size_t(box_.nx) * box_.ny);
    for (int row = 0; row < box_.ny; ++row) {
      for (int column = 0; column < box_.nx; ++column) {
        const Point centre{column + (row % 2 == 0 ? 0.25 : 0.75), row + 0.5};
        sites.push_back(reflected_inside(box_, centre + random.shift(0.4)));
      }
    }
    // Lloyd's steps; overshooting speeds up the slow, smooth part of the error.
    for (const double relaxation : {1.3, 1.9, 1.9, 1.4}) {
      VoronoiCells cells(box_.nx, box_.ny, sites);
      sites = cells.sites();
      for (int site = 0; site < std::ssize(sites); ++site) {
        sites[site] = reflected_inside(box_, sites[site] + relaxation * cells.to_centroid(site));
      }
    }
    return tessellate(box_, std::move(sites), random, 0.4);
  }

  [[nodiscard]] SolidMeshData polyhedra() const {
    Random random(box_.seed);
    std::vector<Position> sites;
    for (int layer = 0; layer < box_.nz; ++layer) {
      const double stagger = layer % 2 == 0 ? 0.25 : 0.75;
      for (int row = 0; row < box_.ny; ++row) {
        for (int column = 0; column < box_.nx; ++column) {
          const Position centre{column + stagger, row + stagger, layer + 0.5};
          sites.push_back(reflected_inside(box_, centre + random.shift_in_space(0.4)));
        }
      }
    }
    for (const double relaxation : {1.3, 1.9, 1.9, 1.9, 1.9, 1.9, 1.9, 1.4}) {
      move_towards_centroids(box_, relaxation, sites);
    }
    return tessellate(box_, std::move(sites), random, 0.02);
  }

  BoxSettings box_;
};

} // namespace
} // namespace thermovem::generators

THERMOVEM_MESH_GENERATOR(thermovem::generators::Centroidal)
