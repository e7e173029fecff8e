#include "grid.hpp"

#include <algorithm>

namespace thermovem::generators {
namespace {

class Triangles : public MeshGenerator {
public:
  static void declare(Declaration& declaration) {
    declaration.summary = "A grid on a rectangle, each of its nx ny squares cut into two triangles";
    BoxSettings::declare(declaration, Fills::rectangle);
  }

  explicit Triangles(const Settings& settings) : box_(settings, Fills::rectangle, 2) {}

  [[nodiscard]] MeshData generate(const PositionFormulas& /*formulas*/) const override {
    MeshData mesh = grid_vertices(box_);
    // Twice the area over the sum of the squared sides; negative if inverted.
    const auto shape = [&](int a, int b, int c) {
      const Point u = mesh.vertices[b] - mesh.vertices[a];
      const Point v = mesh.vertices[c] - mesh.vertices[a];
      return cross(u, v) / (dot(u, u) + dot(v, v) + dot(u - v, u - v));
    };
    for (int row = 0; row < box_.ny; ++row) {
      for (int column = 0; column < box_.nx; ++column) {
        const auto [a, b, c, d] = square_corners(box_, column, row);
        const double rising = std::min(shape(a, b, c), shape(a, c, d));
        const double falling = std::min(shape(a, b, d), shape(b, c, d));
        const bool rises = rising >= (1 - 1e-6) * falling;
        mesh.add_cell(std::array{a, b, rises ? c : d});
        mesh.add_cell(std::array{rises ? a : b, c, d});
      }
    }
    return mesh;
  }

private:
  BoxSettings box_;
};

} // namespace
} // namespace thermovem::generators

THERMOVEM_MESH_GENERATOR(thermovem::generators::Triangles)
