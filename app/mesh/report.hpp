// What `mesh info` prints.
#pragma once

#include <thermovem/mesh.hpp>

namespace thermovem::app {

std::string mesh_report_text(const Mesh& mesh);
std::string mesh_report_json(const Mesh& mesh);

} // namespace thermovem::app
