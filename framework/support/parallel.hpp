// Loops shared among threads.
#pragma once

#include <functional>

namespace thermovem {

/// The threads that the machine and the environment allow.
int available_threads();

/// Calls body(index, thread) for every index below `count`, with thread below `threads`. If calls
/// throw, the exception of the lowest index is thrown again on the caller's thread.
void parallel_for(int count, int threads, const std::function<void(int, int)>& body);

} // namespace thermovem
