// The parts of a form's expressions that vary in space but not with the state. They are computed
// once for each revision of the model, and kept at every quadrature point.
#pragma once

#include "framework/assembly/batches.hpp"

namespace thermovem {

class StoredParts {
public:
  /// `batches` must outlive it. Only those of one zone are stored.
  StoredParts(const Discretisation& discretisation, std::span<const Expression> expressions,
              const std::vector<PatchBatch>& batches, int zone);

  [[nodiscard]] const std::vector<Expression>& expressions() const { return parts_; }
  /// Computes them, if the model has changed.
  void refresh(const State& state, int threads);
  /// A row for each part, and a column for each point of the batch.
  [[nodiscard]] View of_batch(int batch) const { return values_[batch]; }

private:
  const Discretisation& discretisation_;
  const std::vector<PatchBatch>& batches_;
  int zone_;
  std::vector<Expression> parts_;
  std::vector<Matrix> values_;
  int revision_ = -1;
};

} // namespace thermovem
