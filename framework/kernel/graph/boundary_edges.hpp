// The edges on which a physics may have boundary conditions.
#pragma once

#include "framework/kernel/graph/wiring.hpp"

namespace thermovem {

class BoundaryEdges {
public:
  explicit BoundaryEdges(const Wiring& wiring);

  /// Those that have the physics' region on one side only, periodic ones and the axis aside.
  [[nodiscard]] const std::vector<int>& outline() const { return outline_; }
  [[nodiscard]] const std::vector<int>& axis() const { return axis_; }
  /// The edge's sides that are in the region.
  [[nodiscard]] std::vector<Side> sides_of(int edge) const;
  /// Its periodic image, if both are in the region.
  [[nodiscard]] std::optional<int> image_of(int edge) const;
  /// What the key `on` of an entry selects. Inner edges are a thin wall, which a remark says.
  [[nodiscard]] std::vector<int> selected(const Value& on) const;

private:
  const ShapedMesh& mesh_;
  const Physics& physics_;
  Scope& scope_;
  std::vector<int> outline_, axis_;
};

} // namespace thermovem
