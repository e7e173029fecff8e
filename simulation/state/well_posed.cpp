#include "framework/assembly/input_range.hpp"
#include "simulation/state/first_state.hpp"
#include "solvers/linear/vectors.hpp"
#include "spaces/interpolation.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

using Kind = Condition::Kind;

/// Cells of a field that are joined to each other and to no others.
struct Piece {
  std::vector<char> cells;
  std::vector<const Constraints::Side*> sides;
  std::string where; ///< Empty if it is the only piece.
};

/// The pieces on whose boundary the field is nowhere prescribed.
std::vector<Piece> loose_pieces(Equations& equations, int field) {
  const Mesh& mesh = equations.discretisation().mesh();
  const DofMap& map = equations.discretisation().dofs(field);
  boost::disjoint_sets_with_storage<> joined(mesh.vertices.size());
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    if (const auto [a, b] = mesh.edges[edge].vertices; map.has_edge(edge)) {
      joined.union_set(std::size_t(a), std::size_t(b));
    }
  }
  const auto root_of = [&](int cell) {
    return joined.find_set(std::size_t(mesh.vertices_of(cell)[0]));
  };
  std::map<std::size_t, Piece> pieces;
  for (const Constraints::Side& side : equations.boundary(field).constraints().sides()) {
    pieces[root_of(side.cell)].sides.push_back(&side);
  }
  std::vector<Piece> loose;
  for (auto& [root, piece] : pieces) {
    if (std::ranges::any_of(piece.sides,
                            [](auto* side) { return side->condition->kind == Kind::fixed; })) {
      continue;
    }
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      piece.cells.push_back(map.has_cell(cell) && root_of(cell) == root ? 1 : 0);
    }
    if (pieces.size() > 1) {
      piece.where = " in the piece of the mesh " + describe_place(mesh.vertices[root], {});
    }
    loose.push_back(std::move(piece));
  }
  return loose;
}

void require_level(Equations& equations, int field, const Piece& piece) {
  const double present = equations.values[equations.discretisation().dofs(field).first()];
  const double shift = 0.01 * std::max(1.0, std::abs(present));
  const auto low = net_residual(equations, field, present, piece.cells);
  const auto high = net_residual(equations, field, present + shift, piece.cells);
  if (!low || !high) {
    return;
  }
  // Round-off is judged by what the same shift does at single nodes.
  const DofMap& map = equations.discretisation().dofs(field);
  const std::array physics{equations.setup().model.fields()[field].physics};
  std::vector<double> rough(equations.values.size());
  std::vector<double> response(rough.size());
  for (int dof = map.first(); dof < map.nodal_end(); dof += 2) {
    rough[dof] = 1;
  }
  equations.assembler().derivative(physics, {{field}, false}, {equations.values, {}, 0}, rough,
                                   response);
  if (std::abs(*high - *low) <=
      1e-13 * (shift * std::abs(inner_product(rough, response)) + std::abs(*low))) {
    const Model& model = equations.setup().model;
    model.physics()[physics[0]].source.fail(fmt::format(
        "nothing fixes the level of {}{}, so the steady problem has no single solution; prescribe "
        "the temperature on some boundary, give one a transfer to an ambient temperature, or add "
        "[time]",
        model.fields()[field].name, piece.where));
  }
}

/// a + b (x - centre) turned by a right angle.
struct RigidMotion {
  Point shift;
  double spin;
  Point centre;

  [[nodiscard]] Point at(Point position) const {
    return shift + spin * Point{centre.y - position.y, position.x - centre.x};
  }
};

/// The rigid motion that the slip walls resist least, if they do not resist it.
std::optional<RigidMotion> unresisted_motion(Equations& equations, int field, const Piece& piece) {
  const Domain& domain = equations.setup().domain;
  const Point centre = domain.origin(piece.sides[0]->cell);
  double radius = 0;
  for (const Constraints::Side* side : piece.sides) {
    radius =
        std::max(radius, length(domain.on_edge(side->edge, side->cell, 0.5).position - centre));
  }
  Matrix gram(3, 3);
  for (int i = 0; i < 3; ++i) {
    gram[i][i] = 1e-12;
  }
  const Constraints& constraints = equations.boundary(field).constraints();
  for (const Constraints::Side* side : piece.sides) {
    for (const int vertex : domain.mesh.edges[side->edge].vertices) {
      if (side->condition->kind == Kind::slip) {
        const Point normal = constraints.of_vertex(vertex) == Kind::slip
                                 ? outward_normal({}, constraints.tangent(vertex))
                                 : domain.normal(side->edge, side->cell);
        const std::array row{normal.x, normal.y,
                             cross(domain.mesh.vertices[vertex] - centre, normal) / radius};
        const View as_row{row.data(), 1, 3, 3};
        multiply_add(transposed(as_row), as_row, gram);
      }
    }
  }
  // The largest column of the inverse lies along the smallest eigenvector.
  invert(gram, gram);
  const int weakest = std::max({0, 1, 2}, [&](int a, int b) { return gram[a][a] < gram[b][b]; });
  if (gram[weakest][weakest] < 1e8) {
    return std::nullopt;
  }
  const double* motion = gram[weakest];
  return RigidMotion{(1 / motion[weakest]) * Point{motion[0], motion[1]},
                     motion[2] / motion[weakest] / radius, centre};
}

