// A spanning forest of a velocity's cells, rooted at its open boundaries. Walking it inwards gives
// the mean pressures; walking it outwards balances the flow through every cell.
#pragma once

#include "spaces/constraints.hpp"

namespace thermovem {

/// The flow through an edge, from its left to its right.
double edge_flux(const Discretisation& discretisation, const DofMap& map, int edge,
                 std::span<const double> values);
/// Changes that flow and no other edge's.
void add_edge_flux(const Discretisation& discretisation, const DofMap& map, int edge, double flux,
                   std::span<double> values);

class FluxTree {
public:
  FluxTree(const Discretisation& discretisation, const Constraints& constraints);

  /// A piece is a set of cells joined by edges; it is closed if it has no open boundary, and its
  /// pressure level is then free.
  [[nodiscard]] int closed_piece_count() const { return static_cast<int>(closed_roots_.size()); }
  /// -1 for a cell of an open piece.
  [[nodiscard]] int closed_piece_of(int cell) const { return piece_[cell]; }
  [[nodiscard]] const std::vector<int>& closed_roots() const { return closed_roots_; }

  /// Makes the velocity divergence-free, without changing the flow through walls and inlets.
  void remove_divergence(std::span<double> values) const;
  /// Adds the pressure that cancels the momentum residual.
  void correct_pressure(std::span<const double> residual, std::span<double> values) const;
  /// Gives the pressure a zero mean in each closed piece.
  void level_pressure(std::span<double> values) const;
  /// The square of the divergence's L2 norm, from the degrees of freedom.
  [[nodiscard]] double divergence_squared(std::span<const double> values) const;

private:
  /// A cell, and the edge that leads towards its root.
  struct Link {
    int cell, edge;
  };

  void grow(std::vector<Link> seeds, int piece, std::vector<char>& reached);
  [[nodiscard]] std::vector<double> outflows(std::span<const double> values) const;
  [[nodiscard]] int first_divergence_moment(int cell) const;

  const Discretisation& discretisation_;
  const DofMap &velocity_, &pressure_;
  std::vector<Link> links_; ///< Parents first. The root of a closed piece has edge -1.
  std::vector<int> piece_, closed_roots_;
};

} // namespace thermovem
