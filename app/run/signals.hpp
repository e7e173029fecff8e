// Ctrl-C and SIGTERM as requests to stop and save.
#pragma once

namespace thermovem::app {

/// From now on a first SIGINT or SIGTERM is only noted; another, a second or more later, ends the
/// process. A closed pipe or a limit on file sizes becomes a failed write.
void defer_signals();
bool stop_requested();
/// Ends the process by the signal that was noted, so that a calling script stops too.
[[noreturn]] void end_by_signal();

} // namespace thermovem::app
