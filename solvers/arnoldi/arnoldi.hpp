// Arnoldi's method, which finds the outer eigenvalues of an operator from its products alone.
#pragma once

#include <thermovem/team.hpp>

#include <complex>
#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace thermovem {

/// An approximate eigenvalue.
struct RitzValue {
  std::complex<double> value;
  double residual = 0; ///< |A x - value x|, for its vector x of length 1.
  int index = 0;       ///< For Arnoldi::vector().
};

/// It never restarts, so the caller may look at the values and then decide whether to go on.
/// Each member of the team has its own entries of the vectors, and makes every call.
class Arnoldi {
public:
  using Operator = std::function<void(std::span<const double>, std::span<double>)>;

  /// The operator must not map `start` to zero.
  Arnoldi(const Team& team, Operator apply, std::span<const double> start, int most_steps);
  ~Arnoldi();

  /// Takes up to so many more steps, each of one product. False if no more can be taken.
  bool extend(int steps);
  [[nodiscard]] int steps() const;
  /// Of a complex pair, only the one above the real axis.
  [[nodiscard]] const std::vector<RitzValue>& values() const { return values_; }
  /// The real part of the vector of one of the present values.
  [[nodiscard]] std::vector<double> vector(const RitzValue& value) const;

private:
  struct Basis;
  std::unique_ptr<Basis> basis_;
  std::vector<RitzValue> values_;
};

} // namespace thermovem
