// A mesh generator: upright strips between y = 0 and a height that is a formula of x.
#include <thermovem/mesh_source.hpp>

using namespace thermovem;

struct Strips : MeshGenerator {
  static void declare(Declaration& d) {
    d.summary = "Upright strips over the unit interval";
    d.integer("count", "The number of strips").at_least(1);
    d.any("height", "A formula of x");
  }
  explicit Strips(const Settings& s) : count(s.integer("count")), height(s.value("height")) {}

  [[nodiscard]] MeshData generate(const PositionFormulas& formulas) const override {
    const auto height_at = formulas(height);
    MeshData mesh;
    for (int i = 0; i <= count; ++i) {
      const double x = static_cast<double>(i) / count;
      mesh.vertices.push_back({x, 0});
      mesh.vertices.push_back({x, height_at({x, 0})});
    }
    for (int i = 0; i < count; ++i) {
      const int cell = mesh.add_cell(std::array{2 * i, 2 * i + 2, 2 * i + 3, 2 * i + 1});
      mesh.boundaries["roof"].push_back({2 * i + 1, 2 * i + 3});
      mesh.regions[i == 0 ? "first" : "rest"].push_back(cell);
    }
    mesh.notices.emplace_back("the strips are made");
    mesh.conforming = true;
    return mesh;
  }

  int count;
  Value height;
};

THERMOVEM_MESH_GENERATOR(Strips)
