// A nonlinear iteration for a group of physics that depend on each other: `solver.coupling`.
#pragma once

#include <thermovem/plugin.hpp>

#include <span>

namespace thermovem {

/// Which linear problem gives a correction.
struct Linearisation {
  static constexpr int all = -1;

  int physics = all;          ///< One member of the group, in sweep order, or all at once.
  bool through_inputs = true; ///< Newton's derivatives; false freezes the inputs.
  double pseudo_rate = 0;     ///< One over a pseudo-time step.
};

class THERMOVEM_API CoupledSystem {
public:
  virtual ~CoupledSystem() = default;

  [[nodiscard]] virtual int physics_count() const = 0;
  /// Whether the state is already near the solution: a time step, a restart or a continuation.
  [[nodiscard]] virtual bool starts_close() const = 0;
  [[nodiscard]] virtual double tolerance() const = 0;
  /// All degrees of freedom. Corrections have the same length.
  [[nodiscard]] virtual std::span<double> state() = 0;

  /// The step that solves the problem linearised at the state and meets its boundary conditions.
  /// Throws OutOfRange if the state is not valid, and NotConverged if the problem is singular.
  virtual void correction(const Linearisation& how, std::span<double> step) = 0;
  /// After the state has moved: about how much of the last correction's problem is left, from 0 if
  /// it is solved to 1 if nothing was gained. Infinite if the state is not valid.
  [[nodiscard]] virtual double contraction() = 0;

  /// The largest change that the step makes to a field, relative to that field's variation.
  [[nodiscard]] virtual double size(std::span<const double> step) const = 0;
  /// An inner product that weighs the fields alike.
  [[nodiscard]] virtual double dot(std::span<const double> a, std::span<const double> b) const = 0;
  /// One over the time in which the state would change markedly: a first pseudo_rate. Zero if
  /// no equation has a time derivative.
  [[nodiscard]] virtual double natural_rate() = 0;

  /// Counts and logs an iteration whose full correction was `step`, and returns whether that is
  /// within the tolerance. Throws NotConverged when the iterations are used up.
  virtual bool finish_iteration(std::string_view method, std::span<const double> step) = 0;
};

class THERMOVEM_API Coupling : public Component {
public:
  /// Leaves the solution in the state, or throws NotConverged.
  virtual void solve(CoupledSystem& system) const = 0;
};

} // namespace thermovem

/// Exports a class derived from Coupling. Its settings are the table `solver.NAME`.
#define THERMOVEM_COUPLING(TYPE) THERMOVEM_PLUGIN(coupling, TYPE)
