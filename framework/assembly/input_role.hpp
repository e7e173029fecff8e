// How an input enters the equations of a physics. It is found by calling the physics at a few
// made-up points, so it holds for any plugin.
#pragma once

#include "framework/kernel/graph/model.hpp"

namespace thermovem {

enum class InputRole {
  load,       ///< It is added to an equation, as a source or a flux is.
  weight,     ///< It multiplies the value of a field there, as a heat transfer coefficient does.
  coefficient ///< Anything else.
};

/// Of argument number `input`, on a part of the boundary or, if that is null, inside.
InputRole input_role(const Model& model, const Physics& physics, const BoundaryPart* part,
                     int input);

/// Whether what one argument adds to an equation depends on another.
bool inputs_interact(const Model& model, const Physics& physics, const BoundaryPart* part, int one,
                     int another);

} // namespace thermovem
