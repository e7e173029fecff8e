// Rules and projections on polyhedra that are made of unit cubes, under random affine maps. The
// integrals of polynomials over those are known in closed form.
#include "framework/assembly/stabilisation.hpp"
#include "spaces/solid/face_element.hpp"
#include "spaces/solid/solid_quadrature.hpp"
#include "spaces/virtual_elements.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <random>

using namespace thermovem;

namespace {

using Cube = std::array<int, 3>;

const std::vector<Cube> one_cube{{0, 0, 0}};
const std::vector<Cube> tripod{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
/// No point sees all its faces.
const std::vector<Cube> hook{{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {0, 1, 0},
                             {2, 1, 0}, {2, 1, 1}, {2, 1, 2}, {1, 1, 2}};

/// A shear and a stretch along z, so that it is easily undone.
struct Map {
  double size = 1, shear = 0, stretch = 1;

  [[nodiscard]] Position forwards(Position at) const {
    return size * Position(at.x + shear * at.y, at.y + shear * at.z, stretch * at.z);
  }
  [[nodiscard]] Position backwards(Position at) const {
    const double z = at.z / size / stretch;
    const double y = at.y / size - shear * z;
    return {at.x / size - shear * y, y, z};
  }
};

/// One cell, whose faces are the cubes' free squares.
Outline glued(const std::vector<Cube>& cubes, const Map& map) {
  ShapedSolid mesh;
  std::map<Cube, int> vertices;
  for (const Cube cube : cubes) {
    for (int face = 0; face < 6; ++face) {
      const int axis = face / 2;
      Cube beyond = cube;
      beyond[axis] += 2 * (face % 2) - 1;
      if (std::ranges::count(cubes, beyond) > 0) {
        continue;
      }
      std::vector<int> corners;
      for (const auto [i, j] : {std::array{0, 0}, {1, 0}, {1, 1}, {0, 1}}) {
        Cube corner = cube;
        corner[axis] += face % 2;
        corner[(axis + 1) % 3] += face % 2 == 1 ? i : j;
        corner[(axis + 2) % 3] += face % 2 == 1 ? j : i;
        const auto [place, is_new] = vertices.try_emplace(corner, vertices.size());
        if (is_new) {
          mesh.vertices.push_back(map.forwards(Position(corner[0], corner[1], corner[2])));
        }
        corners.push_back(place->second);
      }
      mesh.cell_faces.items.push_back(mesh.faces.add(corners));
      mesh.face_cells.push_back({0, -1});
    }
  }
  mesh.cell_faces.start.push_back(mesh.faces.size());
  return {.solid = std::make_shared<Polyhedron>(polyhedron_of(mesh, 0, {}))};
}

double integral_over(const std::vector<Cube>& cubes, std::array<int, 3> powers) {
  double sum = 0;
  for (const Cube cube : cubes) {
    double product = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const int n = powers[axis] + 1;
      product *= (std::pow(cube[axis] + 1, n) - std::pow(cube[axis], n)) / n;
    }
    sum += product;
  }
  return sum;
}

/// (a . x + b)^k
struct Power {
  int order;
  Position slope;
  double offset;

  [[nodiscard]] double at(Position x) const { return std::pow(dot(slope, x) + offset, order); }
  [[nodiscard]] Position gradient(Position x) const {
    return order * std::pow(dot(slope, x) + offset, order - 1) * slope;
  }
};

/// From their definitions.
std::vector<double> dofs_of(const Shape& shape, const std::vector<Power>& components) {
  const int order = components[0].order;
  const int count = static_cast<int>(components.size());
  const SpaceKind kind = count == 1 ? SpaceKind::scalar : SpaceKind::velocity;
  const DofLayout layout = dof_layout(kind, order, 3);
  std::vector<double> dofs(dof_count(kind, order, shape.outline.counts()));
  for (int side = 0; side < shape.outline.sides(); ++side) {
    const FlatFace& face = shape.outline.solid->faces[side];
    const std::vector<int> nodes = face_nodes(shape.outline, side, layout);
    const std::vector<Position> round = nodes_round(face, order);
    Rule rule;
    face_rule(face, order + 1, rule);
    const Matrix basis = face_polynomials(face, shape.faces[side], rule.points);
    for (int node = 0; node < std::ssize(nodes); ++node) {
      for (int c = 0; c < count; ++c) {
        const int moment = node - static_cast<int>(round.size());
        double& dof = dofs[nodes[node] * count + c] =
            moment < 0 ? components[c].at(round[node]) : 0;
        for (int q = 0; moment >= 0 && q < rule.size(); ++q) {
          dof += rule.weights[q] / shape.faces[side].measure * basis[moment][q] *
                 components[c].at(rule.points[q]);
        }
      }
    }
  }
  double* inner = dofs.data() + dofs.size() - layout.moments;
  const View fields = shape.elements[velocity_element].moment_fields;
  for (int q = 0; q < shape.rule.size(); ++q) {
    const double share = shape.rule.weights[q] / shape.measure;
    const double* basis = shape.rule.basis.by_point[q];
    const Position x = shape.rule.points[q];
    for (int a = 0; count == 1 && a < layout.moments; ++a) {
      inner[a] += share * basis[a] * components[0].at(x);
    }
    for (int c = 0; count == 3 && c < 3; ++c) {
      for (int a = 0; a < layout.moments - fields.rows; ++a) {
        inner[fields.rows + a] +=
            share * basis[1 + a] * std::cbrt(shape.measure) * components[c].gradient(x)[c];
      }
      for (int entry = 0; entry < fields.rows * (fields.columns / 3); ++entry) {
        const int a = entry / fields.rows;
        inner[entry % fields.rows] += share * components[c].at(x) * basis[a] *
                                      fields[entry % fields.rows][c * (fields.columns / 3) + a];
      }
    }
  }
  return dofs;
}

/// The largest error of the projections, and what the stabilisation sees, for fields of size 1.
double error_on(const Shape& shape, int order, int count, double size, std::mt19937& random) {
  const auto next = [&] { return 0x1p-32 * static_cast<double>(random()) - 0.5; };
  std::vector<Power> components(count);
  for (Power& component : components) {
    component = {order, (0.5 / size) * Position{next(), next(), next()}, next()};
  }
  const SpaceKind kind = count == 1 ? SpaceKind::scalar : SpaceKind::velocity;
  const ProjectionLayout layout = projection_layout(kind, order, 3);
  const Element& element = shape.elements[layout.element];
  const std::vector<double> dofs = dofs_of(shape, components);
  const Matrix coefficients =
      View{dofs.data(), 1, element.projections.rows, 0} * element.projections;
  double error = 0;
  for (int c = 0; c < count; ++c) {
    for (int axis = -1; axis < 3; ++axis) {
      const int terms = axis < 0 ? layout.value_count : layout.gradient_count;
      const Matrix values =
          coefficients.column_range(axis < 0 ? layout.value(c) : layout.gradient(c, axis), terms) *
          shape.rule.basis.by_function.row_range(0, terms);
      for (int q = 0; q + 1 < shape.rule.size(); ++q) {
        const Position x = shape.rule.points[q];
        error = std::max(
            error, axis < 0 ? std::abs(values[0][q] - components[c].at(x))
                            : size * std::abs(values[0][q] - components[c].gradient(x)[axis]));
      }
    }
  }
  std::vector<double> penalty(dofs.size());
  Stabiliser().apply(element, layout, dofs.data(), penalty.data());
  for (const double entry : penalty) {
    error = std::max(error, std::abs(entry) / std::ranges::max(element.node_weights));
  }
  return error;
}

} // namespace

BOOST_AUTO_TEST_CASE(rules_on_polyhedra_are_exact_and_stay_inside) {
  const Map map{2, 0.3, 0.5};
  for (const std::vector<Cube>& cubes : {one_cube, tripod, hook}) {
    for (int order = 1; order <= 3; ++order) {
      Rule rule;
      VirtualElements(order).make_rule(glued(cubes, map), Rule::inside, 0, rule);
      BOOST_TEST(rule.size() <= 2 * polynomial_count(2 * order, 3));
      for (int q = 0; q < rule.size(); ++q) {
        const Position at = rule.points[q] = map.backwards(rule.points[q]);
        const Cube home{int(std::floor(at.x)), int(std::floor(at.y)), int(std::floor(at.z))};
        BOOST_REQUIRE((rule.weights[q] > 0 && std::ranges::count(cubes, home) == 1));
      }
      for (const Monomial& monomial : monomials_up_to(2 * order, 3)) {
        const auto [i, j, k] = monomial.powers;
        double sum = 0;
        for (int q = 0; q < rule.size(); ++q) {
          const Position at = rule.points[q];
          sum += rule.weights[q] * std::pow(at.x, i) * std::pow(at.y, j) * std::pow(at.z, k);
        }
        BOOST_REQUIRE(std::abs(sum / (4 * integral_over(cubes, monomial.powers)) - 1) < 1e-11);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(polynomials_are_reproduced_on_polyhedra_of_any_size_and_shape) {
  std::mt19937 random(5);
  const auto check = [&](const std::vector<Cube>& cubes, Map map, int order, double tolerance) {
    const Shape shape = VirtualElements(order).make_shape(glued(cubes, map), {0b11});
    for (const int count : {1, 3}) {
      BOOST_TEST(error_on(shape, order, count, map.size, random) < tolerance, "order " << order);
    }
  };
  for (int order = lowest_order; order <= highest_solid_order; ++order) {
    check(one_cube, {order % 2 == 0 ? 1e-6 : 1e6, 0.4, 1}, order, 1e-9);
    check(one_cube, {1, 0.2, 1e-3}, order, 1e-6);
  }
  for (int order = lowest_order; order <= 3; ++order) {
    check(tripod, {1, 0.3, 0.5}, order, 1e-9);
    check(hook, {1, 0.3, 0.5}, order, 1e-9);
  }
}
