#include "solid_grid.hpp"

namespace thermovem::generators {
namespace {

class Hexes : public AnyMeshGenerator {
public:
  static void declare(Declaration& declaration) {
    declaration.summary = "A grid of hexahedra in a box";
    BoxSettings::declare(declaration, Fills::box);
  }

  explicit Hexes(const Settings& settings) : box_(settings, Fills::box) {}

  [[nodiscard]] AnyMeshData generate_any(const SpaceFormulas& /*formulas*/) const override {
    // Opposite faces are translates, corner by corner, so that equal cells can share their work.
    const CellPattern whole{{0, 2, 6, 4}, {1, 3, 7, 5}, {0, 4, 5, 1},
                            {2, 6, 7, 3}, {0, 1, 3, 2}, {4, 5, 7, 6}};
    return solid_grid(box_, {whole});
  }

private:
  BoxSettings box_;
};

} // namespace
} // namespace thermovem::generators

THERMOVEM_MESH_GENERATOR(thermovem::generators::Hexes)
