// Fills the leaves of a program with positions and with fields at the points of a rule.
#pragma once

#include "framework/assembly/local_state.hpp"
#include "framework/dense/matrix_vector.hpp"
#include "framework/formula/program.hpp"

#include <algorithm>

namespace thermovem {

/// A rule placed on a cell.
struct Patch {
  int cell;
  const Rule* rule;
};

/// Where a field's value or derivative comes from: some of the cell's coefficients for that field,
/// and a table of the functions that they multiply.
///
/// The coefficients are those of the space's ProjectionLayout. On facets the nodal values there
/// follow, component by component, and give the field's value in place of its projection. Last
/// come those on the far side of a contact.
class Slot {
public:
  Slot(const Discretisation& discretisation, Variable variable);

  [[nodiscard]] int field() const { return field_; }
  [[nodiscard]] bool on_trace(const Rule& rule) const { return trace_ >= 0 && rule.on_facets(); }
  [[nodiscard]] int first(const Rule& rule) const {
    return on_trace(rule) ? projected_count_ + (is_beyond_ ? 1 : component_) * count(rule) : first_;
  }
  [[nodiscard]] int count(const Rule& rule) const {
    return on_trace(rule) ? table(rule).by_function.rows : count_;
  }
  [[nodiscard]] bool has_trace() const { return trace_ >= 0; }
  /// Whether both have the same functions, on any rule.
  [[nodiscard]] bool shares_table(const Slot& other) const {
    return count_ == other.count_ && axis_ == other.axis_ && trace_ == other.trace_;
  }
  /// A row for each function.
  [[nodiscard]] View by_function(const Rule& rule) const {
    return table(rule).by_function.row_range(0, count(rule));
  }
  /// A row for each point.
  [[nodiscard]] View by_point(const Rule& rule) const {
    return table(rule).by_point.column_range(0, count(rule));
  }

private:
  [[nodiscard]] const Tabulation& table(const Rule& rule) const {
    if (on_trace(rule)) {
      return (*rule.traces)[trace_].table;
    }
    return axis_ >= 0 ? rule.derivatives[axis_] : rule.basis;
  }

  int field_, component_, projected_count_, first_ = 0, count_ = 0;
  bool is_beyond_;
  int axis_ = -1; ///< Along which the polynomials are differentiated.
  int trace_ = -1;
};

/// The number of a field's coefficients on a patch with this rule.
inline int coefficient_count(const ProjectionLayout& layout, const Rule& rule) {
  if (layout.trace < 0 || !rule.on_facets()) {
    return layout.size();
  }
  const int blocks = std::max(layout.components, 2); // Only a scalar may have a contact.
  return layout.size() + blocks * (*rule.traces)[layout.trace].table.by_function.rows;
}

/// Calls visit(coefficient, the cell's degree of freedom) for each nodal value on the rule's
/// facets.
template <class Visit>
void for_each_trace_value(const ProjectionLayout& layout, const Rule& rule, Visit visit) {
  int coefficient = layout.size();
  for (int component = 0; rule.on_facets() && component < layout.components; ++component) {
    for (const int node : (*rule.traces)[layout.trace].nodes) {
      visit(coefficient++, node * layout.components + component);
    }
  }
}

/// The same for the values beyond a contact, with their places in DofMap::with_ghosts.
template <class Visit>
void for_each_ghost_value(const Space& space, const Patch& patch, Visit visit) {
  const int first =
      patch.rule->side < 0 ? -1 : space.dofs().first_ghost({patch.cell, patch.rule->side});
  const int count =
      first < 0 ? 0 : (*patch.rule->traces)[space.layout().trace].table.by_function.rows;
  for (int node = 0; node < count; ++node) {
    visit(space.layout().size() + count + node, first + node);
  }
}

/// It has scratch space, so each thread needs its own.
class FieldReader {
public:
  FieldReader(const Discretisation& discretisation, std::span<const Program::Leaf> leaves);

  [[nodiscard]] bool reads_fields() const { return !sources_.empty(); }

  /// Writes the patch's points into the rows from column `first`.
  void read(const Patch& patch, LocalState& state, Program::Registers rows, int first);

private:
  struct Target {
    Slot slot;
    LocalState::Vector vector;
    int row;
  };
  /// The leaves that come from one field.
  struct Source {
    int field;
    LocalState::Vectors vectors = 0;
    bool has_only_traces = true;               ///< Then facets need no projection.
    std::vector<std::vector<Target>> by_table; ///< Those of one table take one product.
  };

  void read_geometry(const Patch& patch, Variable variable, double* row) const;
  View coefficients_of(const Source& source, const Patch& patch, LocalState& state,
                       LocalState::Vectors vectors) const;

  const Discretisation* discretisation_;
  std::vector<Source> sources_;
  std::vector<Program::Leaf> geometry_;
  std::vector<Combination> combinations_;
};

} // namespace thermovem
