// The parts of a form's expressions that vary in space but not with the state. They are computed
// once for each revision of the model, and kept at every quadrature point.
#pragma once

#include "framework/assembly/batches.hpp"

namespace thermovem {

class StoredParts {
public:
  /// `batches` must outlive it. Only those of one zone are stored.
  ///
  /// `outputs` are a physics' arguments and extra terms in that zone, or a single integrand. The
  /// loads among them are rewritten, so that what varies in space is a part of its own. Where the
  /// quadrature would miss some of that, the stored values make up for it: see FineData.
  StoredParts(const Discretisation& discretisation, std::vector<Expression>& outputs,
              const std::vector<PatchBatch>& batches, int zone);
  StoredParts(StoredParts&&) noexcept;
  ~StoredParts();

  [[nodiscard]] const std::vector<Expression>& expressions() const { return parts_; }
  /// Computes them, if the model has changed.
  void refresh(const State& state, int threads);
  /// A row for each part, and a column for each point of the batch.
  [[nodiscard]] View of_batch(int batch) const { return values_[batch]; }

private:
  struct Refinement;

  const Discretisation& discretisation_;
  const std::vector<PatchBatch>& batches_;
  int zone_;
  std::vector<Expression> parts_;
  std::vector<Matrix> values_;
  std::unique_ptr<Refinement> refinement_; ///< Null if no part needs any.
  int revision_ = -1;
};

} // namespace thermovem
