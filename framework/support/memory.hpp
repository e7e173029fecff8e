// Refuses work that cannot fit, before the system would kill the process for trying.
#pragma once

#include <string>

namespace thermovem {

/// The bytes that this process's control groups leave, which is how batch systems and containers
/// limit a job; infinite without a limit. `root` is the folder that holds /proc and /sys.
double control_group_room(const std::string& root = "");
/// Whether this many more bytes are free.
bool has_memory(double bytes);
/// Throws SystemError, with both figures, unless this many more bytes are free.
void require_memory(double bytes, const std::string& purpose);

} // namespace thermovem
