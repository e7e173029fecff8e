// What a built-in factorisation tells the estimate of memory. It is no part of the plugin
// interface.
#pragma once

#include <thermovem/tunable_factorisation.hpp>

namespace thermovem {

/// Any other is taken to work in double precision, even if it rounds its factors afterwards.
class THERMOVEM_API SinglePrecisionFactorisation : public TunableFactorisation {
public:
  /// Whether this matrix would be factorised in single precision from the start.
  [[nodiscard]] virtual bool starts_in_single(const SparseMatrix& matrix) = 0;
};

inline bool starts_in_single(Factorisation& factors, const SparseMatrix& matrix) {
  auto* able = dynamic_cast<SinglePrecisionFactorisation*>(&factors);
  return able != nullptr && able->starts_in_single(matrix);
}

} // namespace thermovem
