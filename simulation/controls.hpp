// The tables of a case that say how to solve it: [discretisation], [solver] and [time].
#pragma once

#include "solvers/steady.hpp"
#include "solvers/time_stepper.hpp"

namespace thermovem {

/// Refuses a table that a case cannot have.
void check_tables(const Value& case_table);

/// Checks a table of the case and puts it back with its defaults. Formulas stay as written.
Settings read_table(Value& parent, const std::string& name, const Declaration& declaration,
                    Scope& scope);

/// The coupling and the linear solver. They come first, because the latter brings the team.
struct Solvers {
  /// Writes the defaults into the case.
  Solvers(Value& case_table, Scope& scope, Loader& loader);
  /// Settles what depends on the dimension, once the mesh is known.
  void fit_to_mesh(int dimension);

  Settings settings;
  std::unique_ptr<Coupling> coupling;
  std::unique_ptr<LinearSolver> linear;
  LinearMethod method = LinearMethod::automatic;
};

struct Controls {
  /// The model must be connected. Writes the defaults into the case.
  Controls(Value& case_table, Model& model, const Settings& solver);

  int order;
  bool saddle_point;
  std::vector<int> sweep_order;
  SteadyPlan steady;
  std::optional<bool> stability; ///< As the case has it.
  std::optional<TimePlan> time;
};

} // namespace thermovem
