// A format for results that knows 3D cases as well as 2D ones.
#pragma once

#include <thermovem/solid_solution.hpp>
#include <thermovem/writer.hpp>

namespace thermovem {

/// A 3D case refuses any other Writer before it is solved. One of these takes the mesh and the
/// fields from `AnySolution::of(solution)`. In 3D, a profile has the column z after x and y.
class THERMOVEM_API AnyWriter : public Writer {
public:
  /// Called before the solve, when the mesh is known. It may refuse settings that do not suit it.
  virtual void check(const AnySolution& /*solution*/) const {}
};

} // namespace thermovem
