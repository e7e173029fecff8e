// One physics evaluated at the quadrature points of batches of cells or of boundary edges, with
// its derivatives. The chain rule through its inputs is applied to their formulas.
#pragma once

#include "framework/assembly/stored_parts.hpp"

namespace thermovem {

/// Which derivatives are taken.
struct Trial {
  std::vector<int> fields;
  bool through_inputs = true;

  bool operator==(const Trial&) const = default;
};

/// An expression that is added to a row of a physics' results.
struct ExtraTerm {
  int row;
  Expression expression;
  bool implicit = false; ///< As Argument::implicit.
};

/// The derivative of an expression when the trial fields change by their variations.
Expression variation_of(Expressions& expressions, Expression of, std::span<const int> fields);

/// A uniform multiplier, with the load that it puts on open sides, leaves every equation as it is.
/// Both are counted from this level, or the round-off of an absolute pressure would stir the flow.
inline double multiplier_level(const Discretisation& discretisation, int multiplier,
                               const State& state) {
  return state.counts_from_level ? state.values[discretisation.dofs(multiplier).first()] : 0;
}

class Form {
public:
  enum class Mode {
    residual,  ///< Values only.
    variation, ///< And the derivative in the direction of one vector.
    jacobian   ///< And the derivative by each slot of the trial fields.
  };

  /// `batches` must outlive the form, which evaluates those of one zone. With no `arguments`,
  /// the physics is not called, and the results are the extra terms alone.
  Form(const Discretisation& discretisation, int physics, std::vector<Argument> arguments,
       std::vector<ExtraTerm> extras, const std::vector<PatchBatch>& batches, int zone);
  Form(Form&&) noexcept;
  ~Form();

  [[nodiscard]] const Physics& physics() const;

  /// Must come before a pass of evaluate(). The state must outlive the pass.
  void prepare(Mode mode, const Trial& trial, const State& state);
  /// In the Jacobian's mode, what each derivative is taken by.
  [[nodiscard]] std::span<const Slot> slots() const;

  /// The physics' results, times the quadrature weights, with a column for each point; then the
  /// same rows again for each derivative. The scales' rows add up over a cell to the cell's scale.
  /// On the boundary, the source is minus the load and its correction. If there are derivatives,
  /// only the scales count among the first rows. Valid until the thread's next call.
  View evaluate(int batch, LocalState& state, int thread);

private:
  struct Code;
  struct Workspace;

  [[nodiscard]] bool on_boundary() const { return side_ >= 0; }
  std::vector<Expression> specialise(int zone);
  std::unique_ptr<Code> compile(Mode mode, const Trial& trial) const;
  void add_extras(int direction, const Workspace& workspace, MutableView results) const;
  void count_loads_from_level(const Workspace& workspace, MutableView results) const;
  void weigh(const PatchBatch& batch, Workspace& workspace, MutableView results) const;
  void check_inputs(const PatchBatch& batch, const Workspace& workspace) const;
  void check_results(const PatchBatch& batch, const Workspace& workspace, View results) const;
  [[nodiscard]] std::string place(const PatchBatch& batch, const Workspace& workspace,
                                  int point) const;

  const Discretisation& discretisation_;
  int physics_;
  const std::vector<PatchBatch>& batches_;
  std::vector<Argument> arguments_;
  std::vector<ExtraTerm> extras_;
  int side_;                        ///< Of its first patch.
  std::vector<int> checked_;        ///< The arguments that are varying inputs.
  std::vector<Expression> outputs_; ///< The arguments, then the extra terms.
  StoredParts stored_;

  std::vector<std::unique_ptr<Code>> codes_;
  Code* code_ = nullptr;
  State state_;
};

} // namespace thermovem
