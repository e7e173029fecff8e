// Estimates of the memory that the large parts of a run take, in bytes.
#pragma once

#include "framework/assembly/shape.hpp"
#include "framework/kernel/graph/model.hpp"

namespace thermovem {

double shape_bytes(const Spaces& spaces, int sides, Spaces::Needs needs);

/// The factors of a matrix with this many entries, from a mesh with this many cells.
double factor_bytes(double entries, double cells, bool symmetric);

/// Refuses, from counts alone, a case that cannot fit even if all goes well.
void require_room(const Mesh& mesh, const Model& model, const Spaces& spaces, const Team& team);

} // namespace thermovem
