// MUMPS substitutes with the BLAS's routines for matrices, even if there is one right-hand side.
// Those first copy the factors into another layout, which takes twice as long as using them. So the
// plugin offers MUMPS these routines under the same names. They hand a single column to
// the routines for vectors, and all else to the BLAS's own. Where the program has a BLAS of its
// own, the system's loader prefers that, and nothing is lost but the speed.
#include <dlfcn.h>

#include <cctype>
#include <cstddef>
#include <string>
#include <type_traits>

namespace {

// Fortran passes everything by address, and then the length of each text.
using Text = const char*;
using Int = const int*;
using Length = std::size_t;

template <class Real>
using Gemm = void(Text, Text, Int, Int, Int, const Real*, const Real*, Int, const Real*, Int,
                  const Real*, Real*, Int, Length, Length);
template <class Real>
using Gemv = void(Text, Int, Int, const Real*, const Real*, Int, const Real*, Int, const Real*,
                  Real*, Int, Length);
template <class Real>
using Trsm = void(Text, Text, Text, Text, Int, Int, const Real*, const Real*, Int, Real*, Int,
                  Length, Length, Length, Length);
template <class Real>
using Trsv = void(Text, Text, Text, Int, const Real*, Int, Real*, Int, Length, Length, Length);

/// The BLAS's own routine. The first letter of its name is that of the precision.
template <class Real, template <class> class Routine> Routine<Real>* of_the_blas(const char* name) {
  std::string symbol(1, std::is_same_v<Real, float> ? 's' : 'd');
  symbol.append(name).push_back('_');
  return reinterpret_cast<Routine<Real>*>(dlsym(RTLD_NEXT, symbol.c_str()));
}

constexpr int unit_step = 1;

bool says(Text option, char letter) { return std::toupper(*option) == letter; }

/// c = alpha op(a) op(b) + beta c
template <class Real>
void product(Text op_a, Text op_b, Int m, Int n, Int k, const Real* alpha, const Real* a, Int lda,
             const Real* b, Int ldb, const Real* beta, Real* c, Int ldc) {
  static auto* const gemm = of_the_blas<Real, Gemm>("gemm");
  static auto* const gemv = of_the_blas<Real, Gemv>("gemv");
  if (*n != 1 || *k == 0 || !says(op_b, 'N')) {
    gemm(op_a, op_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, 1, 1);
    return;
  }
  const bool as_it_is = says(op_a, 'N');
  gemv(op_a, as_it_is ? m : k, as_it_is ? k : m, alpha, a, lda, b, &unit_step, beta, c, &unit_step,
       1);
}

/// b = alpha op(a)^-1 b, if the side is the left one.
template <class Real>
void substitution(Text side, Text triangle, Text op, Text diagonal, Int m, Int n, const Real* alpha,
                  const Real* a, Int lda, Real* b, Int ldb) {
  static auto* const trsm = of_the_blas<Real, Trsm>("trsm");
  static auto* const trsv = of_the_blas<Real, Trsv>("trsv");
  if (*n == 1 && *alpha == 1 && says(side, 'L')) {
    trsv(triangle, op, diagonal, m, a, lda, b, &unit_step, 1, 1, 1);
  } else {
    trsm(side, triangle, op, diagonal, m, n, alpha, a, lda, b, ldb, 1, 1, 1, 1);
  }
}

} // namespace

// NOLINTBEGIN(bugprone-macro-parentheses): REAL is a type.
#define THERMOVEM_OFFER_TO_MUMPS(REAL, GEMM, TRSM)                                                 \
  extern "C" [[gnu::visibility("default")]] void GEMM(                                             \
      Text op_a, Text op_b, Int m, Int n, Int k, const REAL* alpha, const REAL* a, Int lda,        \
      const REAL* b, Int ldb, const REAL* beta, REAL* c, Int ldc) {                                \
    product(op_a, op_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);                             \
  }                                                                                                \
  extern "C" [[gnu::visibility("default")]] void TRSM(                                             \
      Text side, Text triangle, Text op, Text diagonal, Int m, Int n, const REAL* alpha,           \
      const REAL* a, Int lda, REAL* b, Int ldb) {                                                  \
    substitution(side, triangle, op, diagonal, m, n, alpha, a, lda, b, ldb);                       \
  }
// NOLINTEND(bugprone-macro-parentheses)

THERMOVEM_OFFER_TO_MUMPS(float, sgemm_, strsm_)
THERMOVEM_OFFER_TO_MUMPS(double, dgemm_, dtrsm_)
