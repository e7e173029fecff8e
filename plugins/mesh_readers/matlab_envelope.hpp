// The outer layer of a MAT-file of version 5 to 7.
#pragma once

#include <string>
#include <string_view>

namespace thermovem::readers {

/// Refuses a file that is truncated, damaged in its compression, or that unpacks beyond the limit;
/// matio would fill the gaps with zeros, or allocate what the file asks for.
void check_envelope(std::string_view contents, const std::string& path);

} // namespace thermovem::readers
