// A read-only view of a simulation's present state and of what is known about it.
#pragma once

#include <thermovem/team.hpp>

#include <cstdint>
#include <optional>
#include <utility>

namespace thermovem {

/// Named things in the order of the case file.
template <class T> using Named = std::vector<std::pair<std::string, T>>;

struct Iteration {
  std::string stage;     ///< "order 2, Ra = 1e+05", or empty.
  std::string method;    ///< "newton", "sweep", ...
  int number = 0;        ///< From 1, within its stage.
  Named<double> updates; ///< The relative change of each field.
};

struct TimeStep {
  int number = 0; ///< 0 for the initial state.
  double time = 0, step = 0, start = 0, end = 0;
  int iterations = 0;
  bool output_due = false, checkpoint_due = false;
};

/// What summary.json holds. In a time-dependent run it describes the latest step.
struct Summary {
  bool converged = false;
  std::string failure; ///< Why not.
  int iterations = 0;  ///< Steady: the most that a group of physics took at the final order and
                       ///< parameters. In time: over all steps.
  int total_iterations = 0, factorisations = 0;
  std::optional<TimeStep> time;
  Named<std::int64_t> unknowns;
  double divergence = 0;
  Named<std::array<double, 2>> ranges;
  Named<Named<double>> errors;           ///< By field: "h1", "l2".
  Named<std::vector<double>> quantities; ///< One number, or a vector's components.
  Named<Named<double>> balances;         ///< By field: the terms, then "imbalance".
  Named<double> seconds;                 ///< By phase.
  std::vector<Iteration> history;        ///< Of a steady run, or of the latest step.
};

struct CellPoint {
  int cell = 0;
  /// The cell's side on which it lies, or -1. On a side, fields take their continuous edge values
  /// and formulas may name the cell's outward normal, `n_x` and `n_y`.
  int side = -1;
  Point position;
};

/// Something worth showing: a field, a law, a varying coefficient or a published name.
struct OutputField {
  std::string name;
  std::vector<std::string> formulas; ///< One for each component.
};

struct PluginUse {
  std::string name, file;
};

/// A reason to doubt the result of a run that has converged.
struct Warning {
  std::string kind; ///< "out_of_bounds", "unresolved", "unstable", "gap", "corner" or "model".
  std::string text; ///< What was seen, and what to change.
};

class THERMOVEM_API Solution {
public:
  virtual ~Solution() = default;

  [[nodiscard]] virtual const Mesh& mesh() const = 0;
  [[nodiscard]] virtual int order() const = 0;
  [[nodiscard]] virtual const Summary& summary() const = 0;
  [[nodiscard]] virtual const Team& team() const = 0;
  /// The cells that this member of the team can evaluate.
  [[nodiscard]] virtual std::span<const int> own_cells() const = 0;
  /// Every cell that touches the position; none if it lies outside the mesh.
  [[nodiscard]] virtual std::vector<CellPoint> locate(Point position) const = 0;

  [[nodiscard]] virtual std::vector<OutputField> fields() const = 0;
  /// result[f][i] is formula f at point i. Points must lie in own cells; those of one cell should
  /// be adjacent. A field is zero outside its region. Ranges of laws are not enforced: a value
  /// that does not exist is NaN.
  [[nodiscard]] virtual std::vector<std::vector<double>>
  evaluate(std::span<const std::string> formulas, std::span<const CellPoint> points) const = 0;

  [[nodiscard]] virtual std::string title() const = 0;         ///< The case file's stem.
  [[nodiscard]] virtual std::string resolved_case() const = 0; ///< TOML, with --set and defaults.
  [[nodiscard]] virtual std::string graph() const = 0;         ///< DOT.
  /// The coupling graph's edges: provider, name, user.
  [[nodiscard]] virtual std::vector<std::array<std::string, 3>> wires() const = 0;
  [[nodiscard]] virtual std::vector<PluginUse> plugins() const = 0;
  /// The contents of a state file. Every member of the team gets the same bytes.
  [[nodiscard]] virtual std::string state() const = 0;
  /// The same on every member of the team.
  [[nodiscard]] virtual std::vector<Warning> warnings() const { return {}; }
  /// What is known of a steady state's stability: "growth_rate" and "frequency" of its leading
  /// mode, and "growth_rate_at_rest" if the run has left an unstable state of rest.
  [[nodiscard]] virtual Named<double> stability() const { return {}; }
  /// The names of those fields() that hold only the round-off of a fluid at rest. The whole team
  /// calls it.
  [[nodiscard]] virtual std::vector<std::string> fields_at_rest() const { return {}; }
  /// If an edge of mesh() is curved: its point at the fraction s of the way from its first vertex.
  [[nodiscard]] virtual std::optional<Point> on_curve(int /*edge*/, double /*s*/) const {
    return std::nullopt;
  }
};

} // namespace thermovem
