// Residuals, their directional derivatives and cell Jacobians of any set of physics, on threads.
// Vectors have an entry for every degree of freedom that is held, constrained or not.
#pragma once

#include "framework/assembly/cell_terms.hpp"

#include <deque>

namespace thermovem {

class Assembler {
public:
  /// `extras` has terms for each physics.
  Assembler(const Discretisation& discretisation, std::vector<std::vector<ExtraTerm>> extras);

  [[nodiscard]] const Discretisation& discretisation() const { return discretisation_; }

  /// Entries on fixed boundaries lack the boundary's terms.
  void residual(std::span<const int> physics, const State& state, std::span<double> result);
  /// The whole residual of some cells: at constrained nodes, the reactions.
  void reactions(int physics, const State& state, std::span<const char> cells,
                 std::span<double> result);
  /// The integral of a field's load over each of the sides: a row for each, and a column for each
  /// component. It is zero on those that are not on the boundary of its physics. `lever`, if given,
  /// weights each component at each position.
  using Lever = std::function<double(Position, int component)>;
  Matrix loads(int field, const State& state, std::span<const Side> sides, const Lever& lever = {});
  /// The integral of an expression over a field's region, as its equation would take it.
  double integral(int field, Expression integrand, const State& state);
  /// The Jacobian times a vector, without forming the matrix.
  void derivative(std::span<const int> physics, const Trial& trial, const State& state,
                  std::span<const double> variation, std::span<double> result);

  /// The transpose of the Jacobian by the whole state, times a vector. The multipliers' entries of
  /// `test` go with their constraints. If `cells` is not empty, it is that of their reactions.
  void transposed_derivative(std::span<const int> physics, const State& state,
                             std::span<const double> test, std::span<const char> cells,
                             std::span<double> result);
  /// Adds own cells' part of the gradient of the sum of all loads().
  void add_loads_gradient(int field, const State& state, std::span<const Side> sides,
                          const Lever& lever, std::span<double> gradient);

  /// Receives cell matrices. Cells that share a vertex are never given to two threads at once.
  class Receiver {
  public:
    virtual ~Receiver() = default;
    virtual const CellSpace& space(int cell, int thread) = 0;
    /// In the space that the thread asked for last.
    virtual void receive(int cell, View matrix, int thread) = 0;
  };
  void jacobian(std::span<const int> physics, const Trial& trial, const State& state,
                Receiver& receiver);

private:
  /// A part of a physics' boundary, in one zone.
  struct Boundary {
    std::deque<Rule> rules;
    std::vector<PatchBatch> batches;
    std::optional<Form> form;
  };
  struct Forms {
    std::vector<std::optional<Form>> by_zone, rim_by_zone;
    /// Made when first needed: those on which all is fixed serve only for reactions.
    std::array<std::optional<std::deque<Boundary>>, 2> boundaries;
  };
  struct Pass {
    std::span<const int> physics;
    Form::Mode mode;
    const Trial& trial;
    const State& state;
    std::span<const double> variation;
    std::span<const char> cells; ///< If not empty: only these, and fixed boundaries too.
  };
  using PatchVisitor = std::function<void(const Form&, const Patch&, View results)>;

  std::deque<Boundary>& boundaries(int physics, bool fixed);
  void for_each_boundary_patch(const Pass& pass, const PatchVisitor& visit);
  void prepare_cells(const Pass& pass);
  /// Clears the result, has each patch add to it on some thread, and adds in the ghosts.
  void
  assemble_patches(const Pass& pass, std::span<double> result,
                   const std::function<void(const Form&, const Patch&, View, int thread)>& add);
  void assemble_vector(const Pass& pass, std::span<double> result);

  const Discretisation& discretisation_;
  CellBatches batches_;
  std::vector<PatchBatch> rims_; ///< The same cells, if any physics has terms round them.
  std::vector<Forms> forms_;
  // By thread.
  std::vector<CellTerms> terms_;
  std::vector<LocalState> locals_;
};

} // namespace thermovem
