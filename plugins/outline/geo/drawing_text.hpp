// What the text of a CAD file tells before Gmsh opens it: its format, and whether it is whole.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace thermovem::outline {

/// Gmsh's name for the format of these contents, if they are a STEP, BREP or IGES file's.
std::optional<std::string> drawing_format(std::string_view contents);

/// Refuses a file that lacks its end, or in STEP a record to which another refers. OpenCASCADE
/// would hang, crash, or leave out a solid without a word.
void check_drawing(std::string_view contents, const std::string& format, const std::string& path);

} // namespace thermovem::outline
