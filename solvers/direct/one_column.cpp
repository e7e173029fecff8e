// MUMPS substitutes with the BLAS's routines for matrices, even if there is one right-hand side.
// Those first copy the factors into another layout, which takes twice as long as using them. So the
// plugin offers MUMPS those of single precision under the same names. They hand a single column to
// the routines for vectors, and all else to the BLAS's own. Where the program has a BLAS of its
// own, the system's loader prefers that, and nothing is lost but the speed.
#include <dlfcn.h>

#include <cctype>
#include <cstddef>

namespace {

// Fortran passes everything by address, and then the length of each text.
using Text = const char*;
using Int = const int*;
using Length = std::size_t;

using Gemm = void(Text, Text, Int, Int, Int, const float*, const float*, Int, const float*, Int,
                  const float*, float*, Int, Length, Length);
using Gemv = void(Text, Int, Int, const float*, const float*, Int, const float*, Int, const float*,
                  float*, Int, Length);
using Trsm = void(Text, Text, Text, Text, Int, Int, const float*, const float*, Int, float*, Int,
                  Length, Length, Length, Length);
using Trsv = void(Text, Text, Text, Int, const float*, Int, float*, Int, Length, Length, Length);

/// The BLAS's own routine.
template <class Routine> Routine* of_the_blas(const char* name) {
  return reinterpret_cast<Routine*>(dlsym(RTLD_NEXT, name));
}

constexpr int unit_step = 1;

bool says(Text option, char letter) { return std::toupper(*option) == letter; }

} // namespace

/// c = alpha op(a) op(b) + beta c
// NOLINTNEXTLINE(readability-identifier-naming): the name is the BLAS's.
extern "C" [[gnu::visibility("default")]] void sgemm_(Text op_a, Text op_b, Int m, Int n, Int k,
                                                      const float* alpha, const float* a, Int lda,
                                                      const float* b, Int ldb, const float* beta,
                                                      float* c, Int ldc) {
  static auto* const gemm = of_the_blas<Gemm>("sgemm_");
  static auto* const gemv = of_the_blas<Gemv>("sgemv_");
  if (*n != 1 || *k == 0 || !says(op_b, 'N')) {
    gemm(op_a, op_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, 1, 1);
    return;
  }
  const bool as_it_is = says(op_a, 'N');
  gemv(op_a, as_it_is ? m : k, as_it_is ? k : m, alpha, a, lda, b, &unit_step, beta, c, &unit_step,
       1);
}

/// b = alpha op(a)^-1 b, if the side is the left one.
// NOLINTNEXTLINE(readability-identifier-naming): the name is the BLAS's.
extern "C" [[gnu::visibility("default")]] void strsm_(Text side, Text triangle, Text op,
                                                      Text diagonal, Int m, Int n,
                                                      const float* alpha, const float* a, Int lda,
                                                      float* b, Int ldb) {
  static auto* const trsm = of_the_blas<Trsm>("strsm_");
  static auto* const trsv = of_the_blas<Trsv>("strsv_");
  if (*n == 1 && *alpha == 1 && says(side, 'L')) {
    trsv(triangle, op, diagonal, m, a, lda, b, &unit_step, 1, 1, 1);
  } else {
    trsm(side, triangle, op, diagonal, m, n, alpha, a, lda, b, ldb, 1, 1, 1, 1);
  }
}
