#include "solid_tessellation.hpp"
#include "tessellation.hpp"

namespace thermovem::generators {
namespace {

class Voronoi : public AnyMeshGenerator {
public:
  static void declare(Declaration& declaration) {
    declaration.summary =
        "The Voronoi cells of random points: nx ny in a rectangle, or nx ny nz in a box";
    BoxSettings::declare(declaration, Fills::either);
  }

  explicit Voronoi(const Settings& settings) : box_(settings, Fills::either) {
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
    Random random(box_.seed);
    std::vector<Point> sites(std::size_t(box_.nx) * box_.ny);
    for (Point& site : sites) {
      const Point unit = random.in_unit_square();
      site = {unit.x * box_.nx, unit.y * box_.ny};
    }
    return tessellate(box_, std::move(sites), random, 0.05);
  }

  [[nodiscard]] SolidMeshData polyhedra() const {
    Random random(box_.seed);
    std::vector<Position> sites(std::size_t(box_.nx) * box_.ny * box_.nz);
    for (Position& site : sites) {
      const Position unit = random.in_unit_cube();
      site = {unit.x * box_.nx, unit.y * box_.ny, unit.z * box_.nz};
    }
    return tessellate(box_, std::move(sites), random, 0.005);
  }

  BoxSettings box_;
};

} // namespace
} // namespace thermovem::generators

THERMOVEM_MESH_GENERATOR(thermovem::generators::Voronoi)
