// The discrete equations of a model at one order, and their present state.
#pragma once

#include "framework/assembly/assembler.hpp"
#include "solvers/boundary_values.hpp"
#include "solvers/monitor.hpp"
#include "spaces/virtual_elements.hpp"

#include <thermovem/coupling.hpp>
#include <thermovem/linear_solver.hpp>

namespace thermovem {

/// What the equations of all orders in one run share.
struct Setup {
  const Domain& domain;
  Model& model;
  Monitor& monitor;
  const Coupling& coupling;
  const LinearSolver& linear_solver;
  bool saddle_point = false;                    ///< Even where a divergence-free basis exists.
  std::vector<int> sweep_order;                 ///< Of all physics.
  std::vector<std::vector<Expression>> offsets; ///< See Assembler.
};

class Equations {
public:
  Equations(const Setup& setup, int order);

  [[nodiscard]] const Setup& setup() const { return setup_; }
  [[nodiscard]] const Discretisation& discretisation() const { return discretisation_; }
  [[nodiscard]] Assembler& assembler() { return assembler_; }
  /// Of a scalar or a velocity.
  [[nodiscard]] BoundaryValues& boundary(int field) { return boundaries_.at(field); }

  std::vector<double> values;

  /// From now on du/dt = factor (u - origin). A factor of zero is the steady problem.
  void set_time_derivative(double factor, std::vector<double> origin);
  /// Adds factor (u - origin) to du/dt, until it is called with a factor of zero.
  void set_pseudo_time(double factor, std::span<const double> origin);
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
  VirtualElements spaces_;
  Discretisation discretisation_;
  Assembler assembler_;
  std::map<int, BoundaryValues> boundaries_;
  Rate time_, pseudo_time_;
  std::vector<double> rates_;
};

/// A formula for each component of a field, or of a derivative of it.
std::vector<Expression> components_of(Model& model, int field,
                                      Derivative derivative = Derivative::value);
/// The scalar and velocity fields of some physics.
std::vector<int> fields_of(const Model& model, std::span<const int> physics);
/// Whether an input or a boundary value of these physics names one of these fields.
bool inputs_name(Model& model, std::span<const int> physics, std::span<const int> fields);

} // namespace thermovem
