#include "spaces/flow/velocity_basis.hpp"

#include "spaces/flow/balanced_fluxes.hpp"
#include "spaces/flow/edge_basis.hpp"

#include <algorithm>

namespace thermovem {
namespace {

class VelocityRows {
public:
  VelocityRows(const VelocitySpace& space, bool balanced)
      : space_(space), edge_(space, space.flux()),
        vertex_unknowns_((space.dofs().nodal_end() - space.dofs().first()) / plane_axes, -1) {
    subspace_.field = space.index();
    const int fluxes = balanced ? fluxes_.emplace(space).count() : 0;
    subspace_.add_shared(-fluxes, fluxes); // The whole mesh numbers these.
  }

  /// Meets the vertices and the edges in the order in which the DOF map numbered them.
  Subspace build() {
    const DofMap& map = space_.dofs();
    subspace_.terms.reserve(std::size_t{8} * (map.nodal_end() - map.first()));
    const auto next_dof = [&] { return map.first() + std::ssize(subspace_.row_start) - 1; };
    for (const int cell : space_.discretisation().domain().held_cells) {
      for (Side side{cell, 0}; side.index < std::ssize(space_.topology().facets_of(cell));
           ++side.index) {
        if (const int vertex = space_.node(side, 0); vertex == next_dof()) {
          for (const Point component : {Point{1, 0}, Point{0, 1}}) {
            add_vertex_terms(vertex, component);
            subspace_.end_row();
          }
        }
        if (std::min(space_.node(side, 1), space_.node(side, space_.degree() - 1)) == next_dof()) {
          add_edge(side, space_.node(side, 1) != next_dof());
        }
      }
    }
    assert(next_dof() == map.nodal_end());
    return std::move(subspace_);
  }

private:
  void add_term(int unknown, double factor) {
    if (factor != 0) {
      subspace_.terms.push_back({unknown, factor});
    }
  }

  /// Adds `weights` times the vertex's velocity to the row at hand.
  void add_vertex_terms(int vertex, Point weights) {
    if (space_.is_fixed(vertex)) {
      return;
    }
    const VelocitySpace::Slide* slide = space_.slide_of(vertex);
    int& first = vertex_unknowns_[(vertex - space_.dofs().first()) / plane_axes];
    if (first < 0) {
      first =
          subspace_.add_shared(vertex - space_.dofs().first(), slide != nullptr ? 1 : plane_axes);
    }
    if (slide != nullptr) {
      add_term(first, dot(weights, slide->front().in_plane()));
    } else {
      add_term(first, weights.x);
      add_term(first + 1, weights.y);
    }
  }

  void add_edge(Side side, bool backwards) {
    const int inner = space_.degree() - 1;
    const Condition::Kind kind = space_.condition_on(space_.topology().facet(side));
    if (kind == Condition::Kind::fixed) {
      add_plain_rows(subspace_, plane_axes * inner, false);
      return;
    }
    edge_.set_side(side, kind == Condition::Kind::slip);
    flux_terms_.clear();
    if (kind == Condition::Kind::natural && fluxes_) {
      fluxes_->outflow(side, flux_terms_);
    } else if (kind == Condition::Kind::natural) {
      const Path path = space_.geometry().path(side);
      flux_terms_.push_back({subspace_.add_shared(subspace_.rows() + edge_.own_count()),
                             path.chord() * space_.geometry().revolution().depth(path.at(0.5))});
    }
    const int first_own = subspace_.add_shared(subspace_.rows(), edge_.own_count());
    for (int place = 0; place < plane_axes * inner; ++place) {
      const int node = backwards ? inner - 1 - place / plane_axes : place / plane_axes;
      const double* row = edge_.rows()[plane_axes * node + place % plane_axes];
      add_vertex_terms(space_.node(side, 0), {row[0], row[1]});
      add_vertex_terms(space_.node(side, space_.degree()), {row[2], row[3]});
      for (const auto [unknown, factor] : flux_terms_) {
        add_term(unknown, factor * row[EdgeBasis::flux_column]);
      }
      for (int own = 0; own < edge_.own_count(); ++own) {
        add_term(first_own + own, row[EdgeBasis::first_own_column + own]);
      }
      subspace_.end_row();
    }
  }

  const VelocitySpace& space_;
  EdgeBasis edge_;
  std::optional<BalancedFluxes> fluxes_;
  std::vector<int> vertex_unknowns_; ///< By node: the first, or -1.
  std::vector<Subspace::Term> flux_terms_;
  Subspace subspace_;
};

} // namespace

Subspace nodal_velocity_basis(const VelocitySpace& space, bool balanced) {
  return VelocityRows(space, balanced).build();
}

} // namespace thermovem
