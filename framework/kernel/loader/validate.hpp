// Mistakes that a plugin's author can make in a declaration.
#pragma once

#include <thermovem/plugin.hpp>

namespace thermovem {

/// Throws an InputError whose message goes on from "the plugin FILE ".
void validate(const Declaration& declaration, PluginKind kind);

} // namespace thermovem
