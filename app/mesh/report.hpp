// What `mesh info` prints.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

namespace thermovem::app {

std::string mesh_report_text(const AnyMesh& mesh);
std::string mesh_report_json(const AnyMesh& mesh);

} // namespace thermovem::app
