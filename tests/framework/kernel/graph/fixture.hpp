// A model of flow and heat on 10 x 10 squares, which each test changes by overrides.
#pragma once

#include "framework/case/case_file.hpp"
#include "framework/formula/program.hpp"
#include "framework/kernel/graph/model.hpp"
#include "framework/names/case_mesh.hpp"
#include "framework/names/mesh_parts.hpp"
#include "framework/names/selectors.hpp"
#include "simulation/description.hpp"
#include "spaces/families.hpp"
#include "tests/support/support.hpp"

#include <algorithm>

namespace thermovem::test {

using Words = std::vector<std::string>;

struct Wired {
  static constexpr const char* base = R"([mesh]
generator = "quads"
cells = [10, 10]
regions = { fluid = "x < 0.5", solid = "x > 0.5" }
[physics.heat]
plugin = "heat"
conductivity = 1
velocity = "u"
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
)";

  Scratch scratch;
  Loader loader{{}};
  Value table;
  AnyMesh mesh;
  Model model;
  std::string notices;

  explicit Wired(const Words& overrides)
      : table(read_case(scratch.write("case.toml", base), overrides)), model(table, loader) {
    const auto notice = [this](const std::string& text) { notices += text + "\n"; };
    mesh = mesh_of_case(table, model.scope(), loader, notice);
    model.connect(mesh, family_of);
    std::ranges::for_each(model.scope().remarks, notice);
  }

  static Value value(const std::string& toml) { return parse_value(toml, "test", ""); }
  [[nodiscard]] const Physics& heat() const { return model.physics()[0]; }
  [[nodiscard]] const Physics& flow() const { return model.physics()[1]; }

  /// In a cell, at x = y = 0.25, with all fields and their derivatives equal to `state`.
  double at(Expression expression, double state = 0, int cell = 0) {
    return evaluate(model.expressions(), expression, [&](Variable leaf) -> double {
      if (leaf.kind == Variable::Kind::region) {
        return std::ranges::binary_search(model.region_cells(leaf.index), cell) ? 1 : 0;
      }
      return leaf.is_uniform() ? model.uniform(leaf) : (leaf.is_state() ? state : 0.25);
    });
  }
  double at(const std::string& formula, double state = 0, int cell = 0) {
    return at(model.formulas().scalar(value(formula)), state, cell);
  }
};

} // namespace thermovem::test
