// An estimate of the memory that a direct solver takes.
#pragma once

namespace thermovem {

/// The factors of a matrix with this many entries, from a mesh with this many cells.
double factor_bytes(double entries, double cells, bool symmetric);

} // namespace thermovem
