// The pattern of a matrix that is a sum of dense blocks.
#pragma once

#include <thermovem/linear_solver.hpp>

#include <functional>

namespace thermovem {

/// Each block is a sorted list of columns, of which those below `size` are its rows too. Calls
/// visit(first, end, columns) for each run of rows that lie in the same blocks, as the unknowns of
/// one vertex or edge do.
void for_each_row_block(int size, std::span<const std::span<const int>> blocks,
                        const std::function<void(int, int, std::span<const int>)>& visit);

/// Each block is a sorted list of unknowns below `size`. Sets `row_start` and `columns`.
void build_pattern(int size, std::span<const std::span<const int>> blocks, SparseMatrix& matrix);

} // namespace thermovem
