// The pattern of a matrix that is a sum of dense blocks.
#pragma once

#include <thermovem/linear_solver.hpp>

namespace thermovem {

/// Each block is a sorted list of unknowns below `size`. Sets `row_start` and `columns`.
void build_pattern(int size, std::span<const std::span<const int>> blocks, SparseMatrix& matrix);

} // namespace thermovem
