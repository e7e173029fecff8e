// Putting text and bytes into HTML and XML.
#pragma once

#include <string>
#include <string_view>

namespace thermovem::writers {

/// Safe between tags and in quoted attributes. Control characters become spaces.
std::string escaped(std::string_view text);
std::string base64(std::string_view bytes);

} // namespace thermovem::writers
