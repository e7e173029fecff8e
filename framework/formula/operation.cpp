#include "framework/formula/operation.hpp"

#include <cmath>
#include <stdexcept>

// glibc has vector versions of these functions, but announces them only under -ffast-math, which
// would make NaN undetectable.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((simd("notinbranch")))
extern "C" {
VECTORISED double sin(double) noexcept;
VECTORISED double cos(double) noexcept;
VECTORISED double exp(double) noexcept;
VECTORISED double log(double) noexcept;
VECTORISED double pow(double, double) noexcept;
#if __GLIBC_PREREQ(2, 35)
VECTORISED double tan(double) noexcept;
VECTORISED double atan(double) noexcept;
VECTORISED double atan2(double, double) noexcept;
VECTORISED double sinh(double) noexcept;
VECTORISED double cosh(double) noexcept;
VECTORISED double tanh(double) noexcept;
VECTORISED double erf(double) noexcept;
#endif
}
#endif

namespace thermovem {
namespace {

/// Calls `use` with the operation as a function of three numbers.
template <class Use> auto with_function(Operation operation, Use use) {
#define OPERATION(NAME, RESULT)                                                                    \
  case Operation::NAME:                                                                            \
    return use([](double a, [[maybe_unused]] double b, [[maybe_unused]] double c) -> double {      \
      return RESULT;                                                                               \
    })
  switch (operation) {
    OPERATION(choose, a != 0 ? b : c);
    OPERATION(add, a + b);
    OPERATION(subtract, a - b);
    OPERATION(multiply, (a * b));
    OPERATION(divide, a / b);
    OPERATION(power, std::pow(a, b));
    OPERATION(atan2, std::atan2(a, b));
    // Unlike fmin and fmax, these keep a NaN.
    OPERATION(min, std::isnan(a) ? a : (a < b ? a : b));
    OPERATION(max, std::isnan(a) ? a : (a > b ? a : b));
    OPERATION(less, a < b ? 1.0 : 0.0);
    OPERATION(less_equal, a <= b ? 1.0 : 0.0);
    OPERATION(equal, a == b ? 1.0 : 0.0);
    OPERATION(not_equal, a != b ? 1.0 : 0.0);
    OPERATION(both, a != 0 && b != 0 ? 1.0 : 0.0);
    OPERATION(either, a != 0 || b != 0 ? 1.0 : 0.0);
    OPERATION(negate, -a);
    OPERATION(sqrt, std::sqrt(a));
    OPERATION(abs, std::abs(a));
    OPERATION(sign, a > 0 ? 1.0 : (a < 0 ? -1.0 : a));
    OPERATION(floor, std::floor(a));
    OPERATION(ceil, std::ceil(a));
    OPERATION(exp, std::exp(a));
    OPERATION(log, std::log(a));
    OPERATION(log10, std::log10(a));
    OPERATION(log2, std::log2(a));
    OPERATION(sin, std::sin(a));
    OPERATION(cos, std::cos(a));
    OPERATION(tan, std::tan(a));
    OPERATION(asin, std::asin(a));
    OPERATION(acos, std::acos(a));
    OPERATION(atan, std::atan(a));
    OPERATION(sinh, std::sinh(a));
    OPERATION(cosh, std::cosh(a));
    OPERATION(tanh, std::tanh(a));
    OPERATION(erf, std::erf(a));
  default:
    throw std::logic_error("a leaf or a call is not computed from its operands alone");
  }
#undef OPERATION
}

} // namespace

double compute(Operation operation, double a, double b, double c) {
  return with_function(operation, [=](auto function) { return function(a, b, c); });
}

void compute_rows(Operation operation, const double* a, const double* b, const double* c, int count,
                  double* results) {
  with_function(operation, [=](auto function) {
    // Whole blocks leave no scalar remainder, so a result does not depend on its place in the row.
    for (long start = 0; start < count; start += block_length) {
#pragma omp simd simdlen(block_length)
      for (long i = 0; i < block_length; ++i) {
        results[start + i] = function(a[start + i], b[start + i], c[start + i]);
      }
    }
  });
}

} // namespace thermovem
