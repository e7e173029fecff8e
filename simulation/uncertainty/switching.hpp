// Finds the quantities that the case's formulas give a jump or a kink, as functions of the inputs.
// No finite set of samples could prove that there is none, and a polynomial would smooth it over.
#pragma once

#include <thermovem/settings.hpp>

#include <map>
#include <string>

namespace thermovem::uncertainty {

enum class Switching {
  none,
  in_model,  ///< The equations or the boundary conditions switch.
  in_formula ///< As in "q > 3", or "max(0, T_hot - 350)".
};

/// For each entry of [quantities]. A switch counts if it depends on an input or on a quantity, and
/// flips everywhere at once. One that moves through the mesh changes the quantities gradually.
std::map<std::string, Switching> find_switching(const Value& case_table);

} // namespace thermovem::uncertainty
