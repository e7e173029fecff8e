#include "framework/support/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <utility>

namespace thermovem {
namespace {

void (*prepare_thread)() = nullptr;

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
  std::atomic<int> failed_index = count;
  const int chunk = std::max(1, count / (16 * threads));
#pragma omp parallel for num_threads(threads) schedule(dynamic, chunk)
  for (int index = 0; index < count; ++index) {
    try {
      thread_local bool prepared = prepare_thread == nullptr || omp_get_thread_num() == 0;
      if (!std::exchange(prepared, true)) {
        prepare_thread();
      }
      if (index < failed_index) {
        body(index, omp_get_thread_num());
      }
    } catch (...) {
#pragma omp critical
      if (index < failed_index) {
        failed_index = index;
        failure = std::current_exception();
      }
    }
  }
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
