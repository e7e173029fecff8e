// The functions on a face of a polyhedron.
//
// They are those of the nodal space of the polygon. Forms see their elliptic projection, whose
// moments up to degree k - 2 are replaced by the known ones.
#pragma once

#include "spaces/layouts.hpp"

namespace thermovem {

/// With its polynomials and its traces. The nodes are left to the cell.
FaceShape make_face(const FlatFace& face, int order);

/// A row for each of the face's polynomials, and a column for each point.
Matrix face_polynomials(const FlatFace& face, const FaceShape& shape,
                        std::span<const Position> points);

/// The cell's nodes on one of its faces: those round its polygon, and then its moments.
std::vector<int> face_nodes(const Outline& outline, int face, const DofLayout& layout);

/// The positions of the nodes round a face.
std::vector<Position> nodes_round(const FlatFace& face, int order);

} // namespace thermovem
