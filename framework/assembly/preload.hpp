// On an unstructured mesh each cell has tables of its own, and together they are far larger than
// the caches. A loop that met them between its sums would wait for each in turn, for two thirds of
// its time. Loops that do nothing but read them wait for many at once.
#pragma once

#include "framework/assembly/batches.hpp"

namespace thermovem {

/// Brings into the cache what is needed to evaluate the `read` fields on the batch, and to
/// integrate against the `tested` ones.
void preload(const Discretisation& discretisation, const PatchBatch& batch,
             std::span<const int> read, std::span<const int> tested);

} // namespace thermovem
