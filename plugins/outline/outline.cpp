// Triangles in a domain that is built from polygons, circles and splines.
#include "gmsh_mesher.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

namespace thermovem::outline {
namespace {

constexpr double max_side_edges = 1e5;

Extent extent_of(std::span<const Shape> shapes) {
  Extent extent{shapes[0].corners[0], shapes[0].corners[0]};
  for (const Shape& shape : shapes) {
    for (const Point corner : shape.corners) {
      extent.low = {std::min(extent.low.x, corner.x), std::min(extent.low.y, corner.y)};
      extent.high = {std::max(extent.high.x, corner.x), std::max(extent.high.y, corner.y)};
    }
  }
  return extent;
}

bool covers(const Shape& shape, Point position) {
  bool inside = false;
  Point a = shape.corners.back() - position;
  for (const Point corner : shape.corners) {
    const Point b = corner - position;
    inside = inside != ((a.y > 0) != (b.y > 0) && (cross(a, b) > 0) == (b.y > 0));
    a = b;
  }
  return inside;
}

/// Refuses sizes that are not positive, and a size that keeps Gmsh refining beyond the limit.
SizeFunction checked(const Value& source, const PositionFormulas& formulas, double smallest) {
  return [&source, smallest, size = formulas(source), calls = 0.0](Point position) mutable {
    const double value = size(position);
    if (!(value >= smallest && std::isfinite(value))) {
      source.fail(fmt::format("the size is {:.3g} at ({:.6g}, {:.6g}); it must be finite and at "
                              "least {:.3g} everywhere",
                              value, position.x, position.y, smallest));
    }
    if (++calls > 10 * max_gmsh_cells) {
      source.fail(
          fmt::format("the mesh grows beyond the limit of {:.0f} triangles; use a larger size",
                      max_gmsh_cells));
    }
    return value;
  };
}

class Outline : public CurvedMeshGenerator {
public:
  static void declare(Declaration& declaration) {
    declaration.summary = "Triangles in any outline of lines, arcs and splines, through Gmsh";
    declaration.any("shapes",
                    "A list of tables, later ones covering earlier ones. Each has a "
                    "`polygon`, `rectangle`, `circle` or `spline`, and may have `sides`, `hole`, "
                    "`region` and `size`");
    declaration.any("size", "The length of edges: a formula of x and y");
    Refinements::declare(declaration);
  }

  explicit Outline(const Settings& settings)
      : shapes_(read_shapes(settings)), extent_(extent_of(shapes_)), size_(settings.value("size")),
        source_(settings.value("shapes")), refinements_(settings) {
    if (!(extent_.diameter() > 1e-20 && extent_.diameter() < 1e20 &&
          extent_.diameter() > 1e-8 * length(extent_.low))) {
      source_.fail("the shapes are too small, too large or too far from the origin for double "
                   "precision; move them or change the units");
    }
  }

  [[nodiscard]] CurvedMeshData generate_curved(const PositionFormulas& formulas) const override {
    const double smallest = 1e-7 * extent_.diameter();
    Sizes sizes{checked(size_, formulas, smallest), {}};
    check_triangles(sizes.everywhere);
    for (const Shape& shape : shapes_) {
      sizes.along_shape.push_back(shape.size ? checked(*shape.size, formulas, smallest) : nullptr);
      if (shape.size) {
        check_side_edges(shape, sizes.along_shape.back());
      }
    }
    return mesh_with_gmsh(shapes_, extent_, sizes, refinements_, source_);
  }

private:
  /// Refuses a size that would give too many triangles.
  void check_triangles(const SizeFunction& size) const {
    constexpr int samples = 64;
    const Point step = (1.0 / samples) * (extent_.high - extent_.low);
    double triangles = 0;
    for (int i = 0; i < samples * samples; ++i) {
      const auto [row, column] = std::div(i, samples);
      const Point position = extent_.low + Point{(column + 0.5) * step.x, (row + 0.5) * step.y};
      const auto top = std::find_if(shapes_.rbegin(), shapes_.rend(),
                                    [&](const Shape& shape) { return covers(shape, position); });
      if (top != shapes_.rend() && !top->hole) {
        const double side = size(position);
        triangles += step.x * step.y / (std::sqrt(3) / 4 * side * side);
      }
    }
    if (triangles > max_gmsh_cells) {
      size_.fail(fmt::format("this gives about {:.2g} triangles, beyond the limit of {:.0f}; use a "
                             "larger size",
                             triangles, max_gmsh_cells));
    }
    refinements_.check(triangles);
  }

  static void check_side_edges(const Shape& shape, const SizeFunction& size) {
    double edges = 0;
    Point from = shape.corners.back();
    for (const Point to : shape.corners) {
      edges += length(to - from) / std::max(size(from), size(to));
      from = to;
    }
    if (edges > max_side_edges) {
      shape.size->fail(
          fmt::format("this gives about {:.2g} edges on the sides, beyond the limit of "
                      "{:.0f}; use a larger size",
                      edges, max_side_edges));
    }
  }

  std::vector<Shape> shapes_;
  Extent extent_;
  Value size_, source_;
  Refinements refinements_;
};

} // namespace
} // namespace thermovem::outline

THERMOVEM_MESH_GENERATOR(thermovem::outline::Outline)
