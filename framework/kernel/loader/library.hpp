// Opens one plugin library, with the checks that must come before any of its functions is called.
#pragma once

#include <thermovem/plugin.hpp>

namespace thermovem {

/// `file` is absolute. The library is never unloaded. Throws an InputError whose message goes on
/// from "the plugin FILE ".
const PluginStamp& open_plugin_library(const std::string& file, int dimension);

/// The file that libthermovem itself was loaded from.
std::string own_library_file();

} // namespace thermovem
