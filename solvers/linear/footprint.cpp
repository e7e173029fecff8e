#include "solvers/linear/footprint.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {

double factor_bytes(double entries, double cells, bool symmetric) {
  // Nested dissection fills as log n. The constants fit runs of 4,096 to 262,144 cells.
  const double lower_triangle = entries * std::max(1.0, 0.33 * std::log2(cells) - 1.7);
  return lower_triangle * (symmetric ? 10 : 20);
}

} // namespace thermovem
