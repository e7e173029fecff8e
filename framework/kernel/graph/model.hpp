// A case's equations, wired together: its parameters, laws, physics and their coupling graph.
// It knows the mesh's names, but no degrees of freedom.
#pragma once

#include "framework/formula/expressions.hpp"
#include "framework/kernel/loader/loader.hpp"

#include <thermovem/physics.hpp>

namespace thermovem {

struct Field {
  enum class Kind { scalar, velocity, pressure, stream_function };

  std::string name;
  Kind kind = Kind::scalar;
  int physics = 0;
  int result = 0;          ///< Scalar or velocity: its first row in the physics' results.
  bool mean_state = false; ///< See FieldDeclaration::stabilised_at_mean_state.

  [[nodiscard]] int components() const { return kind == Kind::velocity ? dimension : 1; }
  /// Whether a physics gives its equation; pressures and stream functions are the kernel's.
  [[nodiscard]] bool is_primary() const { return kind <= Kind::velocity; }
};

/// One row of the arguments that a physics is called with, in the order of physics.hpp.
struct Argument {
  Expression expression{};
  /// A fixed-point sweep keeps its derivatives by the physics' own fields. True of the fields
  /// themselves, of implicit inputs and of boundary inputs.
  bool implicit = false;
  /// For an input: where the case gives it, for messages, and its valid range.
  Value source;
  const Parameter* declared = nullptr;
};

/// What holds for one field on some boundary edges.
struct Condition {
  enum class Kind { natural, fixed, slip };

  Kind kind = Kind::natural;
  std::vector<Expression> values; ///< If fixed: one for each component.
  int rank = 0; ///< At a shared vertex the highest wins. 0 for a default, else 1 + its entry.
  Value source;
};

/// The edges of a physics' boundary on which the same entries hold.
struct BoundaryPart {
  std::vector<int> edges;
  std::vector<Condition> conditions; ///< For each of Physics::fields.
  std::vector<Argument> arguments;   ///< Physics::arguments, with the boundary inputs filled in.
};

struct Physics {
  std::string name;
  Value source;
  std::unique_ptr<detail::Physics> equation;
  std::vector<int> fields;  ///< Its scalar and velocity fields.
  std::vector<char> active; ///< For each cell: whether it is in the physics' region.
  std::vector<Argument> arguments;
  int result_count = 0;
  /// Every edge that has exactly one active cell is in exactly one part.
  std::vector<BoundaryPart> boundary;
};

class Model {
public:
  /// Reads [parameters], which the mesh may depend on. `loader` must outlive the model.
  Model(const Value& case_table, Loader& loader);
  ~Model();

  /// Adds the names of [mesh.boundaries] and [mesh.regions] to the mesh.
  void name_parts(const Value& mesh_table, Mesh& mesh);
  /// Reads [laws] and [physics], and builds the graph. `mesh` must outlive the model.
  void connect(const Mesh& mesh, const std::function<void(const std::string&)>& notice);

  [[nodiscard]] Expressions& expressions();
  /// A velocity is followed by its pressure and its stream function.
  [[nodiscard]] const std::vector<Field>& fields() const;
  [[nodiscard]] const std::vector<Physics>& physics() const;
  /// The cells of each region variable, sorted.
  [[nodiscard]] const std::vector<int>& region_cells(int index) const;

  /// The physics that must be solved together, each group after those that it depends on. Within a
  /// group they stand in the order written.
  [[nodiscard]] const std::vector<std::vector<int>>& groups() const;
  [[nodiscard]] std::vector<std::array<std::string, 3>> wires() const;
  [[nodiscard]] std::string graph() const;

  /// A formula, or a table of regions, which must cover `cells` (a mask; empty for the whole mesh).
  /// Only with `on_edges` may it name the normal.
  Expression formula(const Value& value, bool on_edges = false, std::span<const char> cells = {});
  /// A list of formulas, a vector field's name, or a table of regions of those.
  std::vector<Expression> vector_formula(const Value& value, bool on_edges = false,
                                         std::span<const char> cells = {});
  /// A formula of parameters and of `extra` names, such as quantities. `extra` gives nothing for a
  /// name that is not its own; `extra_names` serve for suggestions. Without `extra`, a result that
  /// is not finite is an error.
  double number(const Value& value,
                const std::function<std::optional<double>(const std::string&)>& extra = {},
                const std::vector<std::string>& extra_names = {});
  [[nodiscard]] Settings::Evaluator evaluator();
  /// A formula of x, y and parameters, such as a mesh size. It needs no connect(). The result is
  /// for one thread at a time.
  std::function<double(Point)> function_of_position(const Value& value);
  /// Refuses an expression that names a scalar field or a pressure in one of `cells` (a mask; empty
  /// for the whole mesh) where that does not exist. The inputs of physics are checked already.
  void require_fields(Expression expression, const Value& value, std::span<const char> cells = {});

  /// The edges that a name, a list of names or "all" (the mesh's outline) selects, sorted.
  [[nodiscard]] std::vector<int> edges_named(const Value& names) const;
  /// The cells of a region's name or a list of them, sorted.
  [[nodiscard]] std::vector<int> cells_named(const Value& names) const;

  /// The index of a parameter that is a plain number, or an error at `name`.
  [[nodiscard]] int parameter_index(const Value& name) const;
  /// Parameters and laws that depend on it follow.
  void set_parameter(int index, double value);
  void set_time(double time);
  /// The value of a parameter variable or of the time.
  [[nodiscard]] double uniform(Variable variable) const;
  /// Grows whenever a parameter or the time changes.
  [[nodiscard]] int revision() const;

  /// Fields, laws, published names, and inputs named "viscosity" or declared positive that vary.
  [[nodiscard]] std::vector<OutputField> output_fields() const;
  /// Each law's name and its call on its own inputs.
  [[nodiscard]] Named<Expression> laws() const;
  /// Writes `format` and the defaults of laws and physics into the case.
  void add_defaults(Value& case_table) const;

private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

} // namespace thermovem
