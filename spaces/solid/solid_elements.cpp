#include "spaces/solid/solid_elements.hpp"

#include "spaces/nodal_element.hpp"
#include "spaces/solid/face_element.hpp"
#include "spaces/solid/solid_quadrature.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// What the surface of a cell says of its nodes' functions v.
struct SurfaceTerms {
  /// (surface integral of m v n) / volume, with a row for each monomial m up to degree k + 1.
  std::array<Matrix, 3> fluxes;
  NodalProjections nodal;
};

/// Row m, column q: the mean over a face of the cell's monomial m times the face's polynomial q.
Matrix means_on_face(const Shape& shape, int side, int order) {
  const FlatFace& face = shape.outline.solid->faces[side];
  Rule rule;
  face_rule(face, order + 2, rule);
  Matrix monomials;
  tabulate_monomials(shape, rule.points, order + 1, monomials);
  for (double& weight : rule.weights) {
    weight /= shape.faces[side].measure;
  }
  scale_columns(monomials, rule.weights.data(), monomials);
  return monomials * transpose(face_polynomials(face, shape.faces[side], rule.points));
}

SurfaceTerms surface_terms(const Shape& shape, const CellPolynomials& polynomials,
                           std::span<const Matrix> face_means, SpaceKind kind) {
  const int order = polynomials.order;
  const DofLayout layout = dof_layout(kind, order, 3);
  const int trace = projection_layout(kind, order, 3).trace;
  const int nodes = node_count(layout, shape.outline.counts());
  SurfaceTerms terms;
  terms.fluxes.fill(Matrix(polynomials.count(order + 1), nodes));
  terms.nodal.basis_at_nodes.reset(nodes, shape.basis.rows);
  Matrix surface_mean(1, nodes);
  double surface = 0;
  for (const FaceShape& face : shape.faces) {
    surface += face.measure;
  }
  Matrix monomials;
  for (int side = 0; side < shape.outline.sides(); ++side) {
    const FlatFace& flat = shape.outline.solid->faces[side];
    const FaceShape& face = shape.faces[side];
    const std::vector<int>& own = face.nodes[trace];
    const Matrix means = face.traces[trace] * transpose(face_means[side]);
    tabulate_monomials(shape, nodes_round(flat, order), order, monomials);
    Matrix at_nodes(shape.basis.rows, static_cast<int>(own.size()));
    multiply(shape.basis, monomials, at_nodes);
    multiply(shape.basis, face_means[side].corner(shape.basis.rows, layout.nodes[2]),
             at_nodes.column_range(monomials.columns, layout.nodes[2]));
    for (int i = 0; i < std::ssize(own); ++i) {
      surface_mean[0][own[i]] += means[i][0] * face.measure / surface;
      for (int a = 0; a < at_nodes.rows; ++a) {
        terms.nodal.basis_at_nodes[own[i]][a] = at_nodes[a][i];
      }
      for (int axis = 0; axis < 3; ++axis) {
        const double weight = flat.normal[axis] * face.measure / shape.measure;
        for (int m = 0; m < means.columns; ++m) {
          terms.fluxes[axis][m][own[i]] += weight * means[i][m];
        }
      }
    }
  }
  const int lower = polynomials.count(order - 1);
  for (int axis = 0; axis < 3; ++axis) {
    terms.nodal.gradient[axis].reset(lower, nodes + polynomials.count(order - 2));
    multiply(shape.basis.corner(lower, lower), terms.fluxes[axis].row_range(0, lower),
             terms.nodal.gradient[axis]);
  }
  integrate_by_parts(polynomials, surface_mean, terms.nodal);
  return terms;
}

/// The vector polynomials against which a velocity's moments are known, as rows of coefficients,
/// component after component: the gradients of the monomials of degree 1 to k - 1, fields that
/// complete those to all of degree k - 2, and the gradients of the monomials of degree k and k + 1.
Matrix known_fields(const Shape& shape, const CellPolynomials& polynomials) {
  const int order = polynomials.order;
  const int count = polynomials.count(order);
  const int low = divergence_moment_count(order, 3);
  const int rotational = rotational_moment_count(order, 3);
  const int high = polynomials.count(order + 1) - 1 - low;
  const View in_basis = polynomials.monomials.corner(count, count);
  Matrix fields(low + rotational + high, 3 * count);
  for (int c = 0; c < 3; ++c) {
    const Matrix gradients = monomial_derivatives(shape, order + 1, c) * in_basis;
    const MutableView component = fields.column_range(c * count, count);
    copy(gradients.row_range(1, low), component);
    copy(gradients.row_range(1 + low, high), component.row_range(low + rotational, high));
  }
  // With r the whitened position: r x (m e_i), mapped as a gradient is. Since r x (r m) = 0, those
  // for the first axis need only the monomials that lack its coordinate.
  int row = low;
  for (const Monomial& m : monomials_up_to(std::max(order - 3, -1), 3)) {
    for (int i = m.powers[0] == 0 ? 0 : 1; i < 3; ++i, ++row) {
      const int j = (i + 1) % 3;
      const int k = (i + 2) % 3;
      for (int c = 0; c < 3; ++c) {
        const MutableView component = fields.row_range(row, 1).column_range(c * count, count);
        add(shape.whitening[j][c], in_basis.row_range(m.higher[k], 1), component);
        add(-shape.whitening[k][c], in_basis.row_range(m.higher[j], 1), component);
      }
    }
  }
  return fields;
}

