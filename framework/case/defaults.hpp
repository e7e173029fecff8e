// Tells the values that Settings filled in from those that the case gave.
#pragma once

#include <thermovem/settings.hpp>

namespace thermovem {

/// Ends the origin of a default, so that an error about it does not blame the user's line.
inline constexpr const char* default_mark = " (default)";

inline bool is_default(const Value& value) { return value.origin.ends_with(default_mark); }

} // namespace thermovem
