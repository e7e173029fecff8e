// The coupling graph as SVG.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace thermovem::writers {

/// Components stand in a ring, with an arrow from each provider to each of its users.
std::string graph_svg(const std::vector<std::array<std::string, 3>>& wires);

} // namespace thermovem::writers
