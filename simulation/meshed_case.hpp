// A case on one mesh at one order, with its present state. The members stand in the order of a run:
// mesh, components, graph, spaces, solve, quantities. An adaptive run makes one for each round.
#pragma once

#include "simulation/controls.hpp"
#include "simulation/measures/exact.hpp"
#include "simulation/measures/quantities.hpp"
#include "simulation/state/state_file.hpp"

#include <cstdint>

namespace thermovem {

/// What the meshes of one run share.
struct RunContext {
  RunContext(Value case_table, Options options_given);

  const Value case_as_read;
  Value resolved_case; ///< With the defaults.
  Options options;
  Monitor monitor;
  Loader loader;
  Scope parameters; ///< For the solvers' settings.
  Solvers solvers;
};

class MeshedCase {
public:
  /// On the mesh of the table [mesh]. It writes the defaults into the context's case.
  explicit MeshedCase(RunContext& context);
  /// The same case with another table [mesh], whose notices and warnings are not passed on.
  MeshedCase(const MeshedCase& other, Value mesh_table);
  /// The same case on a mesh that has the same names.
  MeshedCase(const MeshedCase& other, AnyMesh mesh, int order);
  /// The same with another table [parameters], whose names `redefine` may then give new meanings.
  MeshedCase(const MeshedCase& other, AnyMesh mesh, int order, Value parameters,
             const std::function<void(Scope&)>& redefine);
  MeshedCase(const MeshedCase&) = delete;
  MeshedCase& operator=(const MeshedCase&) = delete;

  void start_from(const StoredState& state);
  [[nodiscard]] StoredState stored_state() const;
  /// Whether the state is more than the first guess.
  [[nodiscard]] bool has_solution() const { return has_solution_; }

  void find_steady_state();
  /// The observer is shown `solution` at each step.
  void follow_in_time(const Solution& solution);
  /// Puts the measures of the present state into the summary.
  void measure();
  /// Warns of reasons to doubt what was measured. Looking for data that are too fine for the
  /// quadrature may cost more than a solve.
  void check(bool with_data);
  /// Makes the summary and the warnings those of the solution, whatever was solved since.
  void report();

  [[nodiscard]] const Value& case_table() const { return context_.resolved_case; }
  [[nodiscard]] Monitor& monitor() const { return context_.monitor; }
  [[nodiscard]] const Team& team() const { return context_.solvers.linear->team(); }
  [[nodiscard]] const AnyMesh& mesh() const { return mesh_; }
  /// What the mesh was made from; empty if it was given.
  [[nodiscard]] const Value& mesh_table() const { return mesh_table_; }
  [[nodiscard]] int order() const { return controls_.order; }
  [[nodiscard]] Model& model() const { return model_; }
  [[nodiscard]] Controls& controls() { return controls_; }
  [[nodiscard]] PhysicsTerms& terms() const { return terms_; }
  [[nodiscard]] Problem& problem() const { return *problem_; }
  [[nodiscard]] const Quantities& quantities() const { return *quantities_; }
  [[nodiscard]] const std::vector<ReportedFlow>& flows() const { return flows_; }
  [[nodiscard]] const Named<double>& stability() const { return stability_; }
  /// Of all physics together.
  [[nodiscard]] std::int64_t unknowns() const;
  [[nodiscard]] Instruments instruments();
  [[nodiscard]] const AnyLocator& locator() const;
  [[nodiscard]] Snapshot& snapshot() const;
  /// Lets each member of a team evaluate the present state without the others, as writers do. The
  /// whole team calls it.
  void prepare_for_readers() const;
  /// Must follow any change of the state from outside.
  void forget_snapshot() { snapshot_.reset(); }

private:
  AnyMesh read_mesh(Value& case_table, const std::function<void(const std::string&)>& notice);
  AnyMesh read_own_mesh();
  AnyMesh adopt_mesh(const MeshedCase& other, AnyMesh mesh);
  Controls connect(Value& case_table, const std::function<void(const std::string&)>& notice);
  Controls connect_other_mesh();
  void discretise();

  RunContext& context_;
  mutable Model model_; ///< Evaluating a formula adds it to the graph.
  Value mesh_table_;
  AnyMesh mesh_;
  Controls controls_;
  FieldFormulas initial_;
  ExactSolution exact_;
  mutable PhysicsTerms terms_;
  std::optional<CellTree> tree_;
  std::optional<Domain> domain_;
  std::optional<Setup> setup_;
  std::unique_ptr<Problem> problem_;
  std::vector<ReportedFlow> flows_;
  std::optional<Quantities> quantities_;

  Clock clock_;
  bool has_solution_ = false;
  // Of the last steady solve.
  int iterations_ = 0;
  std::vector<Iteration> history_;
  std::vector<Warning> warnings_;
  Named<double> stability_;
  mutable std::optional<AnyLocator> locator_;
  mutable std::optional<Snapshot> snapshot_;
};

} // namespace thermovem
