#include "framework/assembly/stabilisation.hpp"

#include <algorithm>

namespace thermovem {

void Stabiliser::apply_factors(const Element& element, const ProjectionLayout& layout,
                               const double* x, double* y) {
  const View at_nodes = element.basis_at_nodes;
  std::fill_n(y, element.projections.rows, 0.0);
  coefficients_.resize(1, layout.value_count);
  for (int c = 0; c < layout.components; ++c) {
    const View projection = element.projections.column_range(layout.value(c), layout.value_count);
    combine_rows(x, projection, coefficients_.data);
    defects_.reset(1, at_nodes.rows);
    add_product(-1, at_nodes, coefficients_.data, defects_.data);
    for (int node = 0; node < at_nodes.rows; ++node) {
      const int dof = node * layout.components + c;
      defects_.data[node] = element.node_weights[node] * (x[dof] + defects_.data[node]);
      y[dof] += defects_.data[node];
    }
    combine_rows(defects_.data, at_nodes, coefficients_.data);
    add_product(-1, projection, coefficients_.data, y);
  }
}

void Stabiliser::apply(const Element& element, const ProjectionLayout& layout, View basis,
                       View projected, MutableView result) {
  if (element.node_weights.empty()) {
    multiply(element.stabilisation, basis, result);
    return;
  }
  const View at_nodes = element.basis_at_nodes;
  std::fill_n(result.data, result.rows * result.stride, 0.0);
  defects_.resize(at_nodes.rows, basis.columns);
  coefficients_.resize(layout.value_count, basis.columns);
  for (int c = 0; c < layout.components; ++c) {
    // These are minus the weighted defects.
    multiply(at_nodes, projected.row_range(layout.value(c), layout.value_count), defects_);
    for (int node = 0; node < at_nodes.rows; ++node) {
      const int dof = node * layout.components + c;
      const double weight = element.node_weights[node];
      for (int j = 0; j < basis.columns; ++j) {
        defects_[node][j] = weight * (defects_[node][j] - basis[dof][j]);
        result[dof][j] -= defects_[node][j];
      }
    }
    multiply(transposed(at_nodes), defects_, coefficients_);
    multiply_add(element.projections.column_range(layout.value(c), layout.value_count),
                 coefficients_, result);
  }
}

} // namespace thermovem
