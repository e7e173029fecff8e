// What the library asks of hypre: the coarser levels of a matrix. It is no public interface, so the
// two sides are always built together.
#pragma once

#include <vector>

namespace thermovem {

/// A sparse matrix by rows, whose columns may come in any order.
struct PlainRows {
  int column_count = 0;
  std::vector<int> start, columns;
  std::vector<double> values;
};

struct CoarserLevel {
  PlainRows interpolation; ///< From this level to the one before.
  PlainRows matrix;
};

struct Coarsening {
  /// Starts MPI if nobody has, and it may. Returns false if this thread cannot use MPI.
  bool (*is_usable)(bool may_start_mpi);
  /// Coarsens until at most `few` unknowns are left, or it gets no further. Returns false if hypre
  /// reports an error.
  bool (*coarsen)(const PlainRows& matrix, int few, std::vector<CoarserLevel>& levels);
};

/// The name of the `const Coarsening` that the module exports.
inline constexpr const char* coarsening_symbol = "thermovem_coarsening";

} // namespace thermovem
