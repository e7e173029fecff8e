// A continuous field, with values at the nodes of its facets, some of which the boundary
// prescribes.
#pragma once

#include "framework/assembly/sampler.hpp"
#include "spaces/side_nodes.hpp"

namespace thermovem {

class NodalSpace : public FieldSpace {
public:
  NodalSpace(const Discretisation& discretisation, int field, int first);

  /// In two dimensions: the first component at node 0 to degree() of a side, counted in the
  /// direction of its Path.
  [[nodiscard]] int node(Side side, int number) const {
    assert(is_index(number, degree() + 1));
    const std::span<const int> all = dofs().of_cell(side.cell);
    const int place = (side.index * degree() + number) * dofs().components();
    return all[place + dofs().moments() == std::ssize(all) ? 0 : place];
  }
  [[nodiscard]] bool is_fixed(int dof) const { return fixed_[dof - dofs().first()] != 0; }

  [[nodiscard]] int free_count() const override;
  void update_boundary(const State& state) override;
  void impose(std::span<double> values) const override;
  [[nodiscard]] Subspace basis(bool with_multiplier) const override;

  /// The sides of held cells on which the field is fixed, in runs that share a condition, in the
  /// order of their ranks. They settle every node of an own cell, but perhaps not the others.
  [[nodiscard]] const std::vector<std::vector<BoundarySide>>& held_fixed_sides() const {
    return held_fixed_sides_;
  }
  /// The data of a fixed condition at points on those sides. It does not need the team.
  [[nodiscard]] PointValues data(const Condition& condition, const State& state,
                                 std::span<const Location> points) const;
  /// The prescribed degrees of freedom that this process owns, and their values, as of the last
  /// update.
  [[nodiscard]] const std::vector<std::pair<int, double>>& prescribed() const {
    return prescribed_;
  }
  /// A vertex of a polygon, or an edge of a polyhedron, at which the data of two fixed sides
  /// differ.
  struct Jump {
    struct Half {
      Side side;
      std::vector<double> values; ///< Next to each node, component after component.
    };
    std::vector<int> nodes;
    Position place;
    double extent = 0; ///< See SideNodes::Ridge.
    std::array<Half, 2> halves;

    [[nodiscard]] double size() const;
  };
  /// Those between held sides, as of the last update.
  [[nodiscard]] const std::vector<Jump>& jumps() const { return jumps_; }
  /// Whether it falls to this process to count a jump.
  [[nodiscard]] bool owns_jump(const Jump& jump) const {
    return discretisation().domain().owns[jump.halves[0].side.cell] != 0;
  }
  /// Makes a scalar uniform.
  void set_constant(double level, std::span<double> values) const;

protected:
  /// Prescribes all the components of a node, at zero unless the data say otherwise.
  void fix(int node);
  /// May change the nodal values that the data give.
  virtual void adjust_data(const State& /*state*/, std::span<double> /*values*/) {}
  /// The data are evaluated anew when what these expressions name has changed.
  void depend_on(std::span<const Expression> expressions);

private:
  /// Sets the values of the sides' nodes, and adds what their data are next to their ridges.
  void read_data(std::span<const BoundarySide> run, const State& state, std::span<double> values,
                 std::map<int, Jump>& meetings) const;
  void keep_jumps(const std::map<int, Jump>& meetings);

  std::vector<std::vector<BoundarySide>> held_fixed_sides_;
  std::vector<char> fixed_;
  std::vector<Jump> jumps_;
  std::vector<std::pair<int, double>> prescribed_;
  mutable std::map<const Condition*, Sampler> samplers_; ///< Made when all the spaces exist.
  bool depends_on_state_ = false, depends_on_model_ = false;
  int revision_ = -1;
};

/// The space of a field that has nodes.
inline NodalSpace& nodal_space(const Discretisation& discretisation, int field) {
  return dynamic_cast<NodalSpace&>(discretisation.space(field));
}

/// The field's fixed sides, in runs that share a condition, in the order of their ranks.
std::vector<std::span<const BoundarySide>> fixed_sides(const Field& field);

} // namespace thermovem
