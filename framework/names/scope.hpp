// Turns the values of a case into expressions: formulas, vectors and tables of regions.
#pragma once

#include "framework/formula/formula.hpp"
#include "framework/kernel/mesh/any_mesh.hpp"
#include "framework/names/names.hpp"

#include <thermovem/mesh.hpp>

#include <deque>

namespace thermovem {

/// Runs `action`, and reports an InputError from it at `value`, quoting the formula.
void at_formula(const Value& value, const std::function<void()>& action);
/// Parses a text value.
Formula parse_formula(const Value& value);

class Scope {
public:
  /// Defines the built-in names and those of [parameters].
  explicit Scope(const Value& parameters);
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;

  Expressions expressions;
  Names names;
  const AnyMesh* mesh = nullptr;             ///< Null while the mesh is being made and named.
  std::set<std::string> selected_boundaries; ///< Those that conditions on the position define.
  std::vector<std::string> remarks;          ///< Notices, to be sent when the whole case is valid.

  /// A region variable. Where a table of regions has no entry, it takes the value of a variable
  /// that has no cells, so that a gap can be seen in whatever uses the table.
  struct Region {
    std::vector<int> cells;
    std::optional<Value> gap_in;
  };
  std::deque<Region> regions;

  /// With a `prefix`, a name means PREFIX + name if that is defined.
  Expression scalar(const Value& value, Wires& wires, const std::string& prefix = "");
  std::vector<Expression> vector(const Value& value, Wires& wires, const std::string& prefix = "");
  Meaning read(const Value& value, bool is_vector, const std::string& prefix = "");
  /// The same as scalar, for a formula that must not vary in space.
  Expression uniform_scalar(const Value& value, Wires& wires);
  /// The meaning of a name in `user`, which must be one number at all points.
  Expression uniform_name(const std::string& name, const Value& user,
                          const std::vector<std::string>& others);
  /// A formula of parameters and of `extra` names, such as quantities. `extra` gives nothing for a
  /// name that is not its own; `extra_names` serve for suggestions. Without `extra`, a result that
  /// is not finite is an error.
  double number(const Value& value,
                const std::function<std::optional<double>(const std::string&)>& extra = {},
                const std::vector<std::string>& extra_names = {});
  [[nodiscard]] Settings::Evaluator evaluator() {
    return [this](const Value& value) { return number(value); };
  }
  /// Until the mesh is there, formulas may name z. This settles the dimension, and defines the
  /// names in `axis.` and, if there is an axis and the case has left it free, `r`. An error is
  /// reported at the table `mesh`.
  void define_space(int dimension, std::optional<int> radial, const Value& mesh_table);
  [[nodiscard]] int dimension() const { return expressions.dimension; }
  /// Makes the gaps of tables zero.
  Expression without_gaps(Expression expression);

  // The uniform variables.
  [[nodiscard]] double uniform(Variable variable) const;
  [[nodiscard]] double uniform_value(Expression expression) const;
  [[nodiscard]] int parameter_index(const Value& name);
  /// With no value, it follows its formula again.
  void set_parameter(int index, std::optional<double> value);
  /// What it was last set to.
  [[nodiscard]] std::optional<double> given_value(int index) const {
    return constants_[index].given;
  }
  [[nodiscard]] const std::string& parameter_name(int index) const {
    return constants_[index].source.name;
  }
  /// Records that the mesh was made from the parameters in `expression`.
  void mark_as_shaping_mesh(Expression expression);
  double time = 0;

private:
  /// A parameter that is one number.
  struct Constant {
    Value source;
    Expression formula;
    double value = 0;
    bool shapes_mesh = false;
    std::optional<double> given{}; ///< Stands in for the formula.
  };

  void define_built_in(const std::string& name, const std::string& role, Expression meaning);
  void define_coordinate(int axis);
  void define_parameter(const Value& entry);
  Expression as_constant(const Value& source, Expression formula);
  void evaluate_constant(Constant& constant);
  const Meaning& look_up(const std::string& name, const Value& user, const std::string& prefix);
  std::vector<Expression> table(const Value& value, bool is_vector, Wires& wires);
  Expression region_variable(const Value& entry);

  bool knows_dimension_ = false;
  std::vector<Constant> constants_; ///< Each after those that it depends on.
  std::vector<std::string> parameter_names_;
  std::map<std::string, int> region_indices_;
};

} // namespace thermovem
