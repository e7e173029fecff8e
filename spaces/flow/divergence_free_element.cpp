#include "spaces/flow/divergence_free_element.hpp"

#include "spaces/quadrature.hpp"

#include <cmath>

namespace thermovem {
namespace {

/// Every matrix here has a column for each degree of freedom. (r, s) is the whitened position, m a
/// monomial of it, and (U, V) the velocity under the same map.
class ElementBuilder {
public:
  ElementBuilder(const Shape& shape, const CellPolynomials& polynomials,
                 const NodalProjections& nodal)
      : shape_(shape), polynomials_(polynomials), nodal_(nodal), order_(polynomials.order),
        nodes_(nodal.basis_at_nodes.rows), rotational_(rotational_moment_count(order_, 2)),
        dofs_(2 * nodes_ + rotational_ + divergence_moment_count(order_, 2)),
        gradient_moments_(boundary_fluxes()),
        rotation_moments_(polynomial_count(order_ - 1), dofs_) {}

  Element build() {
    const Matrix divergence = divergence_coefficients();
    add(-1, polynomials_.monomials.column_range(0, divergence.rows) * divergence,
        gradient_moments_);
    const auto& whitening = shape_.whitening;
    add(cross(whitening[0], whitening[1]).z * std::sqrt(shape_.measure),
        polynomials_.monomials.corner(rotational_, rotational_),
        rotation_moments_.column_range(2 * nodes_, rotational_));

    // The moments up to degree k - 2 make each component a member of the nodal space.
    const std::array<Matrix, 2> low_moments = value_projection(order_ - 2);
    enhance({of_component(nodal_.elliptic, 0, 2, low_moments[0]),
             of_component(nodal_.elliptic, 1, 2, low_moments[1])});
    const std::array<Matrix, 2> value = value_projection(order_);

    const ProjectionLayout layout = projection_layout(SpaceKind::velocity, order_, 2);
    Element element{Matrix(dofs_, layout.size()), Matrix(divergence.rows, dofs_)};
    weigh_nodes(shape_, nodal_, SpaceKind::velocity, order_, element);
    element.inner_defects = divergence_defects(value, divergence);
    add(-shape_.measure, divergence, element.constraint); // -(p, div v)
    for (int c = 0; c < 2; ++c) {
      store_projections(value[c],
                        {of_component(nodal_.gradient[0], c, 2, low_moments[c]),
                         of_component(nodal_.gradient[1], c, 2, low_moments[c]),
                         {}},
                        layout, c, element.projections);
    }
    return element;
  }

private:
  /// (boundary integral of m u . n) / area, for m up to degree k + 1. The integrand has degree
  /// 2k + 1, which is beyond the rule of the nodes.
  [[nodiscard]] Matrix boundary_fluxes() const {
    const int degree = velocity_degree(order_);
    const int sides = shape_.outline.sides();
    const LineRule& gauss =
        gauss_rule(shape_.outline.is_curved() ? 2 * degree + 4 : degree + 1); // See rule_along.
    std::vector<Point> points(static_cast<std::size_t>(sides) * gauss.size());
    Matrix fluxes(sides * gauss.size(), 2 * nodes_);
    std::array<double, most_line_points> lagrange{};
    for (int q = 0; q < gauss.size(); ++q) {
      lagrange_values(lobatto_rule(degree + 1), gauss.points[q], lagrange.data());
      for (int side = 0; side < sides; ++side) {
        const Path path = shape_.outline.side(side);
        points[side * gauss.size() + q] = path.at(gauss.points[q]);
        const Point weighted =
            (gauss.weights[q] / shape_.measure) * path.scaled_normal(gauss.points[q]);
        double* row = fluxes[side * gauss.size() + q];
        for (int j = 0; j <= degree; ++j) {
          const int node = side * degree + j == nodes_ ? 0 : side * degree + j;
          row[2 * node] = lagrange[j] * weighted.x;
          row[2 * node + 1] = lagrange[j] * weighted.y;
        }
      }
    }
    Matrix monomials;
    tabulate_monomials(shape_, points, order_ + 1, monomials);
    Matrix moments(monomials.rows, dofs_);
    multiply(monomials, fluxes, moments);
    return moments;
  }

  [[nodiscard]] Matrix divergence_coefficients() const {
    Matrix divergence(polynomial_count(order_ - 1), dofs_);
    copy(gradient_moments_.row_range(0, 1), divergence);
    for (int b = 1; b < divergence.rows; ++b) {
      divergence[b][2 * nodes_ + rotational_ + b - 1] = 1 / std::sqrt(shape_.measure);
    }
    return divergence;
  }

