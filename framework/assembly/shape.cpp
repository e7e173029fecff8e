#include "framework/assembly/shape.hpp"

#include <cmath>

namespace thermovem {

double length(Point vector) { return std::sqrt(dot(vector, vector)); }

Point outward_normal(Point a, Point b) { return (1 / length(b - a)) * Point{b.y - a.y, a.x - b.x}; }

} // namespace thermovem
