// What enters a field's cells through sides: heat for a temperature, force for a velocity.
//
// Where the field is prescribed this comes from the residual, which is far more accurate than a
// gradient. The gradient only helps to share a node's reaction among the sides that meet there.
#pragma once

#include "framework/assembly/physics_terms.hpp"
#include "simulation/measures/snapshot.hpp"
#include "spaces/side_nodes.hpp"

namespace thermovem {

/// Whether the side's cell is in the mask, and the field does not go on into another that is.
bool bounds(const Field& field, Side side, std::span<const char> mask);

class BoundaryFlow {
public:
  /// The sides must bound the mask, which lies in the field's region. The whole team makes every
  /// call with the same ones, and each member works on those of its own cells.
  BoundaryFlow(Equations& equations, PhysicsTerms& terms, int field, std::span<const char> mask,
               std::vector<Side> sides);

  /// A row for each of the sides, a column for each component. With a lever, which must be linear
  /// in the position, they are moments.
  Matrix by_side(Snapshot& snapshot, const Assembler::Lever& lever = {}) const;

  /// Adds the gradient of the sum of all that by_side gives with this lever.
  void add_gradient(Snapshot& snapshot, const Assembler::Lever& lever, Gradient& gradient) const;

private:
  /// Own sides whose flow the case does not give, with the same formulas: the flow beyond the load
  /// as the gradient has it, and then the part of that which only undoes an integration by parts.
  struct Part {
    std::vector<Expression> formulas;
    Sampler sampler;
    SidePoints points;
    std::vector<int> sides;
    std::vector<Matrix> functions; ///< Of each side's nodes, at its points.
  };

  void add_neighbours(const Discretisation& discretisation, std::span<const char> mask);
  /// Calls visit(wanted side, component, degree of freedom, weight) for own shares of reactions.
  /// Sides that meet at a node share its reaction by their sizes.
  void for_each_share(int components, const Assembler::Lever& lever,
                      const std::function<void(int, int, int, double)>& visit) const;

  int field_;
  std::vector<Side> all_wanted_;
  /// Those of held cells: first the wanted ones, and then some that only share a vertex with them.
  std::vector<Side> sides_;
  int wanted_ = 0;
  std::vector<int>
      rows_; ///< Of each of the wanted ones, in all_wanted_; -1 unless its cell is own.
  std::vector<SideNodes> nodes_; ///< Of each side.
  /// Those from which a lever is interpolated on the wanted sides, and where each side's begin.
  std::vector<Location> samples_;
  std::vector<int> first_samples_;
  std::vector<Part> parts_;
  std::vector<double> sizes_;        ///< Of each side that is in a part.
  std::map<int, double> node_sizes_; ///< The sum of those that have each node.
  std::vector<char> near_;           ///< The held cells that touch the wanted sides.
};

} // namespace thermovem
