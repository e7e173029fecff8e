// The discrete equations of a model at one order, and their present state.
#pragma once

#include "framework/assembly/assembler.hpp"
#include "solvers/linear/cell_tree.hpp"
#include "solvers/method_choice.hpp"
#include "solvers/monitor.hpp"
#include "spaces/virtual_elements.hpp"

#include <thermovem/coupling.hpp>
#include <thermovem/linear_solver.hpp>

namespace thermovem {

/// What the equations of all orders in one run share.
struct Setup {
  const Domain& domain;
  const CellTree& tree; ///< Its leaves are the domain's order of cells.
  Model& model;
  Monitor& monitor;
  const Coupling& coupling;
  const LinearSolver& linear_solver;
  bool saddle_point = false;                  ///< Even where a divergence-free basis exists.
  std::vector<int> sweep_order;               ///< Of all physics.
  std::vector<std::vector<ExtraTerm>> extras; ///< See Assembler.
  LinearMethod linear_method = LinearMethod::automatic;
};

class Equations {
public:
  Equations(const Setup& setup, int order);

  [[nodiscard]] const Setup& setup() const { return setup_; }
  [[nodiscard]] const Discretisation& discretisation() const { return discretisation_; }
  [[nodiscard]] Assembler& assembler() { return assembler_; }

  std::vector<double> values; ///< Those of the cells that this process holds.

  /// Whether the values are just these, on the whole team.
  [[nodiscard]] bool is_at(const std::vector<double>& other) const;

  /// From now on du/dt = factor (u - origin). A factor of zero is the steady problem.
  void set_time_derivative(double factor, std::vector<double> origin);
  /// Adds factor (u - its present values) to du/dt, until it is called with a factor of zero.
  void set_pseudo_time(double factor);
  /// Brings the fields that remember an amount up to date. That changes no residual, but it must
  /// come before the values serve as an origin.
  void update_memories();
  /// Until it is set back to zero, the remembered amounts count as smaller by this share.
  double memory_error = 0;
  /// The values with their rates. It is valid until they change.
  State state();

  /// Makes the field meet its boundary conditions in `target`.
  void impose(int field, std::span<double> target);

private:
  struct Rate {
    double factor = 0;
    std::vector<double> origin;
  };

  const Setup& setup_;
  VirtualElements method_;
  Discretisation discretisation_;
  Assembler assembler_;
  Rate time_, pseudo_time_;
  std::vector<double> rates_;
};

} // namespace thermovem
