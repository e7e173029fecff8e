// The degrees of freedom of a polynomial are computed here from their definitions. The projections
// must give the polynomial and its gradient back, and the stabilisation must not see it.
#include "framework/assembly/stabilisation.hpp"
#include "spaces/flow/divergence_free_element.hpp"
#include "spaces/quadrature.hpp"
#include "spaces/virtual_elements.hpp"

#include <boost/test/unit_test.hpp>

#include <cmath>
#include <random>

using namespace thermovem;

namespace {

/// (a . x + b)^k + (c . x + d)^(k-1)
struct Polynomial {
  int order;
  std::array<Point, 2> slopes;
  std::array<double, 2> offsets;

  /// The value, then the derivatives by x and y.
  [[nodiscard]] std::array<double, 3> at(Point point) const {
    std::array<double, 3> result{};
    for (int i = 0; i < 2; ++i) {
      const double base = dot(slopes[i], point) + offsets[i];
      const double slope = (order - i) * std::pow(base, std::max(0, order - i - 1));
      result = {result[0] + std::pow(base, order - i), result[1] + slope * slopes[i].x,
                result[2] + slope * slopes[i].y};
    }
    return result;
  }
};

double uniform(std::mt19937& random) { return 0x1p-32 * static_cast<double>(random()); }

/// Star-shaped, and mostly not convex.
std::vector<Point> random_polygon(std::mt19937& random, double size, double thinness) {
  const int sides = 3 + static_cast<int>(random() % 7);
  const Point axis{std::cos(sides), std::sin(sides)};
  std::vector<Point> corners;
  for (int i = 0; i < sides; ++i) {
    const double angle = 2 * M_PI * (i + 0.4 * uniform(random)) / sides;
    const double radius = size * (0.4 + 0.6 * uniform(random));
    corners.push_back(radius * std::cos(angle) * axis +
                      radius * thinness * std::sin(angle) * Point{-axis.y, axis.x});
  }
  return corners;
}

Matrix degrees_of_freedom(const Shape& shape, const std::vector<Polynomial>& components) {
  const int order = components[0].order;
  const int degree = components.size() == 1 ? order : velocity_degree(order);
  std::vector<double> dofs;
  for (int side = 0; side < shape.outline.sides(); ++side) {
    const Point along =
        shape.outline.corners[(side + 1) % shape.outline.sides()] - shape.outline.corners[side];
    for (int node = 0; node < degree; ++node) {
      for (const Polynomial& component : components) {
        dofs.push_back(component.at(shape.outline.corners[side] +
                                    lobatto_rule(degree + 1).points[node] * along)[0]);
      }
    }
  }
  const auto add_moments = [&](int first, int end, auto function) {
    for (int a = first; a < end; ++a) {
      double& moment = dofs.emplace_back();
      for (int q = 0; q < shape.rule.size(); ++q) {
        moment += shape.rule.weights[q] / shape.measure * shape.rule.basis.by_point[q][a] *
                  function(shape.rule.points[q].in_plane());
      }
    }
  };
  const double h = std::sqrt(shape.measure);
  if (components.size() == 1) {
    add_moments(0, polynomial_count(order - 2), [&](Point x) { return components[0].at(x)[0]; });
  } else {
    add_moments(0, polynomial_count(order - 3), [&](Point x) {
      return cross(Point{components[0].at(x)[0], components[1].at(x)[0]},
                   x - shape.centre.in_plane()) /
             h;
    });
    add_moments(1, polynomial_count(order - 1),
                [&](Point x) { return h * (components[0].at(x)[1] + components[1].at(x)[2]); });
  }
  return Matrix(View{dofs.data(), 1, static_cast<int>(dofs.size()), 0});
}

/// The largest error, for polynomials of size 1 on a cell of this size.
double reproduction_error(const Shape& shape, int order, int count, double size,
                          std::mt19937& random) {
  std::vector<Polynomial> components;
  for (int c = 0; c < count; ++c) {
    const auto slope = [&] {
      return (1 / size) * Point{uniform(random) - 0.5, uniform(random) - 0.5};
    };
    components.push_back(
        {order, {slope(), slope()}, {0.5 * uniform(random), -0.5 * uniform(random)}});
  }
  const Element& element = shape.elements[count == 1 ? scalar_element : velocity_element];
  const Matrix dofs = degrees_of_freedom(shape, components);
  const Matrix coefficients = dofs * element.projections;
  double error = 0;
  int first = 0;
  for (const Polynomial& component : components) {
    for (int derivative = 0; derivative < 3; ++derivative) {
      const int terms = polynomial_count(derivative == 0 ? order : order - 1);
      const Matrix values = coefficients.column_range(first, terms) *
                            shape.rule.basis.by_function.row_range(0, terms);
      for (int q = 0; q + 1 < shape.rule.size(); ++q) {
        error =
            std::max(error, std::abs(values[0][q] -
                                     component.at(shape.rule.points[q].in_plane())[derivative]) *
                                (derivative == 0 ? 1 : size));
      }
      first += terms;
    }
  }
  const ProjectionLayout layout =
      projection_layout(count == 1 ? SpaceKind::scalar : SpaceKind::velocity, order, 2);
  Stabiliser stabiliser;
  Matrix penalty(2, dofs.columns); // Of the polynomial, and of one degree of freedom alone.
  stabiliser.apply(element, layout, dofs.data, penalty[0]);
  for (int i = 0; i < penalty.columns; ++i) {
    Matrix alone(1, dofs.columns);
    alone[0][i] = 1;
    stabiliser.apply(element, layout, alone.data, penalty[1]);
    error = std::max(error, std::abs(penalty[0][i]) / (1 + penalty[1][i]));
  }
  return error;
}

} // namespace

