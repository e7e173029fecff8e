#include "app/heap.hpp"

#include "framework/support/parallel.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace thermovem::app {
namespace {

/// Addresses only: no memory is taken until it is written to.
[[maybe_unused]] void reserve_huge_pages(int count, std::size_t size) {
  const std::size_t page = sysconf(_SC_PAGESIZE);
  std::vector<std::unique_ptr<char[]>> blocks(count);
  for (std::unique_ptr<char[]>& block : blocks) {
    block.reset(new (std::nothrow) char[size]);
    if (block) {
      madvise(block.get() + page - reinterpret_cast<std::uintptr_t>(block.get()) % page,
              size - page, MADV_HUGEPAGE);
    }
  }
}

} // namespace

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

  reserve_huge_pages(1, sysconf(_SC_PHYS_PAGES) / 2 * sysconf(_SC_PAGESIZE));

  // Other threads have heaps of their own, in pieces of 64 MB. The padding keeps empty ones.
  mallopt(M_TOP_PAD, 64 << 20);
  on_thread_start([] { reserve_huge_pages(8, 63 << 20); });
#endif
}

} // namespace thermovem::app
