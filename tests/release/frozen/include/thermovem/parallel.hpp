// A loop on the kernel's threads.
#pragma once

#include <thermovem/error.hpp>

#include <functional>

namespace thermovem {

/// Calls body(index, thread) for every index below `count`, with thread below `threads`. If calls
/// throw, the exception of the lowest index is thrown again on the caller's thread.
THERMOVEM_API void parallel_for(int count, int threads, const std::function<void(int, int)>& body);

} // namespace thermovem
