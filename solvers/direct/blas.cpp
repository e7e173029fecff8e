#include "blas.hpp"

#include <thermovem/error.hpp>

#include <omp.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <cstdlib>

// Null if the BLAS is another one.
extern "C" [[gnu::weak]] void openblas_set_num_threads(int count);
extern "C" [[gnu::weak]] int openblas_get_num_threads();
extern "C" [[gnu::weak]] int openblas_get_parallel();

namespace thermovem::blas {
namespace {

bool memory_is_limited() {
  return std::ranges::any_of(std::array{RLIMIT_AS, RLIMIT_DATA}, [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  });
}

/// OpenBLAS maps 128 MB when it is first used, and tries for ever if a limit forbids that.
void require_workspace() {
  constexpr std::size_t size = 140 << 20;
  void* trial = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED) {
    throw SystemError(
        "not enough memory: the BLAS needs about 0.14 GB more than ulimit allows; raise the limit");
  }
  munmap(trial, size);
}

void set_threads(int count) {
  const int threads = omp_get_max_threads(); // OpenBLAS's OpenMP build sets these too.
  openblas_set_num_threads(count);
  omp_set_num_threads(threads);
}

} // namespace

void prepare(const std::function<void()>& first_use) {
  // A threaded OpenBLAS would take every core, whatever the run was given.
  if (openblas_set_num_threads != nullptr && std::getenv("OPENBLAS_NUM_THREADS") == nullptr) {
    set_threads(1);
  }
  if (memory_is_limited()) {
    require_workspace();
    first_use();
  }
}

bool is_reentrant() {
  // A second thread needs a workspace of its own, and OpenBLAS's serial build has no locks.
  return !memory_is_limited() && (openblas_get_parallel == nullptr || openblas_get_parallel() != 0);
}

Threads::Threads(int count) {
  if (count > 1 && openblas_set_num_threads != nullptr && is_reentrant()) {
    before_ = openblas_get_num_threads();
    set_threads(count);
  }
}

Threads::~Threads() {
  if (before_ > 0) {
    set_threads(before_);
  }
}

} // namespace thermovem::blas