/// A drag, a wall friction or an inertia may hold what the walls do not.
void require_no_rigid_motion(Equations& equations, int field, const Piece& piece, bool steady) {
  const std::optional<RigidMotion> motion = unresisted_motion(equations, field, piece);
  if (!motion) {
    return;
  }
  const Model& model = equations.setup().model;
  const std::array physics{model.fields()[field].physics};
  const DofMap& map = equations.discretisation().dofs(field);
  std::vector<double> at_rest = equations.values;
  std::fill(&at_rest[map.first()], at_rest.data() + map.end(), 0);
  const auto energy = [&](const std::vector<double>& direction, double rate_factor) {
    std::vector<double> response(direction.size());
    equations.assembler().derivative(physics, {{field}, true}, {at_rest, {}, rate_factor},
                                     direction, response);
    return inner_product(direction, response);
  };
  std::vector<double> rigid(at_rest.size());
  interpolate(
      equations.discretisation(), field,
      [&](std::span<const CellPoint> points) {
        Sampler::Values values(dimension);
        for (const CellPoint& point : points) {
          const Point velocity =
              piece.cells[point.cell] != 0 ? motion->at(point.position) : Point{};
          values[0].push_back(velocity.x);
          values[1].push_back(velocity.y);
        }
        return values;
      },
      rigid);
  std::vector<double> rough = rigid;
  for (int dof = map.first(); dof < map.end(); dof += 3) {
    rough[dof] = 0;
  }
  if (std::abs(energy(rigid, steady ? 0 : 1e30)) <= 1e-11 * std::abs(energy(rough, 0))) {
    const bool turns =
        std::abs(motion->spin) * length(equations.setup().domain.along(piece.sides[0]->edge)) >
        1e-9;
    model.physics()[physics[0]].source.fail(fmt::format(
        "the slip and open boundaries leave a rigid motion free{}: the fluid can {} as a whole, so "
        "there is no single solution; prescribe the velocity on some boundary",
        piece.where, turns ? "rotate" : "slide"));
  }
}

/// An input that depends on a scalar must hold at the values that the boundary prescribes.
void require_valid_on_boundary(Equations& equations, const Physics& physics, const State& state,
                               int scalar) {
  Model& model = equations.setup().model;
  const Domain& domain = equations.setup().domain;
  std::vector<CellPoint> points;
  for (const Constraints::Side& side : equations.boundary(scalar).constraints().sides()) {
    if (side.condition->kind == Kind::fixed && physics.active[side.cell] != 0) {
      points.push_back(domain.on_edge(side.edge, side.cell, 0));
      points.push_back(domain.on_edge(side.edge, side.cell, 1));
    }
  }
  const Variable value{Variable::Kind::field, scalar};
  for (const Argument& input : physics.arguments) {
    const std::array formulas{input.expression, model.expressions().variable(value)};
    if (input.declared == nullptr || !(input.declared->lower || input.declared->upper) ||
        std::ranges::count(model.expressions().variables({&input.expression, 1}), value) == 0) {
      continue;
    }
    const Sampler::Values found =
        Sampler(equations.discretisation(), formulas, Sampler::Ranges::refuse)
            .anywhere(state, points);
    if (const int bad =
            first_invalid(found[0].data(), static_cast<int>(points.size()), input.declared);
        bad < std::ssize(points)) {
      refuse_input(
          input, found[0][bad],
          describe_place(points[bad].position, {{model.fields()[scalar].name, found[1][bad]}}));
    }
  }
}

} // namespace

void require_well_posed(Equations& equations, bool steady) {
  const Model& model = equations.setup().model;
  const std::vector<int> fields = fields_of(model, equations.setup().sweep_order);
  std::vector<double> scratch = equations.values;
  for (const int field : fields) {
    if (model.fields()[field].kind == Field::Kind::scalar) {
      equations.impose(field, scratch);
    } else {
      equations.boundary(field).update({equations.values, {}, 0});
    }
  }
  for (const int field : fields) {
    for (const Physics& physics : model.physics()) {
      if (model.fields()[field].kind == Field::Kind::scalar) {
        require_valid_on_boundary(equations, physics, {scratch, {}, 0}, field);
      }
    }
  }
  equations.assembler().residual(equations.setup().sweep_order, {equations.values, {}, 0}, scratch);

  for (const int field : fields) {
    for (const Piece& piece : loose_pieces(equations, field)) {
      if (model.fields()[field].kind == Field::Kind::velocity) {
        require_no_rigid_motion(equations, field, piece, steady);
      } else if (steady) {
        require_level(equations, field, piece);
      }
    }
  }
}

} // namespace thermovem
