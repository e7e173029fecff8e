// The facets on which a physics may have boundary conditions.
#pragma once

#include "framework/kernel/graph/wiring.hpp"

namespace thermovem {

class BoundaryFacets {
public:
  explicit BoundaryFacets(const Wiring& wiring);

  /// Those that have the physics' region on one side only, periodic ones and the axis aside.
  [[nodiscard]] const std::vector<int>& outline() const { return outline_; }
  [[nodiscard]] const std::vector<int>& axis() const { return axis_; }
  /// The facet's sides that are in the region.
  [[nodiscard]] std::vector<Side> sides_of(int facet) const;
  /// Its periodic image, if both are in the region.
  [[nodiscard]] std::optional<int> image_of(int facet) const;
  /// What the key `on` of an entry selects. Inner facets are a thin wall, which a remark says.
  [[nodiscard]] std::vector<int> selected(const Value& on) const;

private:
  const AnyMesh& mesh_;
  const Physics& physics_;
  Scope& scope_;
  std::vector<int> outline_, axis_;
};

} // namespace thermovem
