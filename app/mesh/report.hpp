// What `mesh info` prints.
#pragma once

#include "framework/kernel/mesh/shaped_mesh.hpp"

namespace thermovem::app {

std::string mesh_report_text(const ShapedMesh& mesh);
std::string mesh_report_json(const ShapedMesh& mesh);

} // namespace thermovem::app
