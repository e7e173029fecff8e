#include "app/heap.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <new>

// The sanitizers bring their own heap.
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)

namespace thermovem::app {
namespace {

/// glibc gives threads heaps of this size and alignment. The main heap grows by as much at a time.
constexpr std::uintptr_t heap_piece = std::uintptr_t{64} << 20U;

/// Where the main heap began, or 0 if it is left as it is; and up to where it has huge pages.
std::uintptr_t heap_start = 0;
std::atomic<std::uintptr_t> advised_end = 0;

std::uintptr_t heap_end() { return reinterpret_cast<std::uintptr_t>(sbrk(0)); }

void ask_for_huge_pages(std::uintptr_t start, std::uintptr_t end) {
  start -= start % sysconf(_SC_PAGESIZE);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  madvise(reinterpret_cast<void*>(start), end - start, MADV_HUGEPAGE);
}

/// Asks for huge pages as the heaps grow. Reserving room ahead would count against the machine's
/// limit on committed memory, once for each process.
void follow_heap(void* block, std::size_t size) {
  const std::uintptr_t end = heap_end();
  if (end != advised_end.load(std::memory_order_relaxed)) {
    advised_end.store(end, std::memory_order_relaxed);
    ask_for_huge_pages(heap_start, end);
  }
  const auto address = reinterpret_cast<std::uintptr_t>(block);
  if (address < end) {
    return;
  }
  thread_local std::array<std::uintptr_t, 32> advised_pieces{};
  const std::uintptr_t piece = address / heap_piece;
  if (size >= heap_piece) {
    ask_for_huge_pages(address, address + size);
  } else if (std::uintptr_t& known = advised_pieces[piece % advised_pieces.size()];
             known != piece) {
    known = piece;
    ask_for_huge_pages(piece * heap_piece, (piece + 1) * heap_piece);
  }
}

void* allocate(std::size_t size, std::size_t alignment) {
  void* block = alignment == 0 ? std::malloc(size) : memalign(alignment, size);
  if (block == nullptr) {
    throw std::bad_alloc();
  }
  // Small blocks are the most frequent, and the next larger one notices what they added.
  constexpr std::size_t smallest_followed = 1024;
  if (size >= smallest_followed && heap_start != 0) {
    follow_heap(block, size);
  }
  return block;
}

} // namespace

void prepare_heap() {
  // Under a limit on addresses, none are to spare.
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) {
      return;
    }
  }
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_TOP_PAD, heap_piece); // It also keeps the threads' empty heaps.
  heap_start = heap_end();
}

} // namespace thermovem::app

// The other forms of new and delete call these. They are not inlined, or the compiler would see
// free() applied to the result of new.
[[gnu::noinline]] void* operator new(std::size_t size) { return thermovem::app::allocate(size, 0); }
[[gnu::noinline]] void* operator new(std::size_t size, std::align_val_t alignment) {
  return thermovem::app::allocate(size, static_cast<std::size_t>(alignment));
}
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*size*/) noexcept {
  std::free(block);
}

#else

void thermovem::app::prepare_heap() {}

#endif
