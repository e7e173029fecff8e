// A range of numbers laid along an axis or a colour bar, and round numbers to mark on it.
#pragma once

#include <string>
#include <vector>

namespace thermovem::writers {

struct Scale {
  double low = 0, high = 1;
  bool logarithmic = false;

  /// 0 at `low` and 1 at `high`.
  [[nodiscard]] double place(double value) const;
};

struct Tick {
  double value;
  std::string label; ///< Of digits, '.', '-' and 'e'.
};

/// At most about `count` of them, and fewer if their labels are long.
std::vector<Tick> ticks(const Scale& scale, int count);

} // namespace thermovem::writers
