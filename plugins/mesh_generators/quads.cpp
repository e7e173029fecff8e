#include "grid.hpp"

namespace thermovem::generators {
namespace {

class Quads : public MeshGenerator {
public:
  static void declare(Declaration& declaration) {
    declaration.summary = "A grid of quadrilaterals on a rectangle";
    BoxSettings::declare(declaration, Fills::rectangle);
  }

  explicit Quads(const Settings& settings) : box_(settings, Fills::rectangle) {}

  [[nodiscard]] MeshData generate(const PositionFormulas& /*formulas*/) const override {
    MeshData mesh = grid_vertices(box_);
    const std::size_t count = std::size_t(box_.nx) * box_.ny;
    mesh.cell_start.reserve(count + 1);
    mesh.cell_vertices.reserve(4 * count);
    for (int row = 0; row < box_.ny; ++row) {
      for (int column = 0; column < box_.nx; ++column) {
        mesh.add_cell(square_corners(box_, column, row));
      }
    }
    return mesh;
  }

private:
  BoxSettings box_;
};

} // namespace
} // namespace thermovem::generators

THERMOVEM_MESH_GENERATOR(thermovem::generators::Quads)
