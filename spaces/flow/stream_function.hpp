// The stream function of a divergence-free velocity, u = (d psi/dy, -d psi/dx), as a polynomial of
// degree k in each cell. Round an axis, u is weighted by the depth. It is zero at the lowest vertex
// of each piece.
#pragma once

#include "spaces/flow/vertex_walks.hpp"

#include <optional>

namespace thermovem {

class StreamFunctionSpace final : public FieldSpace {
public:
  using FieldSpace::FieldSpace;

  void begin_deriving(std::span<double> values) const override;
  void derive(std::span<double> values) const override;
  void derive_transposed(std::span<double> gradient) const override;

private:
  [[nodiscard]] const VertexWalks& walks() const;

  mutable std::optional<VertexWalks> walks_; ///< Made when first needed.
};

} // namespace thermovem
