// Flows whose walls let them move as a rigid body.
#pragma once

#include "solvers/equations.hpp"

namespace thermovem {

/// Takes out of each velocity's space the rigid motions that nothing resists.
void remove_free_motions(Equations& equations, bool steady);

/// If the loads on the present state drive such a motion: the physics, and the words for that.
std::optional<std::pair<int, std::string>> driven_free_motion(Equations& equations);

/// Masks of the pieces of a field's cells on whose boundary it is nowhere prescribed. A contact
/// joins two pieces.
std::vector<std::vector<char>> loose_pieces(const Field& field);

} // namespace thermovem
