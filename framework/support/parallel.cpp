#include "framework/support/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>

namespace thermovem {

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

} // namespace thermovem