  /// The L2 projection of both components. For m = r^i s^j of degree n,
  ///   (n + 1) (m, 0) = grad(r m) + j (s, -r) m / s,
  ///   (n + 1) (0, m) = grad(s m) - i (s, -r) m / r.
  [[nodiscard]] std::array<Matrix, 2> value_projection(int degree) const {
    const int count = polynomial_count(degree);
    std::array<Matrix, 2> moments{Matrix(count, dofs_), Matrix(count, dofs_)};
    const auto& map = shape_.whitening; // Lower triangular.
    for_each_monomial(0, degree, [&](int i, int j) {
      const double share = 1.0 / (i + j + 1);
      const double* gradient_r = gradient_moments_[monomial_index(i + 1, j)];
      const double* gradient_s = gradient_moments_[monomial_index(i, j + 1)];
      const double* rotation_r = rotation_moments_[j > 0 ? monomial_index(i, j - 1) : 0];
      const double* rotation_s = rotation_moments_[i > 0 ? monomial_index(i - 1, j) : 0];
      double* x = moments[0][monomial_index(i, j)];
      double* y = moments[1][monomial_index(i, j)];
      const double x_per_r = 1 / map[0].x;
      const double y_per_s = 1 / map[1].y;
#pragma omp simd
      for (int dof = 0; dof < dofs_; ++dof) {
        x[dof] = share * (gradient_r[dof] + j * rotation_r[dof]) * x_per_r;
        y[dof] = (share * (gradient_s[dof] - i * rotation_s[dof]) - map[1].x * x[dof]) * y_per_s;
      }
    });
    const View basis = shape_.basis.corner(count, count);
    return {basis * moments[0], basis * moments[1]};
  }

  /// The rotational moments of degree k - 2 and k - 1 are those of the elliptic projection.
  void enhance(const std::array<Matrix, 2>& elliptic) {
    const int count = polynomial_count(order_);
    const int all = rotation_moments_.rows;
    std::array<Matrix, 2> weights{Matrix(all, count), Matrix(all, count)};
    const auto& map = shape_.whitening;
    for_each_monomial(0, order_ - 1, [&](int i, int j) {
      const int row = monomial_index(i, j);
      const double* times_s = polynomials_.monomials[monomial_index(i, j + 1)];
      const double* times_r = polynomials_.monomials[monomial_index(i + 1, j)];
      for (int a = 0; a < count; ++a) {
        const Position weight = times_s[a] * map[0] - times_r[a] * map[1];
        weights[0][row][a] = weight.x;
        weights[1][row][a] = weight.y;
      }
    });
    Matrix projected = weights[0] * elliptic[0];
    multiply_add(weights[1], elliptic[1], projected);
    const MutableView highest = rotation_moments_.row_range(rotational_, all - rotational_);
    copy(projected.row_range(rotational_, highest.rows), highest);
    if (polynomials_.enhancement.rows == 0) {
      // Only for the part of each monomial that is orthogonal to the lower ones.
      Matrix remainder(rotation_moments_.row_range(0, rotational_));
      add(-1, projected.row_range(0, rotational_), remainder);
      multiply_add(
          polynomials_.monomials.row_range(rotational_, highest.rows).column_range(0, rotational_),
          shape_.basis.corner(rotational_, rotational_) * remainder, highest);
    }
  }

  /// The paper's inner degrees of freedom of (P0 - I) u. Its rotational moments vanish; its
  /// divergence moments are taken against monomials of the offset over the diameter.
  [[nodiscard]] Matrix divergence_defects(const std::array<Matrix, 2>& value,
                                          View divergence) const {
    const int moments = divergence.rows - 1;
    Matrix divergence_defect(divergence.rows, dofs_);
    add(-1, divergence, divergence_defect);
    for (int c = 0; c < 2; ++c) {
      multiply_add(transposed(polynomials_.derivatives[c]), value[c], divergence_defect);
    }

    const double h = diameter();
    Matrix monomials;
    tabulate_monomials({2, 0, shape_.centre, {{{1 / h, 0, 0}, {0, 1 / h, 0}}}, {}},
                       shape_.rule.points, order_ - 1, monomials);
    Matrix scaled(moments, divergence.rows);
    add(h, monomials.row_range(1, moments) * polynomials_.means.column_range(0, divergence.rows),
        scaled);
    return scaled * divergence_defect;
  }

  [[nodiscard]] double diameter() const {
    double longest = 0;
    for (const Point a : shape_.outline.corners) {
      for (const Point b : shape_.outline.corners) {
        longest = std::max(longest, dot(a - b, a - b));
      }
    }
    return std::sqrt(longest);
  }

  const Shape& shape_;
  const CellPolynomials& polynomials_;
  const NodalProjections& nodal_;
  int order_, nodes_, rotational_, dofs_;
  Matrix gradient_moments_; ///< mean(u . grad m), up to degree k + 1.
  Matrix rotation_moments_; ///< mean(m (U s - V r)), up to degree k - 1.
};

} // namespace

Element divergence_free_element(const Shape& shape, const CellPolynomials& polynomials,
                                const NodalProjections& nodal) {
  return ElementBuilder(shape, polynomials, nodal).build();
}

} // namespace thermovem
