// A model on a mesh at one order: the DOF maps, and the shapes of this process's cells.
#pragma once

#include "framework/assembly/shape.hpp"
#include "framework/kernel/dofs/dof_map.hpp"
#include "framework/kernel/graph/model.hpp"
#include "solvers/linear/cell_tree.hpp"

namespace thermovem {

/// What the discretisations of one run share.
struct Domain {
  Domain(const Mesh& on, const Team& members, int thread_count);

  const Mesh& mesh;
  const Team& team;
  int threads;
  CellTree tree;
  std::vector<int> own_cells; ///< In the tree's order.
  std::vector<char> owns;
  std::vector<double> areas;

  [[nodiscard]] Point origin(int cell) const { return mesh.vertices[mesh.vertices_of(cell)[0]]; }
  /// The point a fraction of the way along an edge, as seen from one of its cells.
  [[nodiscard]] CellPoint on_edge(int edge, int cell, double fraction) const;
  /// From the edge's first vertex to its second.
  [[nodiscard]] Point along(int edge) const;
  /// The unit normal that points out of `cell`.
  [[nodiscard]] Point normal(int edge, int cell) const;
  /// The edge's one cell in the mask; -1 if it has none or two.
  [[nodiscard]] int inner_cell(int edge, std::span<const char> mask) const;
};

/// The values of all fields at one time.
struct State {
  std::span<const double> values;
  std::span<const double> rates; ///< Empty for zero.
  double rate_factor = 0;        ///< d(rate)/d(value).
};

class Discretisation {
public:
  Discretisation(const Domain& domain, Model& model, const Spaces& spaces);

  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] const Mesh& mesh() const { return domain_.mesh; }
  [[nodiscard]] const Team& team() const { return domain_.team; }
  [[nodiscard]] Model& model() const { return model_; }
  [[nodiscard]] const Spaces& spaces() const { return spaces_; }
  [[nodiscard]] int order() const { return order_; }
  /// 1 where the work is too little to share.
  [[nodiscard]] int threads() const { return threads_; }

  [[nodiscard]] const DofMap& dofs(int field) const { return maps_[field]; }
  /// The length of a state. Stream functions, which no equation needs, are numbered after that.
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int size_with_stream_functions() const { return extended_size_; }

  /// Of an own cell.
  [[nodiscard]] const Shape& shape(int cell) const { return shapes_[shape_of_[cell]]; }
  /// Whether the shapes' rules have the tables for second derivatives.
  [[nodiscard]] bool has_slopes() const { return slopes_; }
  /// The value of a uniform variable.
  [[nodiscard]] double uniform(Variable variable, const State& state) const;

private:
  void number_fields();
  void make_shapes();

  const Domain& domain_;
  Model& model_;
  const Spaces& spaces_;
  int order_, threads_;
  std::vector<DofMap> maps_;
  int size_ = 0, extended_size_ = 0;
  bool slopes_ = false;
  std::vector<Shape> shapes_;
  std::vector<int> shape_of_;
};

/// Whether a field variable is read through the derivatives of the cell's polynomials.
bool needs_slopes(const Model& model, Variable variable);
/// The variables of a physics' arguments, inside and on its boundary.
std::vector<Variable> variables_of(Model& model, const Physics& physics);

} // namespace thermovem
