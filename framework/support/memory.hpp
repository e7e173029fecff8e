// Refuses work that cannot fit, before the system would kill the process for trying.
#pragma once

#include <string>

namespace thermovem {

/// Whether this many more bytes are free.
bool has_memory(double bytes);
/// Throws SystemError, with both figures, unless this many more bytes are free.
void require_memory(double bytes, const std::string& purpose);

} // namespace thermovem
