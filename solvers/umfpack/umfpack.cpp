// The default linear solver: UMFPACK, or CHOLMOD for a matrix that is symmetric positive definite.
#include "factorisations.hpp"

#include <SuiteSparse_config.h>
#include <omp.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

// Null if the BLAS is another one.
extern "C" [[gnu::weak]] void openblas_set_num_threads(int count);
extern "C" [[gnu::weak]] int openblas_get_parallel();

namespace {

using namespace thermovem;

bool memory_is_limited() {
  return std::ranges::any_of(std::array{RLIMIT_AS, RLIMIT_DATA}, [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  });
}

/// OpenBLAS maps 128 MB when it is first used, and tries for ever if a limit forbids that. So under
/// a limit it is made to do so now, once that is known to work.
void claim_blas_workspace() {
  constexpr std::size_t size = 140 << 20;
  void* trial = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED) {
    throw SystemError(
        "not enough memory: the BLAS needs about 0.14 GB more than ulimit allows; raise the limit");
  }
  munmap(trial, size);
  suitesparse::make_cholesky(0)->factorise({{0, 1}, {0}, {1.0}, true, false, {}});
}

/// Large blocks often lie in memory that is mapped afresh, where small pages would cost more time
/// than a second thread saves.
void* allocate_on_huge_pages(std::size_t size) {
  char* block = static_cast<char*>(std::malloc(size));
  if (block != nullptr && size > (4 << 20)) {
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
    // A threaded OpenBLAS would take every core, whatever the run was given.
    if (openblas_set_num_threads != nullptr && std::getenv("OPENBLAS_NUM_THREADS") == nullptr) {
      const int threads = omp_get_max_threads(); // Its OpenMP build sets these too.
      openblas_set_num_threads(1);
      omp_set_num_threads(threads);
    }
#if SUITESPARSE_MAIN_VERSION >= 7
    SuiteSparse_config_malloc_func_set(allocate_on_huge_pages);
#else
    SuiteSparse_config.malloc_func = allocate_on_huge_pages;
#endif
    if (memory_is_limited()) {
      claim_blas_workspace();
    }
  }

  [[nodiscard]] std::unique_ptr<Factorisation> make_factorisation() const override {
    // A second thread needs a workspace of its own, and OpenBLAS's serial build has no locks.
    return suitesparse::make_best(
        !memory_is_limited() && (openblas_get_parallel == nullptr || openblas_get_parallel() != 0));
  }
};

} // namespace

THERMOVEM_LINEAR_SOLVER(Umfpack)
