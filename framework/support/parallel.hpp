// The kernel's threads.
#pragma once

#include <thermovem/parallel.hpp>

namespace thermovem {

/// The threads that the machine and the environment allow.
int available_threads();

/// Has every further thread call this before its first work.
void on_thread_start(void (*prepare)());

/// Divides the indices below `count` into `threads` ranges, and calls body(first, end, its number).
void for_each_share(int count, int threads, const std::function<void(int, int, int)>& body);

} // namespace thermovem
