// Checks of indices and shapes. They cost nothing where NDEBUG is set, and run in the sanitizer
// build, where they catch what stays inside an allocation and so escapes AddressSanitizer.
#pragma once

#include <cassert>
#include <cstddef>

namespace thermovem {

/// Whether the index lies in [0, count).
constexpr bool is_index(std::ptrdiff_t index, std::ptrdiff_t count) {
  return index >= 0 && index < count;
}

/// Whether [first, first + length) lies in [0, count).
constexpr bool is_range(std::ptrdiff_t first, std::ptrdiff_t length, std::ptrdiff_t count) {
  return first >= 0 && length >= 0 && first + length <= count;
}

} // namespace thermovem
