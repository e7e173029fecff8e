// From a form's values at the points of one patch to the cell's residual and Jacobian: integrate
// against the polynomials, apply the projections once, and add the stabilisation and the
// multiplier.
#pragma once

#include "framework/assembly/form.hpp"
#include "framework/assembly/stabilisation.hpp"

namespace thermovem {

/// The unknowns of a linear system that live on one cell.
struct CellSpace {
  struct Part {
    int field;
    int first;    ///< Its first unknown in the cell's matrix.
    Matrix basis; ///< A row for each of DofMap::with_ghosts, a column for each unknown.
  };
  std::vector<Part> parts;
  int size = 0;
};

/// It has scratch space, so each thread needs its own. In the calls, `results` are the patch's
/// columns of Form::evaluate.
class alignas(128) CellTerms {
public:
  explicit CellTerms(const Discretisation& discretisation);

  /// Adds the residual or, if there is a variation, its derivative in that direction.
  void add_vector(const Physics& physics, const Patch& patch, const View& results,
                  const State& state, LocalState& local, std::span<double> vector);

  /// The same for a patch on the cell's rim, which has the fields' mean rows only.
  void add_rim_vector(const Physics& physics, const Patch& patch, View results, bool of_variation,
                      std::span<double> vector) const;

  /// Must come before add_matrix, once for each cell.
  void project(int cell, const CellSpace& space);
  void add_matrix(const Form& form, const Patch& patch, View results, const State& state,
                  const CellSpace& space, MutableView matrix);

private:
  struct Scales {
    double stabilisation, mass;
  };
  struct TestSlot {
    Slot slot;
    int row;
  };

  /// On facets, only the test function's values count.
  [[nodiscard]] std::span<const TestSlot> test_slots(int field, const Rule& rule) const {
    return std::span(test_slots_[field])
        .first(rule.on_facets() ? discretisation_.field(field).components
                                : test_slots_[field].size());
  }

  [[nodiscard]] Scales scales(const Patch& patch, int field, const View& results) const;
  /// Sets moments_ to the integrals of the terms against the field's polynomials or traces.
  void integrate(int field, const Rule& rule, const View& terms);
  /// Sets local_, and adds to moments_, as Stabiliser::split does for the sum of the local vectors
  /// times these factors.
  void stabilise(int field, int cell, LocalState& local,
                 const std::array<double, LocalState::vector_count>& factors);
  /// Sets the rows of projected_ that are the nodal values on the patch's facets.
  void project_traces(const Patch& patch, const CellSpace& space);
  /// Sets moments_ to the derivative, by each unknown, of the sum of one row of the results.
  /// Returns false if that is zero.
  bool differentiate_sum(const Form& form, const Patch& patch, View results, int row,
                         const CellSpace& space);
  /// Sets moments_ to the derivatives of the field's terms, with a row for each coefficient of its
  /// test function and a column for each unknown.
  void integrate_derivatives(const Form& form, const Patch& patch, View results,
                             const CellSpace& space, int field);
  /// Adds to `rows` and to moments_; see Stabiliser::split_matrix.
  void split_stabilisation(const Patch& patch, View results, const State& state,
                           const CellSpace& space, std::size_t test, MutableView rows);
  /// Adds moments_ to `rows`, through the projections of the test functions.
  void apply_tests(const CellSpace& space, std::size_t test, MutableView rows) const;
  void add_scale_derivatives(const Form& form, const Patch& patch, View results, const State& state,
                             const CellSpace& space, std::size_t test, MutableView rows);
  void add_constraint_matrix(const Patch& patch, const CellSpace& space, std::size_t test,
                             MutableView matrix);

  const Discretisation& discretisation_;
  std::vector<std::vector<TestSlot>> test_slots_; ///< By field: the values, then the gradients.
  std::vector<Matrix> projected_; ///< For each part: the coefficients of each of its unknowns.
  Stabiliser stabiliser_;
  Matrix moments_, dofs_, local_, weighted_, block_;
  std::vector<Combination> combinations_;
  /// For each part and each row of moments_: whether it has entries in the part's columns.
  std::vector<char> is_used_;
};

} // namespace thermovem
