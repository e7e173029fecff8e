#include "app/heap.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <initializer_list>

namespace thermovem::app {

void prepare_heap() {
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
  // Under a limit on addresses, none are to spare.
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) {
      return;
    }
  }
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);

  // Addresses only: no memory is taken until it is written to.
  const std::size_t page = sysconf(_SC_PAGESIZE);
  const std::size_t size = sysconf(_SC_PHYS_PAGES) / 2 * page;
  if (char* block = static_cast<char*>(std::malloc(size))) {
    madvise(block + page - reinterpret_cast<std::uintptr_t>(block) % page, size - page,
            MADV_HUGEPAGE);
    std::free(block);
  }
#endif
}

} // namespace thermovem::app
