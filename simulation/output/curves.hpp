// The size of a solution's mesh. Lengths and areas follow its curved edges.
#pragma once

#include <thermovem/solid_solution.hpp>

namespace thermovem::output {

/// At the fraction s of the way from the edge's first vertex.
Point point_on_edge(const Solution& solution, int edge, double s);
/// The length of the edge between two such fractions.
double length_on_edge(const Solution& solution, int edge, double from, double to);
double area_of(const Solution& solution);
double volume_of(const SolidMesh& mesh);

} // namespace thermovem::output
