// The outer layer of a MAT-file of version 5 to 7.
#pragma once

#include <string>
#include <string_view>

namespace thermovem::readers {

/// Version 7.3. The header's last four bytes decide, as they do for matio, and not its text.
inline bool is_hdf5_mat_file(std::string_view contents) {
  using namespace std::string_view_literals;
  return contents.size() >= 128 &&
         (contents.substr(124, 4) == "\0\2IM"sv || contents.substr(124, 4) == "\2\0MI"sv);
}

/// Refuses a file that is truncated, damaged in its compression, or that unpacks beyond the limit;
/// matio would fill the gaps with zeros, or allocate what the file asks for.
void check_envelope(std::string_view contents, const std::string& path);

} // namespace thermovem::readers
