#include "framework/kernel/mesh/geometry.hpp"

#include "framework/kernel/mesh/solid_shapes.hpp"

#include <boost/math/quadrature/gauss.hpp>

#include <algorithm>
#include <cmath>

namespace thermovem {

namespace {

Position centroid_of_face(const SolidMesh& mesh, int face) {
  const std::vector<Position> corners = polygon_of(mesh, face);
  const Position area = area_vector(corners);
  const Position base = corners[0];
  Position moment;
  for (std::size_t i = 2; i < corners.size(); ++i) {
    const Position b = corners[i - 1] - base;
    const Position c = corners[i] - base;
    moment = moment + dot(cross(b, c), area) * (b + c);
  }
  return base + (1 / (6 * dot(area, area))) * moment;
}

} // namespace

Position centroid_of(const AnyMesh& mesh, int cell) {
  return mesh.solid() != nullptr ? centroid_of(*mesh.solid(), cell)
                                 : Position(centroid(mesh.plane()->polygon(cell)));
}

Geometry::Geometry(const AnyMesh& mesh)
    : mesh_(mesh), plane_(mesh.plane()), arcs_(plane_ != nullptr ? plane_->arcs : Arcs()) {
  measure_cells();
}

Geometry::Geometry(const AnyMesh& mesh, std::span<const double> nodes)
    : mesh_(mesh), plane_(mesh.plane()) {
  const std::span<const double> inner = nodes.subspan(1, nodes.size() - 2);
  const Arcs none;
  for (const auto& [edge, bulge] : plane_ != nullptr ? plane_->arcs : none) {
    std::vector<Point> offsets;
    for (const double s : inner) {
      offsets.push_back(Path{{}, {}, bulge}.at(s));
    }
    if (!inner.empty()) {
      arcs_[edge] = bulge.size() <= inner.size() ? bulge : bulge_through(inner, offsets);
    }
  }
  measure_cells();
}

void Geometry::measure_cells() {
  is_curved_.resize(mesh_.cell_count());
  if (plane_ != nullptr) {
    measure_polygons();
    return;
  }
  for (int cell = 0; cell < mesh_.cell_count(); ++cell) {
    measures_.push_back(volume_of(*mesh_.solid(), cell));
  }
  volumes_ = measures_;
}

void Geometry::measure_polygons() {
  for (const auto& arc : arcs_) {
    for (const int cell : mesh_.cells_of(arc.first)) {
      if (cell >= 0) {
        is_curved_[cell] = 1;
      }
    }
  }
  // Exact for the cube of a curve's polynomial.
  using Gauss = boost::math::quadrature::gauss<double, 15>;
  std::vector<Point> polygon;
  for (int cell = 0; cell < mesh_.cell_count(); ++cell) {
    gather(plane_->vertices, mesh_.vertices_of(cell), polygon);
    double area = signed_area(polygon);
    double volume = plane_->radial ? area * revolution().depth(centroid(polygon)) : area;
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
    measures_.push_back(area);
    volumes_.push_back(volume);
  }
}

void Geometry::bend(Path& path, Side side, const Arcs& arcs) const {
  const int edge = facet_of(mesh_, side);
  if (const auto arc = arcs.find(edge); arc != arcs.end()) {
    path.bulge = arc->second;
    path.backwards = mesh_.cells_of(edge)[0] != side.cell;
  }
}

Outline Geometry::outline(int cell) const {
  if (plane_ == nullptr) {
    return {.solid = std::make_shared<Polyhedron>(polyhedron_of(mesh_, cell, origin(cell)))};
  }
  Outline outline{plane_->polygon(cell), {}, revolution()};
  outline.revolution.origin = plane_->radial ? origin(cell)[*plane_->radial] : 0;
  const Point first = outline.corners[0];
  for (Point& corner : outline.corners) {
    corner = corner - first;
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
  const int exponent = std::ilogb(1.2345 * width(cell));
  const double quanta = std::ldexp(1.0, bits - exponent);
  std::string key = std::to_string(exponent);
  const auto append = [&key](auto number) {
    key.append(reinterpret_cast<const char*>(&number), sizeof number);
  };
  const std::span<const int> vertices = mesh_.vertices_of(cell);
  const Position first = origin(cell);
  for (const int vertex : vertices) {
    const Position corner = mesh_.vertex(vertex) - first;
    for (int axis = 0; axis < dimension(); ++axis) {
      append(std::llrint(corner[axis] * quanta));
    }
  }
  if (plane_ != nullptr) {
    append(plane_->radial ? first[*plane_->radial] : 0.0);
    return key;
  }
  // Polyhedra must also list their faces, and with them their edges, in the same way.
  for (const int face : mesh_.facets_of(cell)) {
    for (const int corner : mesh_.corners_of(face)) {
      append(static_cast<short>(std::ranges::find(vertices, corner) - vertices.begin()));
    }
    append(short{-1});
  }
  return key;
}

Location Geometry::middle(Side side) const {
  return plane_ != nullptr ? point(side, 0.5)
                           : Location{side.cell, side.index,
                                      centroid_of_face(*mesh_.solid(), facet_of(mesh_, side))};
}

Position Geometry::scaled_normal(Side side) const {
  const int face = facet_of(mesh_, side);
  return outward_sign(*mesh_.solid(), side.cell, face) *
         area_vector(polygon_of(*mesh_.solid(), face));
}

Position Geometry::normal(Side side) const {
  return plane_ != nullptr ? path(side).normal(0.5) : unit(scaled_normal(side));
}

Position Geometry::normal(const Location& point) const {
  const Side side{point.cell, point.side};
  if (plane_ == nullptr) {
    return normal(side);
  }
  return path(side).normal(path(side).parameter_of(point.position.in_plane()));
}

double Geometry::size(Side side) const {
  return plane_ != nullptr ? path(side).chord() : length(scaled_normal(side));
}

} // namespace thermovem
