// A case's equations, wired together: its laws, its physics, their fields and their coupling graph.
// It knows the mesh's names, but no degrees of freedom.
#pragma once

#include "framework/kernel/graph/coupling_graph.hpp"
#include "framework/kernel/graph/formula_reader.hpp"
#include "framework/kernel/mesh/shaped_mesh.hpp"

namespace thermovem {

class Model {
public:
  /// Reads [parameters], which the mesh may depend on. `loader` must outlive the model.
  Model(const Value& case_table, Loader& loader);

  /// Reads [laws] and [physics], and builds the graph. `mesh` is what mesh_of_case made with
  /// this scope, and must outlive the model.
  void connect(const AnyMesh& mesh, FamilyOf family_of);

  [[nodiscard]] Scope& scope() { return scope_; }
  [[nodiscard]] int dimension() const { return scope_.dimension(); }
  [[nodiscard]] Expressions& expressions() { return scope_.expressions; }
  [[nodiscard]] FormulaReader& formulas() { return *formulas_; }
  [[nodiscard]] const Components& components() const { return *components_; }
  [[nodiscard]] const CouplingGraph& graph() const { return graph_; }
  [[nodiscard]] const std::vector<Field>& fields() const { return fields_; }
  [[nodiscard]] const std::vector<Physics>& physics() const { return physics_; }

  /// The cells of a region variable, sorted.
  [[nodiscard]] const std::vector<int>& region_cells(int index) const {
    return scope_.regions[index].cells;
  }
  /// The value of a parameter variable or of the time.
  [[nodiscard]] double uniform(Variable variable) const { return scope_.uniform(variable); }
  /// Parameters and laws that depend on it follow. With no value, it follows its formula again.
  void set_parameter(int index, std::optional<double> value);
  void set_time(double time);
  /// Grows whenever a parameter or the time changes.
  [[nodiscard]] int revision() const { return revision_; }

private:
  Value source_;
  Loader& loader_;
  Scope scope_;
  std::unique_ptr<Components> components_;
  std::vector<Field> fields_;
  std::vector<Physics> physics_;
  std::unique_ptr<FormulaReader> formulas_;
  CouplingGraph graph_;
  int revision_ = 0;
};

/// A formula for each component of a field, or of a derivative of it.
std::vector<Expression> components_of(Model& model, int field,
                                      Derivative derivative = Derivative::value);
/// The unknown fields of some physics.
std::vector<int> fields_of(const Model& model, std::span<const int> physics);
/// The multipliers of those fields.
std::vector<int> multipliers_of(const Model& model, std::span<const int> physics);
/// Whether an input or a boundary value of these physics names one of these fields.
bool inputs_name(Model& model, std::span<const int> physics, std::span<const int> fields);

} // namespace thermovem
