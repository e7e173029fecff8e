// The space of one field, as assembly and the solvers see it. All that is peculiar to a kind of
// space lies behind this interface, in spaces/.
#pragma once

#include "framework/kernel/dofs/dof_map.hpp"
#include "framework/kernel/dofs/halo.hpp"
#include "framework/kernel/dofs/subspace.hpp"
#include "framework/kernel/mesh/domain.hpp"

#include <thermovem/solid_solution.hpp>

#include <functional>

namespace thermovem {

/// The values of all fields at one time.
struct State {
  std::span<const double> values;
  std::span<const double> rates;  ///< Empty for zero.
  double rate_factor = 0;         ///< d(rate)/d(value).
  bool counts_from_level = false; ///< See multiplier_level.
};

/// The values of formulas or of components, each at some points.
using PointValues = std::vector<std::vector<double>>;
/// The vector whose components are these rows, at one point.
inline Position vector_at(std::span<const std::vector<double>> rows, std::size_t point) {
  return {rows[0][point], rows[1][point], rows.size() > 2 ? rows[2][point] : 0};
}
/// Gives each component's values at points in own cells.
using PointFunction = std::function<PointValues(std::span<const Location>)>;

/// The polynomial coefficients through which forms see a field in a cell. Each component has those
/// of its projected value, and then those of its projected derivative along each axis.
struct ProjectionLayout {
  int components = 1;
  int value_count = 0;
  int gradient_count = 0; ///< 0 if the field is itself a polynomial.
  int axes = 0;
  int element = -1; ///< Its place in Shape::elements; -1 if its coefficients are its moments.
  int trace = -1;   ///< Its place in Rule::traces; -1 if it has no values of its own on facets.

  [[nodiscard]] int per_component() const { return value_count + axes * gradient_count; }
  [[nodiscard]] int size() const { return components * per_component(); }
  [[nodiscard]] int value(int component) const {
    assert(is_index(component, components));
    return component * per_component();
  }
  [[nodiscard]] int gradient(int component, int axis) const {
    assert(is_index(axis, axes));
    return value(component) + value_count + axis * gradient_count;
  }
};

/// In the calls, `values` and `residual` are state vectors of all fields. They have the degrees of
/// freedom of the cells that this process holds. The whole team makes every call that changes one,
/// or measures it.
class Space {
public:
  /// Numbers its degrees of freedom from `first`. The whole team calls it.
  Space(const Topology& topology, const Domain& domain, DofLayout dof_layout, int first,
        ProjectionLayout layout);
  Space(const Space&) = delete;
  Space& operator=(const Space&) = delete;
  virtual ~Space() = default;

  [[nodiscard]] const DofMap& dofs() const { return dofs_; }
  [[nodiscard]] const ProjectionLayout& layout() const { return layout_; }

  /// Of the field's part of a state. Its keys are the places that one process would give them.
  [[nodiscard]] const Halo& halo() const { return halo_; }
  template <class Vector> [[nodiscard]] auto part(Vector&& values) const {
    return std::span(values.data() + dofs_.first(), values.data() + dofs_.end());
  }
  [[nodiscard]] bool owns(int dof) const { return halo_.owns(dof - dofs_.first()); }
  /// The number of the whole team's degrees of freedom; and of those before DofMap::values_end.
  [[nodiscard]] int whole_size() const { return whole_sizes_[1]; }
  [[nodiscard]] int whole_value_count() const { return whole_sizes_[0]; }
  /// Sets the field's ghosts to their owners' values.
  void spread(std::span<double> values) const { halo_.spread(part(values)); }
  /// Has each member add its own terms to the field's entries, also to ghosts.
  void add_up(std::span<double> values, const std::function<void(std::span<double>)>& add) const;
  /// Over the field's entries.
  [[nodiscard]] double product(std::span<const double> a, std::span<const double> b) const {
    return halo_.dot(part(a), part(b));
  }
  /// The lowest and the highest nodal value of one component, or of all; or coefficient, if the
  /// field has no nodes.
  [[nodiscard]] std::array<double, 2> range(std::span<const double> values,
                                            int component = -1) const;

  /// Sets the degrees of freedom from a function.
  virtual void interpolate(const PointFunction& function, std::span<double> values) const = 0;
  /// The number of unknowns that the boundary conditions leave, as the method's papers count them.
  [[nodiscard]] virtual int free_count() const { return whole_size(); }

  /// Evaluates the boundary data, if they may have changed.
  virtual void update_boundary(const State& /*state*/) {}
  /// Makes the field meet its boundary conditions and its constraint, by a change that need not be
  /// smooth.
  virtual void impose(std::span<double> /*values*/) const {}
  /// Removes the round-off by which a solution misses its constraint.
  virtual void polish(std::span<double> /*values*/) const {}
  /// Takes out of a state or a step what no equation decides, such as a free rigid motion.
  virtual void fix_gauge(std::span<double> /*values*/) const {}
  /// The changes that keep the boundary conditions. Unless the field's multiplier is solved for
  /// too, they also keep the constraint, as far as needs_multiplier() says that they can.
  [[nodiscard]] virtual Subspace basis(bool with_multiplier) const = 0;
  /// Whether no basis keeps the whole constraint. The multiplier's own basis then enforces the
  /// rest.
  [[nodiscard]] virtual bool needs_multiplier() const { return false; }
  /// Of a subspace as basis() gave it, for a scalar or in three dimensions.
  [[nodiscard]] virtual CoarseLevel coarse_level(const Subspace& subspace) const = 0;

  /// For a multiplier: adds what cancels the residual of its owner's equation.
  virtual void recover(std::span<const double> /*residual*/, std::span<double> /*values*/) const {}
  /// For a field that follows from its owner: computes what the whole team is needed for.
  virtual void begin_deriving(std::span<double> /*values*/) const {}
  /// Completes it in own cells, without the team.
  virtual void derive(std::span<double> /*values*/) const {}

  // The transposes of those three linear maps, for adjoints. A gradient is that of some number.
  /// Makes a gradient that of the number after the gauge is fixed. For a multiplier, the gauge is
  /// the level that impose() gives it.
  virtual void fix_gauge_transposed(std::span<double> /*gradient*/) const {}
  /// Adds the number's gradient by the residual that recover() is given.
  virtual void recover_transposed(std::span<const double> /*gradient*/,
                                  std::span<double> /*by_residual*/) const {}
  /// Adds to the owner's entries what the field's own stand for, in own cells.
  virtual void derive_transposed(std::span<double> /*gradient*/) const {}

protected:
  void add_ghosts(Side side, std::span<const int> ghosts) { dofs_.add_ghosts(side, ghosts); }

private:
  DofMap dofs_;
  std::array<int, 2> whole_sizes_{};
  Halo halo_;
  ProjectionLayout layout_;
};

} // namespace thermovem
