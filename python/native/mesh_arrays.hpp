// A mesh as the flat arrays from which thermovem/mesh.py makes its own.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"
#include "python/native/calls.hpp"

namespace thermovem::python {

/// The keys are those of MeshArrays in thermovem/_native.pyi.
py::dict arrays_of(const AnyMesh& mesh);

} // namespace thermovem::python
