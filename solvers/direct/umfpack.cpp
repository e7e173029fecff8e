// The default linear solver in two dimensions: UMFPACK, or CHOLMOD for a matrix that is symmetric
// positive definite.
#include "blas.hpp"
#include "factorisations.hpp"

#include <SuiteSparse_config.h>
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

namespace {

using namespace thermovem;

/// A factor this large sets the run's peak of memory, so the heap's holes are given back first.
[[maybe_unused]] constexpr std::size_t peak_bytes = 128 << 20;
/// A block of this size holds a whole huge page, wherever it begins.
constexpr std::size_t two_huge_pages = 4 << 20;

/// Large blocks often lie in memory that is mapped afresh, where small pages would cost more time
/// than a second thread saves.
void* allocate_on_huge_pages(std::size_t size) {
#ifdef __GLIBC__
  if (size > peak_bytes) {
    malloc_trim(0);
  }
#endif
  char* block = static_cast<char*>(std::malloc(size));
  if (block != nullptr && size > two_huge_pages) {
    const std::size_t offset = reinterpret_cast<std::uintptr_t>(block) % sysconf(_SC_PAGESIZE);
    madvise(block - offset, size + offset, MADV_HUGEPAGE);
  }
  return block;
}

class Umfpack final : public LinearSolver {
public:
  static void declare(Declaration& d) {
    d.summary = "Sparse LU by UMFPACK, or Cholesky by CHOLMOD where the matrix allows; one process";
  }
  explicit Umfpack(const Settings& /*settings*/) {
#if SUITESPARSE_MAIN_VERSION >= 7
    SuiteSparse_config_malloc_func_set(allocate_on_huge_pages);
#else
    SuiteSparse_config.malloc_func = allocate_on_huge_pages;
#endif
    blas::prepare([] {
      suitesparse::make_cholesky(0)->factorise({{0, 1}, {0}, {1.0}, true, false, {}});
    });
  }

  [[nodiscard]] std::unique_ptr<Factorisation> make_factorisation() const override {
    return suitesparse::make_best(blas::is_reentrant());
  }
};

} // namespace

THERMOVEM_LINEAR_SOLVER(Umfpack)
