#include "framework/assembly/stabilisation.hpp"

#include <algorithm>

namespace thermovem {

void Stabiliser::split(const Element& element, const ProjectionLayout& layout, const double* x,
                       const double* projected, double* y, double* moments) {
  const View at_nodes = element.basis_at_nodes;
  if (const View inner = element.inner_defects; inner.rows > 0) {
    defects_.reset(1, inner.rows);
    add_product(1, inner, x, defects_.data);
    combine_rows(defects_.data, inner, y);
  } else {
    std::fill_n(y, element.projections.rows, 0.0);
  }
  // Both have a column for each component.
  const int components = layout.components;
  coefficients_.resize(layout.value_count, components);
  defects_.resize(at_nodes.rows, components);
  for (int c = 0; c < components; ++c) {
    for (int a = 0; a < layout.value_count; ++a) {
      coefficients_[a][c] = projected[layout.value(c) + a];
    }
  }
  multiply(at_nodes, coefficients_, defects_);
  // These become minus the weighted defects.
  for (int node = 0, i = 0; node < at_nodes.rows; ++node) {
    for (int c = 0; c < components; ++c, ++i) {
      y[i] -= defects_.data[i] = element.node_weights[node] * (defects_.data[i] - x[i]);
    }
  }
  multiply_add(transposed(defects_), at_nodes,
               {moments, components, layout.value_count, layout.per_component()});
}

void Stabiliser::apply(const Element& element, const ProjectionLayout& layout, const double* x,
                       double* y) {
  moments_.reset(2, layout.size());
  combine_rows(x, element.projections, moments_[1]);
  split(element, layout, x, moments_[1], y, moments_[0]);
  add_product(1, element.projections, moments_[0], y);
}

/// With Z the basis of a component's nodes and C = P Z, its term is Z^T W (Z - D C) - C^T D^T W
/// (Z - D C). On a polyhedron Z is mostly zeros, and C has few rows.
void Stabiliser::split_matrix(double scale, const Element& element, const ProjectionLayout& layout,
                              View basis, View projected, MutableView result, MutableView moments) {
  const View at_nodes = element.basis_at_nodes;
  defects_.resize(at_nodes.rows, basis.columns);
  for (int c = 0; c < layout.components; ++c) {
    const View polynomials = projected.row_range(layout.value(c), layout.value_count);
    // These become minus the weighted defects.
    multiply(at_nodes, polynomials, defects_);
    for (int node = 0; node < at_nodes.rows; ++node) {
      const double* own = basis[node * layout.components + c];
      const double weight = scale * element.node_weights[node];
      double* defects = defects_[node];
#pragma omp simd
      for (int j = 0; j < basis.columns; ++j) {
        defects[j] = weight * (defects[j] - own[j]);
      }
      for (int i = 0; i < basis.columns; ++i) {
        if (const double factor = own[i]; factor != 0) {
          double* row = result[i];
#pragma omp simd
          for (int j = 0; j < basis.columns; ++j) {
            row[j] -= factor * defects[j];
          }
        }
      }
    }
    multiply_add(transposed(at_nodes), defects_,
                 moments.row_range(layout.value(c), layout.value_count));
  }
  if (const View inner = element.inner_defects; inner.rows > 0) {
    defects_.resize(inner.rows, basis.columns);
    multiply(inner, basis, defects_);
    weighted_.reset(inner.rows, basis.columns);
    add(scale, defects_, weighted_);
    multiply_add(transposed(defects_), weighted_, result);
  }
}

} // namespace thermovem
