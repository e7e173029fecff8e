// One physics evaluated at the quadrature points of batches of cells or of boundary edges, with
// its derivatives. The chain rule through its inputs is applied to their formulas.
#pragma once

#include "framework/assembly/batches.hpp"

namespace thermovem {

/// Which derivatives are taken.
struct Trial {
  std::vector<int> fields;
  bool through_inputs = true;

  bool operator==(const Trial&) const = default;
};

/// The row of a physics' results that multiplies the value (0), or the x or y derivative (1, 2), of
/// a component of a field's test function.
inline int result_row(const Field& field, int component, int derivative) {
  return field.result + detail::scale_results + component * detail::results_per_component +
         derivative;
}

/// The derivative of an expression when the trial fields change by their variations.
Expression variation_of(Expressions& expressions, Expression of, std::span<const int> fields);

class Form {
public:
  enum class Mode {
    residual,  ///< Values only.
    variation, ///< And the derivative in the direction of one vector.
    jacobian   ///< And the derivative by each slot of the trial fields.
  };

  /// `batches` must outlive the form, which evaluates those of one zone.
  /// `offsets`, if any, are subtracted from the results, row by row.
  Form(const Discretisation& discretisation, int physics, std::vector<Argument> arguments,
       const std::vector<Expression>& offsets, const std::vector<PatchBatch>& batches, int zone);
  Form(Form&&) noexcept;
  ~Form();

  [[nodiscard]] const Physics& physics() const;

  /// Must come before a pass of evaluate(). The state and the variation must outlive the pass.
  void prepare(Mode mode, const Trial& trial, const State& state,
               std::span<const double> variation);
  /// In the Jacobian's mode, what each derivative is taken by.
  [[nodiscard]] std::span<const Slot> slots() const;

  /// The physics' results, times the quadrature weights, with a column for each point; then the
  /// same rows again for each derivative. The scales' rows add up over a cell to the cell's scale.
  /// On the boundary, the source is minus the load. Valid until the thread's next call.
  View evaluate(int batch, int thread);

private:
  struct Code;
  struct Workspace;

  std::unique_ptr<Code> compile(Mode mode, const Trial& trial) const;
  void store_stateless_parts();
  void weigh(const PatchBatch& batch, Workspace& workspace, MutableView results) const;
  void read(const PatchBatch& batch, FieldReader& reader, Program::Registers rows) const;
  void check_inputs(const PatchBatch& batch, const Workspace& workspace) const;
  void check_results(const PatchBatch& batch, const Workspace& workspace, View results) const;
  [[nodiscard]] std::string place(const PatchBatch& batch, const Workspace& workspace,
                                  int point) const;

  const Discretisation& discretisation_;
  int physics_, zone_;
  const std::vector<PatchBatch>& batches_;
  std::vector<Argument> arguments_;
  std::vector<Expression> outputs_; ///< The arguments, then the offsets.
  std::vector<int> checked_;        ///< The arguments that are varying inputs.
  bool on_boundary_;
  int stride_ = 0;

  /// What varies in space but not with the state is computed once for each revision of the model.
  std::vector<Expression> stateless_;
  std::vector<std::vector<double>> stored_; ///< By batch.
  int stored_revision_ = -1;

  std::vector<std::unique_ptr<Code>> codes_;
  Code* code_ = nullptr;
  State state_;
  std::span<const double> variation_;
};

} // namespace thermovem
