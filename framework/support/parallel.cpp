// The threads are TBB's, whose loops do not wait for a thread that has no core. OpenMP's do, which
// makes runs that share their cores several times slower.
#include "framework/support/parallel.hpp"

#include <omp.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

namespace thermovem {
namespace {

void (*prepare_thread)() = nullptr;

#ifdef THERMOVEM_SANITIZE_THREADS
// ThreadSanitizer cannot see how TBB's threads wait for each other, so it is given plain ones. They
// take the indices in turn, so that neighbours are always on different threads.
constexpr bool in_turn = true;

void side_by_side(int count, int /*threads*/, const std::function<void(int)>& work) {
  std::vector<std::jthread> started;
  for (int thread = 0; thread < count; ++thread) {
    started.emplace_back(work, thread);
  }
}
#else
constexpr bool in_turn = false;

void prepare_once() {
  thread_local bool prepared =
      prepare_thread == nullptr || tbb::this_task_arena::current_thread_index() == 0;
  if (!std::exchange(prepared, true)) {
    prepare_thread();
  }
}

/// One arena serves all loops, since threads are slow to move between two.
tbb::task_arena& arena_for(int threads) {
  static const int cores = tbb::info::default_concurrency();
  thread_local std::optional<tbb::task_arena> arena;
  if (!arena || arena->max_concurrency() < std::min(threads, cores)) {
    arena.emplace(std::min(threads, cores));
  }
  return *arena;
}

void side_by_side(int count, int threads, const std::function<void(int)>& work) {
  arena_for(threads).execute([&] {
    tbb::parallel_for(0, count, [&](int thread) {
      prepare_once();
      work(thread);
    });
  });
}
#endif

} // namespace

void on_thread_start(void (*prepare)()) { prepare_thread = prepare; }

int available_threads() { return omp_get_max_threads(); }

void parallel_for(int count, int threads, const std::function<void(int, int)>& body) {
  if (threads <= 1 || count <= 1) {
    for (int index = 0; index < count; ++index) {
      body(index, 0);
    }
    return;
  }
  std::exception_ptr failure;
  std::mutex failure_lock;
  std::atomic<int> failed_index = count;
  std::atomic<int> next = 0;
  const int chunk = in_turn ? 1 : std::max(1, count / (16 * threads));
  const auto work = [&](int thread) {
    int index = 0;
    try {
      for (int turn = thread; (index = in_turn ? turn : next.fetch_add(chunk)) < failed_index;
           turn += threads) {
        for (const int end = std::min(count, index + chunk); index < end; ++index) {
          body(index, thread);
        }
      }
    } catch (...) {
      const std::lock_guard lock(failure_lock);
      if (index < failed_index) {
        failed_index = index;
        failure = std::current_exception();
      }
    }
  };
  side_by_side(std::min(threads, count), threads, work);
  if (failure) {
    std::rethrow_exception(failure);
  }
}

void for_each_share(int count, int threads, const std::function<void(int, int, int)>& body) {
  const auto start = [&](int share) {
    return static_cast<int>(std::int64_t{count} * share / threads);
  };
  parallel_for(threads, threads,
               [&](int share, int) { body(start(share), start(share + 1), share); });
}

} // namespace thermovem
