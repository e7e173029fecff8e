// CAD files: STEP, BREP and IGES, which Gmsh opens through OpenCASCADE.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace thermovem::outline {

/// Makes the file Gmsh's model, with its solids joined where they touch, and chooses the sizes of
/// cells. Returns notices.
std::vector<std::string> open_drawing(const std::string& path, const std::string& format,
                                      std::optional<double> size);

} // namespace thermovem::outline
