#include "framework/kernel/mesh/geometry.hpp"

#include <boost/math/quadrature/gauss.hpp>

#include <cmath>

namespace thermovem {

Geometry::Geometry(const ShapedMesh& mesh) : mesh_(mesh), arcs_(mesh.arcs) { measure(); }

Geometry::Geometry(const ShapedMesh& mesh, std::span<const double> nodes) : mesh_(mesh) {
  const std::span<const double> inner = nodes.subspan(1, nodes.size() - 2);
  for (const auto& [edge, bulge] : mesh.arcs) {
    std::vector<Point> offsets;
    for (const double s : inner) {
      offsets.push_back(Path{{}, {}, bulge}.at(s));
    }
    if (!inner.empty()) {
      arcs_[edge] = bulge.size() <= inner.size() ? bulge : bulge_through(inner, offsets);
    }
  }
  measure();
}

void Geometry::measure() {
  is_curved_.resize(mesh_.cell_count());
  for (const auto& arc : arcs_) {
    for (const int cell : mesh_.edges[arc.first].cells) {
      if (cell >= 0) {
        is_curved_[cell] = 1;
      }
    }
  }
  // Exact for the cube of a curve's polynomial.
  using Gauss = boost::math::quadrature::gauss<double, 15>;
  std::vector<Point> polygon;
  for (int cell = 0; cell < mesh_.cell_count(); ++cell) {
    gather(mesh_.vertices, mesh_.vertices_of(cell), polygon);
    double area = signed_area(polygon);
    double volume = mesh_.radial ? area * revolution().depth(centroid(polygon)) : area;
    // Each bulge adds the strip that its offset sweeps, from the chord to the curve.
    for (int side = 0; is_curved_[cell] != 0 && side < std::ssize(polygon); ++side) {
      const Path curve = path({cell, side});
      const auto strip = [&](const Revolution& turn) {
        const auto across = [&](double s) {
          const auto [offset, change] = curve.offset(s);
          const auto at = [&, offset = offset, change = change](double t) {
            return turn.depth(curve.at(s) - (1 - t) * offset) *
                   cross(offset, curve.end - curve.start + t * change);
          };
          return (at(0) + 4 * at(0.5) + at(1)) / 6;
        };
        return Gauss::integrate(across, 0.0, 1.0);
      };
      area += strip({});
      volume += strip(revolution());
    }
    areas_.push_back(area);
    volumes_.push_back(volume);
  }
}

void Geometry::bend(Path& path, Side side, const Arcs& arcs) const {
  const int edge = edge_of(mesh_, side);
  if (const auto arc = arcs.find(edge); arc != arcs.end()) {
    path.bulge = arc->second;
    path.backwards = mesh_.edges[edge].cells[0] != side.cell;
  }
}

Outline Geometry::outline(int cell) const {
  Outline outline{mesh_.polygon(cell), {}, revolution()};
  outline.revolution.origin = mesh_.radial ? coordinate(origin(cell), *mesh_.radial) : 0;
  for (Point& corner : outline.corners) {
    corner = corner - origin(cell);
  }
  for (int side = 0; is_curved_[cell] != 0 && side < outline.sides(); ++side) {
    const Path curve = path({cell, side});
    outline.bulges.push_back(curve.backwards ? reversed(curve.bulge)
                                             : Bulge(curve.bulge.begin(), curve.bulge.end()));
  }
  return outline;
}

std::string Geometry::congruence_key(int cell) const {
  if (is_curved_[cell] != 0) {
    return "curved " + std::to_string(cell);
  }
  // Ten bits short of a double, for the round-off of a vertex a thousand cells from the origin.
  constexpr int bits = 42;
  // The odd factor keeps the usual widths of cells away from the powers of two, where this jumps.
  const int exponent = std::ilogb(1.2345 * std::sqrt(area(cell)));
  const double quanta = std::ldexp(1.0, bits - exponent);
  std::string key = std::to_string(exponent);
  const Outline shape = outline(cell);
  for (const Point corner : shape.corners) {
    const std::array rounded{std::llrint(corner.x * quanta), std::llrint(corner.y * quanta)};
    key.append(reinterpret_cast<const char*>(rounded.data()), sizeof rounded);
  }
  return key.append(reinterpret_cast<const char*>(&shape.revolution.origin), sizeof(double));
}

} // namespace thermovem
