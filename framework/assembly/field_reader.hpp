// Fills the leaves of a program with positions and with fields at the points of a rule.
#pragma once

#include "framework/assembly/discretisation.hpp"
#include "framework/formula/program.hpp"

namespace thermovem {

/// A rule placed on a cell.
struct Patch {
  int cell;
  const Rule* rule;
};

/// Where a field's value or derivative comes from: some of the cell's coefficients for that field,
/// and a table of the functions that they multiply.
class Slot {
public:
  Slot(const Discretisation& discretisation, Variable variable);

  [[nodiscard]] int field() const { return field_; }
  [[nodiscard]] int first() const { return first_; }
  [[nodiscard]] int count(const Rule& rule) const {
    return on_trace(rule) ? rule.trace.by_function.rows : count_;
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
  [[nodiscard]] bool on_trace(const Rule& rule) const { return continuous_ && rule.side >= 0; }
  [[nodiscard]] const Tabulation& table(const Rule& rule) const {
    if (slope_ >= 0) {
      return rule.slopes[slope_];
    }
    return on_trace(rule) ? rule.trace : rule.basis;
  }

  int field_, first_ = 0, count_;
  int slope_ = -1;
  bool continuous_ = false;
};

/// The element of a field that has nodes.
inline const Element& element_of(const Shape& shape, const DofMap& map) {
  return map.components() == 1 ? shape.scalar : shape.velocity;
}

/// The coefficients that one component has in Element::projections.
constexpr int coefficients_per_component(int order) {
  return polynomial_count(order) + dimension * polynomial_count(order - 1);
}

/// On a side, a field's nodal values there stand in for the coefficients of its projected value.
/// Calls visit(coefficient, degree of freedom) for each.
template <class Visit>
void for_each_trace_value(const Shape& shape, int side, int order, int components, Visit visit) {
  for (int node = 0; node <= order; ++node) {
    const int local = (side * order + node) % (shape.sides() * order);
    for (int component = 0; component < components; ++component) {
      visit(component * coefficients_per_component(order) + node, local * components + component);
    }
  }
}

/// Copies a cell's entries of a global vector.
inline const double* gather(std::span<const double> from, std::span<const int> dofs, Matrix& to) {
  to.resize(1, static_cast<int>(dofs.size()));
  for (std::size_t i = 0; i < dofs.size(); ++i) {
    to.data[i] = from[dofs[i]];
  }
  return to.data;
}

/// It has scratch space, so each thread needs its own.
class FieldReader {
public:
  FieldReader(const Discretisation& discretisation, std::span<const Program::Leaf> leaves);

  [[nodiscard]] bool reads_fields() const { return !sources_.empty(); }

  /// Writes the patch's points into the rows from column `first`.
  void read(const Patch& patch, const State& state, std::span<const double> variation,
            Program::Registers rows, int first);

private:
  enum class Vector { values, rates, variation };
  /// The leaves that come from one field of one vector, which is projected once for them all.
  struct Source {
    int field;
    Vector vector;
    std::vector<std::pair<Slot, int>> slots;
  };

  void read_geometry(const Patch& patch, Variable variable, double* row) const;
  const double* project(const Patch& patch, const DofMap& map, std::span<const double> vector);

  const Discretisation* discretisation_;
  std::vector<Source> sources_;
  std::vector<Program::Leaf> geometry_;
  Matrix dofs_, coefficients_;
};

} // namespace thermovem
