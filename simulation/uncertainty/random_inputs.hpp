// The uncertain parameters of a case, as functions of the standard variables.
#pragma once

#include "framework/kernel/graph/model.hpp"
#include "simulation/uncertainty/plan.hpp"
#include "simulation/uncertainty/random_field.hpp"
#include "simulation/uncertainty/variables.hpp"

#include <memory>
#include <optional>
#include <vector>

namespace thermovem::uncertainty {

class RandomInputs {
public:
  /// Expands the fields. `mesh` must outlive it.
  RandomInputs(std::vector<Input> inputs, const AnyMesh& mesh);

  [[nodiscard]] const std::vector<Input>& inputs() const { return inputs_; }
  /// Null for a number.
  [[nodiscard]] const RandomField* field(int input) const { return fields_[input].get(); }
  /// In the order that Experiment asks for.
  [[nodiscard]] const std::vector<RandomVariable>& variables() const { return variables_; }
  /// Its distribution, and for a field the size of its expansion.
  [[nodiscard]] std::string words(int input) const;
  /// Of fields that are cut short, that the cells cannot follow, or that ignore periodic sides.
  [[nodiscard]] std::vector<Warning> warnings(int order) const;

  /// The table [parameters], with each input a plain number.
  [[nodiscard]] Value at_medians(Value parameters) const;
  /// Makes fields of those that are, in a fresh scope of that table. With `only_field`, all other
  /// fields stay numbers.
  void define(Scope& scope, std::optional<int> only_field = {});
  /// Variables beyond the draw are 0. Throws InputError if the model refuses the values.
  void set(Model& model, const Draw& draw);
  /// Those last set: each number, and each field's mean.
  [[nodiscard]] std::vector<double> values() const;

private:
  [[nodiscard]] Expression field_formula(Expressions& e, int input) const;

  std::vector<Input> inputs_;
  const AnyMesh& mesh_;
  SpreadPoints points_;
  std::vector<std::shared_ptr<RandomField>> fields_;
  std::vector<RandomVariable> variables_;
  std::vector<int> terms_; ///< By variable: its place in its field.
  /// By input. That of a field counts its draws, so that what is stored of it is computed anew.
  std::vector<int> parameters_;
  std::vector<double> numbers_; ///< Their values.
};

} // namespace thermovem::uncertainty