/// Every matrix here has a column for each degree of freedom.
Element solid_velocity_element(const Shape& shape, const CellPolynomials& polynomials,
                               const SurfaceTerms& surface) {
  const int order = polynomials.order;
  const int count = polynomials.count(order);
  const int inner = polynomials.count(order - 2);
  const int nodal = 3 * surface.fluxes[0].columns;
  const int low = divergence_moment_count(order, 3);
  const int rotational = rotational_moment_count(order, 3);
  const int dofs = nodal + rotational + low;

  // mean(u . grad m) = (surface integral of m u . n) / volume - mean(m div u)
  Matrix by_parts(surface.fluxes[0].rows, dofs);
  for (int m = 0; m < by_parts.rows; ++m) {
    for (int dof = 0; dof < nodal; ++dof) {
      by_parts[m][dof] = surface.fluxes[dof % 3][m][dof / 3];
    }
  }
  Matrix divergence(1 + low, dofs);
  copy(by_parts.row_range(0, 1), divergence);
  for (int b = 0; b < low; ++b) {
    divergence[1 + b][nodal + rotational + b] = 1 / width_of(shape.measure, 3);
  }
  add(-1, polynomials.monomials.column_range(0, 1 + low) * divergence, by_parts);

  // The moments against the same fields, made orthonormal.
  const auto [lower, fields] = orthonormal_rows(known_fields(shape, polynomials));
  Matrix moments(fields.rows, dofs);
  for (int i = 0; i < fields.rows; ++i) {
    if (i >= low && i < low + rotational) {
      moments[i][nodal + i - low] = 1;
      continue;
    }
    Matrix rest(by_parts.row_range(1 + (i < low ? i : i - rotational), 1));
    add(-1, lower.row_range(i, 1).column_range(0, i) * moments.row_range(0, i), rest);
    add(1 / lower[i][i], rest, moments.row_range(i, 1));
  }

  const ProjectionLayout layout = projection_layout(SpaceKind::velocity, order, 3);
  Element element{Matrix(dofs, layout.size()), Matrix(1 + low, dofs)};
  add(-shape.measure, divergence, element.constraint); // -(p, div v)
  element.moment_fields.reset(rotational, 3 * inner);
  std::array<Matrix, 3> low_moments;
  Matrix value(3 * count, dofs);
  for (int c = 0; c < 3; ++c) {
    const View lowest = fields.row_range(0, 3 * inner).column_range(c * count, inner);
    copy(lowest.row_range(low, rotational), element.moment_fields.column_range(c * inner, inner));
    low_moments[c] = transposed(lowest) * moments.row_range(0, 3 * inner);
    copy(of_component(surface.nodal.elliptic, c, 3, low_moments[c]),
         value.row_range(c * count, count));
  }
  // The L2 projection is the elliptic one, plus the least polynomial that gives it those moments.
  add(-1, fields * value, moments);
  multiply_add(transposed(fields), moments, value);
  for (int c = 0; c < 3; ++c) {
    std::array<Matrix, 3> gradient;
    for (int axis = 0; axis < 3; ++axis) {
      gradient[axis] = of_component(surface.nodal.gradient[axis], c, 3, low_moments[c]);
    }
    store_projections(value.row_range(c * count, count), gradient, layout, c, element.projections);
  }
  weigh_nodes(shape, surface.nodal, SpaceKind::velocity, order, element);
  return element;
}

} // namespace

void make_solid_elements(Shape& shape, const CellPolynomials& polynomials, Method::Needs needs) {
  const int order = polynomials.order;
  std::vector<Matrix> face_means;
  for (int side = 0; side < shape.outline.sides(); ++side) {
    FaceShape& face = shape.faces.emplace_back(make_face(shape.outline.solid->faces[side], order));
    for (const SpaceKind kind : traced_kinds(order)) {
      face.nodes.push_back(face_nodes(shape.outline, side, dof_layout(kind, order, 3)));
    }
    face_means.push_back(means_on_face(shape, side, order));
  }
  SurfaceTerms surface = surface_terms(shape, polynomials, face_means, SpaceKind::scalar);
  if (needs.elements[scalar_element]) {
    shape.elements[scalar_element] = nodal_element(shape, polynomials, surface.nodal);
  }
  if (needs.elements[velocity_element]) {
    if (traced_kinds(order).size() > 1) {
      surface = surface_terms(shape, polynomials, face_means, SpaceKind::velocity);
    }
    shape.elements[velocity_element] = solid_velocity_element(shape, polynomials, surface);
  }
}

} // namespace thermovem
