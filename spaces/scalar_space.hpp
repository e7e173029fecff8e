// The space of a continuous scalar.
#pragma once

#include "spaces/nodal_space.hpp"

namespace thermovem {

class ScalarSpace final : public NodalSpace {
public:
  ScalarSpace(const Discretisation& discretisation, int field, int first);

private:
  /// Where prescribed values jump between an inlet and a wall, the nodes between them take the
  /// inlet's. The wall's would be carried in over half an edge, as if from nowhere.
  void adjust_data(const State& state, std::span<double> values) override;
};

} // namespace thermovem
