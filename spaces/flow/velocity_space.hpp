// The space of a divergence-free velocity, with its walls, inlets and openings.
#pragma once

#include "spaces/flow/facet_flux.hpp"
#include "spaces/flow/flux_tree.hpp"
#include "spaces/flow/rigid_motion.hpp"
#include "spaces/solid/face_basis.hpp"

namespace thermovem {

class VelocitySpace final : public NodalSpace {
public:
  VelocitySpace(const Discretisation& discretisation, int field, int first);

  [[nodiscard]] const FacetFlux& flux() const { return flux_; }
  [[nodiscard]] const FluxTree& tree() const { return tree_; }
  /// They must be added before the first basis is asked for.
  [[nodiscard]] FreeMotions& free_motions() { return free_motions_; }
  [[nodiscard]] const FreeMotions& free_motions() const { return free_motions_; }
  /// See FieldSpace::held_facets.
  [[nodiscard]] const std::vector<int>& facets() const { return facets_; }
  /// Natural inside the region.
  [[nodiscard]] Condition::Kind condition_on(int facet) const { return conditions_[facet]; }
  /// The orthonormal directions in which a node may move along a wall, or along a crease.
  using Slide = std::vector<Position>;
  /// Null if the node does not slide.
  [[nodiscard]] const Slide* slide_of(int node) const;
  /// Empty in two dimensions, where EdgeBasis does their work.
  [[nodiscard]] const std::vector<FaceTie>& ties() const { return ties_; }
  [[nodiscard]] int first_divergence_moment(int cell) const {
    return dofs().first_moment(cell) + rotational_count_;
  }
  /// The square of the divergence's L2 norm, from the degrees of freedom.
  [[nodiscard]] double divergence_squared(std::span<const double> values) const;

  [[nodiscard]] int free_count() const override;
  void impose(std::span<double> values) const override;
  /// Removes the divergence, without changing the flow through walls and inlets.
  void polish(std::span<double> values) const override;
  void fix_gauge(std::span<double> values) const override { free_motions_.remove(*this, values); }
  void fix_gauge_transposed(std::span<double> gradient) const override {
    free_motions_.remove_transposed(*this, gradient);
  }
  [[nodiscard]] Subspace basis(bool with_multiplier) const override;
  /// On polyhedra a divergence-free basis would save too few unknowns to be worth its cost.
  [[nodiscard]] bool needs_multiplier() const override { return geometry().dimension() == 3; }

private:
  void find_sliding_nodes();
  /// Of each own cell, in the order of the tree's links.
  [[nodiscard]] std::vector<double> outflows(std::span<const double> values) const;
  void adjust_data(const State& state, std::span<double> values) override;
  /// The divergence moments stay zero.
  void add_moments(const Shape& shape, const PointValues& function, int first,
                   double* moments) const override;

  std::vector<int> facets_;
  FacetFlux flux_;
  FluxTree tree_;
  std::vector<Condition::Kind> conditions_;
  std::map<int, Slide> slides_;
  std::vector<FaceTie> ties_;
  int rotational_count_;
  FreeMotions free_motions_;
};

inline const VelocitySpace& velocity_space(const Discretisation& discretisation, int field) {
  return dynamic_cast<const VelocitySpace&>(discretisation.space(field));
}

} // namespace thermovem
