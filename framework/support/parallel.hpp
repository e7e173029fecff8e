// Loops shared among threads.
#pragma once

#include <functional>

namespace thermovem {

/// The threads that the machine and the environment allow.
int available_threads();

/// Has every further thread call this before its first work.
void on_thread_start(void (*prepare)());

/// Calls body(index, thread) for every index below `count`, with thread below `threads`. If calls
/// throw, the exception of the lowest index is thrown again on the caller's thread.
void parallel_for(int count, int threads, const std::function<void(int, int)>& body);

/// Divides the indices below `count` into `threads` ranges, and calls body(first, end, its number).
void for_each_share(int count, int threads, const std::function<void(int, int, int)>& body);

} // namespace thermovem
