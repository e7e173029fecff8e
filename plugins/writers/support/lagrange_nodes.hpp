// The nodes of VTK's Lagrange cells, in the order of a VTU file of version 1.0.
#pragma once

#include <array>
#include <vector>

namespace thermovem::writers {

/// Each node is a mean of the cell's corners, with weights that add up to the degree cubed.
using NodeWeights = std::array<int, 8>;

std::vector<NodeWeights> tetrahedron_nodes(int degree);
std::vector<NodeWeights> hexahedron_nodes(int degree);

} // namespace thermovem::writers
