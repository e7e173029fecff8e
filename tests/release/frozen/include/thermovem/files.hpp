// Reading users' files. A missing or unreadable file is an InputError that names it.
#pragma once

#include <string>

namespace thermovem {

std::string read_bytes(const std::string& path);

/// UTF-8 with "\n" line ends, whether the file was saved as UTF-8, UTF-16 or Windows-1252.
std::string read_text(const std::string& path);

} // namespace thermovem
