// SuiteSparse's two direct solvers, with 64-bit indices, and a way to run them on several threads.
#pragma once

#include <thermovem/tunable_factorisation.hpp>

namespace thermovem::suitesparse {

/// A factorisation in double precision.
class Factors : public Factorisation {
public:
  /// Rounds the factors to single precision, if they can bear that. Returns whether it did.
  virtual bool round() { return false; }
};

/// Eliminates the inner unknowns i of a matrix. Its last ones are the border b, which may be empty.
class Elimination : public Factors {
public:
  /// A_bb - A_bi A_ii^-1 A_ib, by rows; nothing if pivoting has mixed the border with the rest.
  [[nodiscard]] virtual std::vector<double> complement() const = 0;
  /// Turns r_b into r_b - A_bi A_ii^-1 r_i, and r_i into what backward() needs.
  virtual void forward(std::span<double> vector) = 0;
  /// Completes the solution, whose border is given.
  virtual void backward(std::span<double> vector) = 0;

  void solve(std::span<double> vector) final {
    forward(vector);
    backward(vector);
  }
};

using Method = std::unique_ptr<Elimination>(std::int64_t border);

/// UMFPACK.
std::unique_ptr<Elimination> make_lu(std::int64_t border);
/// CHOLMOD, for symmetric matrices. It reports one that is not positive definite as singular.
std::unique_ptr<Elimination> make_cholesky(std::int64_t border);
/// Eliminates a matrix's halves, or parts of those, at the same time. It may report a regular
/// matrix as singular.
std::unique_ptr<Factors> make_parts(Method& method, int threads);
/// The fastest of these that works.
std::unique_ptr<TunableFactorisation> make_best(bool may_split);

} // namespace thermovem::suitesparse
