#include "tessellation.hpp"

namespace thermovem::generators {
namespace {

class Voronoi : public MeshGenerator {
public:
  static void declare(Declaration& declaration) {
    declaration.summary = "The Voronoi cells of nx ny random points in a rectangle";
    BoxSettings::declare(declaration);
  }

  explicit Voronoi(const Settings& settings) : box_(settings) {}

  [[nodiscard]] MeshData generate(const PositionFormulas& /*formulas*/) const override {
    Random random(box_.seed);
    std::vector<Point> sites(std::size_t(box_.nx) * box_.ny);
    for (Point& site : sites) {
      const Point unit = random.in_unit_square();
      site = {unit.x * box_.nx, unit.y * box_.ny};
    }
    return tessellate(box_, std::move(sites), random, 0.05);
  }

private:
  BoxSettings box_;
};

} // namespace
} // namespace thermovem::generators

THERMOVEM_MESH_GENERATOR(thermovem::generators::Voronoi)
