// What the spaces of all kinds share. By itself it is the space of discontinuous polynomials.
#pragma once

#include "framework/assembly/discretisation.hpp"
#include "spaces/layouts.hpp"

namespace thermovem {

class FieldSpace : public Space {
public:
  FieldSpace(const Discretisation& discretisation, int field, int first);

  [[nodiscard]] const Discretisation& discretisation() const { return discretisation_; }
  [[nodiscard]] const Geometry& geometry() const { return discretisation_.geometry(); }
  [[nodiscard]] int index() const { return index_; }
  [[nodiscard]] const Field& field() const { return discretisation_.field(index_); }
  [[nodiscard]] const Topology& topology() const { return topology_; }
  /// The facets whose first side lies in a held cell. All those of own cells are among them.
  [[nodiscard]] std::vector<int> held_facets() const;
  /// Along an edge; 0 for a discontinuous field.
  [[nodiscard]] int degree() const { return degree_; }

  /// Nodal values are means over the cells that meet there.
  void interpolate(const PointFunction& function, std::span<double> values) const override;
  [[nodiscard]] Subspace basis(bool with_multiplier) const override;
  [[nodiscard]] CoarseLevel coarse_level(const Subspace& subspace) const override;

protected:
  /// Adds the moments of a function, whose values at the cell's quadrature points begin at `first`.
  virtual void add_moments(const Shape& shape, const PointValues& function, int first,
                           double* moments) const;
  /// Appends the rows of the moments, of which the first `free` in each cell are its own unknowns.
  void add_moment_rows(Subspace& subspace, int free) const;

private:
  const Discretisation& discretisation_;
  const Topology& topology_;
  int index_, degree_;
};

/// The share of the cell's measure that a point of its rule stands for. Moments ignore the depth.
inline double measure_share(const Shape& shape, int point) {
  const double weight = shape.rule.weights[point];
  return weight == 0
             ? 0
             : weight / shape.outline.revolution.depth(shape.rule.points[point]) / shape.measure;
}

/// Appends rows that are each an inner unknown of their own or, unless `free`, zero.
inline void add_plain_rows(Subspace& subspace, int count, bool free) {
  for (int row = 0; row < count; ++row) {
    if (free) {
      subspace.terms.push_back({subspace.count++, 1});
    }
    subspace.end_row();
  }
}

} // namespace thermovem
