// The entities of Gmsh's model, and their names.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

namespace thermovem::outline {

using Groups = std::map<std::string, std::set<int>>;

std::vector<int> entities_of(int dimension);

/// The entities of each physical group, by its name and, unless that is taken, by its number.
Groups groups_of(int dimension);

/// If there is no physical group of this dimension, makes one of each entity, with its number.
/// Then adds a notice of where each lies, unless there is only one. The model must be meshed.
void number_unless_named(int dimension, std::vector<std::string>& notices);

} // namespace thermovem::outline
