// The nodal, the divergence-free and the discontinuous space of one order, as the kernel sees them.
#pragma once

#include "framework/assembly/shape.hpp"

namespace thermovem {

inline constexpr int lowest_order = 2;
inline constexpr int highest_order = 8;

class VirtualElements final : public Spaces {
public:
  explicit VirtualElements(int order) : order_(order) {}

  [[nodiscard]] int order() const override { return order_; }
  [[nodiscard]] int moment_count(int components) const override;
  [[nodiscard]] Shape make_shape(std::vector<Point> corners, Needs needs) const override;
  void make_rule(const Shape& shape, int side, int extra, Rule& rule) const override;
  void tabulate(const Shape& shape, bool slopes, Rule& rule) const override;

private:
  int order_;
};

} // namespace thermovem
