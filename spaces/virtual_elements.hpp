// The spaces of one order, as the kernel sees them.
#pragma once

#include "framework/assembly/discretisation.hpp"
#include "spaces/layouts.hpp"

namespace thermovem {

class VirtualElements final : public Method {
public:
  explicit VirtualElements(int order) : order_(order) {}

  [[nodiscard]] int order() const override { return order_; }
  [[nodiscard]] std::span<const double> arc_nodes() const override {
    return lobatto_rule(order_ + 1).points;
  }
  [[nodiscard]] std::unique_ptr<Space> make_space(const Discretisation& discretisation, int field,
                                                  int first) const override;
  [[nodiscard]] Shape make_shape(Outline outline, Needs needs) const override;
  [[nodiscard]] double shape_bytes(std::array<int, 3> counts, Needs needs) const override;
  void make_rule(const Outline& outline, int side, int extra, Rule& rule) const override;
  void tabulate(const Shape& shape, bool derivatives, Rule& rule) const override;
  [[nodiscard]] Matrix polynomials_at(const Shape& shape, const Rule& rule) const override;

private:
  int order_;
};

} // namespace thermovem
