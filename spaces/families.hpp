// The kinds of space, and what a declared field of each kind brings with it.
#pragma once

#include "framework/kernel/graph/field.hpp"

namespace thermovem {

/// The values of Field::family. State files hold these numbers.
enum class SpaceKind { scalar, velocity, pressure, amount, stream_function };

inline SpaceKind kind_of(const Field& field) { return static_cast<SpaceKind>(field.family); }

/// A scalar stands alone. A velocity is followed by its pressure and, in two dimensions, its stream
/// function.
Family family_of(const FieldDeclaration& declared, const std::string& name,
                 std::span<const Field> earlier, int dimension);

} // namespace thermovem
