#include "solid_grid.hpp"

#include <vector>

namespace thermovem::generators {
namespace {

class Tets : public AnyMeshGenerator {
public:
  static void declare(Declaration& declaration) {
    declaration.summary = "A grid in a box, each of its nx ny nz cubes cut into six tetrahedra";
    BoxSettings::declare(declaration, Fills::box);
  }

  explicit Tets(const Settings& settings) : box_(settings, Fills::box, 6) {}

  [[nodiscard]] AnyMeshData generate_any(const SpaceFormulas& /*formulas*/) const override {
    // Kuhn's cut: a tetrahedron for each path along three edges from corner 0 to corner 7. It cuts
    // opposite faces alike, so that neighbours and periodic sides match.
    std::vector<CellPattern> cube;
    for (const auto& [a, b] : {std::pair{1, 3}, {1, 5}, {2, 3}, {2, 6}, {4, 5}, {4, 6}}) {
      cube.push_back({{0, a, b}, {0, a, 7}, {0, b, 7}, {a, b, 7}});
    }
    return solid_grid(box_, cube);
  }

private:
  BoxSettings box_;
};

} // namespace
} // namespace thermovem::generators

THERMOVEM_MESH_GENERATOR(thermovem::generators::Tets)