BOOST_AUTO_TEST_CASE(polynomials_are_reproduced_on_random_polygons_of_any_size) {
  std::mt19937 random(3);
  for (int order = lowest_order; order <= highest_order; ++order) {
    for (const double size : {1e-6, 1.0, 1e6}) {
      for (int trial = 0; trial < 5; ++trial) {
        const Shape shape =
            VirtualElements(order).make_shape({random_polygon(random, size, 1)}, {0b11});
        BOOST_TEST(reproduction_error(shape, order, 1, size, random) < 1e-9, "order " << order);
        BOOST_TEST(reproduction_error(shape, order, 2, size, random) < 1e-9, "order " << order);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(polynomials_are_reproduced_on_thin_slanted_polygons) {
  std::mt19937 random(4);
  for (int order = lowest_order; order <= highest_order; ++order) {
    const Shape shape =
        VirtualElements(order).make_shape({random_polygon(random, 1, 1e-2)}, {0b11});
    BOOST_TEST(reproduction_error(shape, order, 1, 1, random) < 1e-7, "order " << order);
    BOOST_TEST(reproduction_error(shape, order, 2, 1, random) < 1e-7, "order " << order);
  }
}

BOOST_AUTO_TEST_CASE(the_mean_state_of_a_u_shaped_cell_lies_inside_it) {
  const Shape shape = VirtualElements(2).make_shape(
      {{{0, 0}, {9, 0}, {9, 9}, {8, 9}, {8, 1}, {1, 1}, {1, 9}, {0, 9}}}, {0b01});
  BOOST_TEST(shape.centre.y > 1);
  for (const Position point : shape.rule.points) {
    BOOST_TEST((point.x < 1 || point.x > 8 || point.y < 1));
  }
}

BOOST_AUTO_TEST_CASE(the_value_projection_stays_bounded_on_a_thin_dart) {
  for (int order = lowest_order; order <= highest_order; ++order) {
    const Shape shape =
        VirtualElements(order).make_shape({{{0, 0}, {0.5, 0.4}, {1, 0}, {0.5, 0.45}}}, {0b01});
    const View values =
        shape.elements[scalar_element].projections.column_range(0, polynomial_count(order));
    for (int dof = 0; dof < values.rows; ++dof) {
      BOOST_TEST(*std::max_element(values[dof], values[dof] + values.columns) < 100);
    }
  }
}
