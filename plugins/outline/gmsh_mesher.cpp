#include "gmsh_mesher.hpp"

#include "growth.hpp"

#include <gmsh.h>

#include <algorithm>
#include <exception>
#include <numbers>

namespace thermovem::outline {
namespace {

namespace model = gmsh::model;
namespace occ = gmsh::model::occ;

/// The least number of edges on a circle. Splines get edges that turn by as little.
constexpr int edges_per_turn = 24;

/// The geometry kernel's tolerances are absolute, so it gets the shapes at a size near 100. A power
/// of two scales exactly, and the origin moves only if it is far away.
class Frame {
public:
  explicit Frame(const Extent& extent)
      : unit_(std::ldexp(1.0, std::ilogb(extent.diameter()) - 6)),
        origin_(length(extent.low) > 10 * extent.diameter() ? extent.low : Point{}) {}

  [[nodiscard]] int add_point(Point position) const {
    const Point scaled = (1 / unit_) * (position - origin_);
    return occ::addPoint(scaled.x, scaled.y, 0);
  }
  [[nodiscard]] Point position(double x, double y) const { return origin_ + unit_ * Point{x, y}; }
  [[nodiscard]] double unit() const { return unit_; }

private:
  double unit_;
  Point origin_;
};

/// A piece of the shapes' sides between two crossings.
struct Curve {
  std::vector<int> owners; ///< The shapes whose cells lie on its sides, holes aside.
  int top = -1;            ///< The last shape that shows on either side.
  bool buried = false;     ///< That shape covers both sides.
  std::string name;
  std::vector<int> sized_by;
  const Piece* bend = nullptr; ///< The arc or the cubic that it lies on, if any.
};

class Mesher {
public:
  Mesher(std::span<const Shape> shapes, const Extent& extent, const Sizes& sizes,
         const Value& source)
      : shapes_(shapes), sizes_(sizes), source_(source), frame_(extent) {}

  CurvedMeshData run(const Refinements& refinements) {
    cut_into_faces();
    find_curves();
    remove_holes();
    triangulate();
    refinements.apply();
    check_gmsh();
    return {collect(), curved_edges()};
  }

private:
  void check_gmsh() const {
    std::string error;
    gmsh::logger::getLastError(error);
    if (!error.empty()) {
      source_.fail("Gmsh could not mesh the shapes (" + error +
                   "); look for sides that nearly touch, or use a smaller size");
    }
  }

  [[nodiscard]] int add_face(const Shape& shape) const {
    std::vector<int> points;
    for (const Piece& piece : shape.pieces) {
      points.push_back(frame_.add_point(piece.from));
    }
    std::vector<int> sides;
    int centre = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Piece& piece = shape.pieces[i];
      const int next = points[(i + 1) % points.size()];
      if (piece.kind == Piece::Kind::arc) {
        const bool continues = i > 0 && shape.pieces[i - 1].side == piece.side;
        centre = continues ? centre : frame_.add_point(piece.centre);
        sides.push_back(occ::addCircleArc(points[i], centre, next));
      } else if (piece.kind == Piece::Kind::cubic) {
        sides.push_back(occ::addBezier({points[i], frame_.add_point(piece.controls[0]),
                                        frame_.add_point(piece.controls[1]), next}));
      } else {
        sides.push_back(occ::addLine(points[i], next));
      }
    }
    check_gmsh();
    return occ::addPlaneSurface({occ::addCurveLoop(sides)});
  }

  /// Each face belongs to the last shape that covers it.
  void cut_into_faces() {
    gmsh::vectorpair faces;
    for (const Shape& shape : shapes_) {
      faces.emplace_back(2, add_face(shape));
    }
    std::vector<gmsh::vectorpair> pieces{faces};
    if (faces.size() > 1) {
      gmsh::vectorpair all;
      occ::fragment(faces, {}, all, pieces);
    }
    occ::synchronize();
    check_gmsh();
    for (std::size_t shape = 0; shape < pieces.size(); ++shape) {
      const bool cuts = std::any_of(pieces[shape].begin(), pieces[shape].end(),
                                    [&](auto piece) { return owners_.contains(piece.second); });
      if (shapes_[shape].hole && !cuts) {
        shapes_[shape].source.fail("this hole lies outside the shapes before it");
      }
      for (const auto& [dimension, face] : pieces[shape]) {
        owners_[face] = static_cast<int>(shape);
      }
    }
    for (std::size_t shape = 0; shape < pieces.size(); ++shape) {
      if (std::none_of(pieces[shape].begin(), pieces[shape].end(), [&](auto piece) {
            return owners_[piece.second] == static_cast<int>(shape);
          })) {
        shapes_[shape].source.fail(
            "later shapes cover this one entirely; list the outer shape first");
      }
    }
  }

  void find_curves() {
    for (const auto& [face, shape] : owners_) {
      gmsh::vectorpair sides;
      model::getBoundary({{2, face}}, sides, false, false);
      for (const auto& [dimension, tag] : sides) {
        Curve& curve = curves_[std::abs(tag)];
        curve.buried = curve.top == shape;
        curve.top = std::max(curve.top, shape);
        if (!shapes_[shape].hole) {
          curve.owners.push_back(shape);
        }
      }
    }
    std::erase_if(curves_, [](const auto& entry) {
      return entry.second.owners.empty() || entry.second.buried;
    });
    for (auto& [tag, curve] : curves_) {
      describe(tag, curve);
    }
  }

  /// The last name given wins. Inside the mesh, only the shapes on its two sides name a curve.
  void describe(int tag, Curve& curve) const {
    std::vector<double> low;
    std::vector<double> high;
    std::vector<double> middle;
    model::getParametrizationBounds(1, tag, low, high);
    model::getValue(1, tag, {0.6180339887 * low[0] + 0.3819660113 * high[0]}, middle);
    const Point position = frame_.position(middle[0], middle[1]);
    for (int index = 0; index <= curve.top; ++index) {
      const Shape& shape = shapes_[index];
      const Piece* piece =
          shape.piece_at(position, 1e-6 * frame_.unit() + 1e-14 * length(position));
      if (piece == nullptr) {
        continue;
      }
      curve.bend = piece->kind == Piece::Kind::line ? nullptr : piece;
      const bool is_owner = std::count(curve.owners.begin(), curve.owners.end(), index) > 0;
      if (!shape.sides[piece->side].empty() &&
          (curve.owners.size() == 1 || (is_owner && !shape.default_sides))) {
        curve.name = shape.sides[piece->side];
      }
      if (sizes_.along_shape[index]) {
        curve.sized_by.push_back(index);
      }
    }
  }

  void remove_holes() {
    gmsh::vectorpair holes;
    for (const auto& [face, shape] : owners_) {
      if (shapes_[shape].hole) {
        holes.emplace_back(2, face);
      }
    }
    model::removeEntities(holes, true);
    std::erase_if(owners_, [&](const auto& entry) { return shapes_[entry.second].hole; });
  }

  [[nodiscard]] double size_at(int dimension, int tag, Point position) const {
    double size = sizes_.everywhere(position);
    if (const auto curve = curves_.find(tag); dimension == 1 && curve != curves_.end()) {
      for (const int shape : curve->second.sized_by) {
        size = std::min(size, sizes_.along_shape[shape](position));
      }
      if (const Piece* bend = curve->second.bend;
          bend != nullptr && bend->kind == Piece::Kind::cubic) {
        constexpr double least_share = 1e-3; // Of the piece: a cusp would take edges without end.
        const double radius = 1 / bend->curvature(bend->parameter_of(position));
        size = std::min(size, std::max(least_share * length(bend->to - bend->from),
                                       2 * std::numbers::pi * radius / edges_per_turn));
      }
    }
    return growth_.limit(position, size);
  }

  /// The middle of each edge on the curves, with its length times `factor`.
  [[nodiscard]] Growth growth_from_curves(double factor) const {
    const std::vector<Point> positions = node_positions();
    const std::vector<std::size_t> ends = nodes_of(line_element, -1);
    std::vector<Growth::Seed> seeds;
    for (std::size_t i = 0; i < ends.size(); i += 2) {
      const Point a = positions[ends[i]];
      const Point b = positions[ends[i + 1]];
      seeds.push_back({0.5 * (a + b), factor * length(b - a)});
    }
    return Growth(seeds);
  }

  void triangulate() {
    gmsh::option::setNumber("Mesh.Algorithm", 6); // Frontal-Delaunay: nearly equilateral.
    gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
    gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
    gmsh::option::setNumber("Mesh.MinimumCirclePoints", edges_per_turn);
    gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-5);
    std::exception_ptr failure;
    // Later versions of Gmsh pass one more argument.
    model::mesh::setSizeCallback([&](int dimension, int tag, double x, double y, auto... /*rest*/) {
      constexpr double coarsest = 1000;
      try {
        return failure ? coarsest : size_at(dimension, tag, frame_.position(x, y)) / frame_.unit();
      } catch (...) {
        failure = std::current_exception();
        gmsh::option::setNumber("Mesh.MeshSizeMin", coarsest); // Makes Gmsh finish at once.
        return coarsest;
      }
    });
    // Short edges refine the curves near them, with slack that keeps a curve from refining itself.
    // Then all edges on the curves refine the faces.
    model::mesh::generate(1);
    growth_ = growth_from_curves(1.5);
    model::mesh::clear();
    model::mesh::generate(1);
    growth_ = growth_from_curves(1);
    model::mesh::generate(2);
    model::mesh::removeSizeCallback();
    if (failure) {
      std::rethrow_exception(failure);
    }
    check_gmsh();
  }

  /// By their tags.
  [[nodiscard]] std::vector<Point> node_positions() const {
    std::vector<Point> positions;
    for (const auto& [x, y, z] : node_coordinates()) {
      positions.push_back(frame_.position(x, y));
    }
    return positions;
  }

  [[nodiscard]] MeshData collect() const {
    const std::vector<Point> positions = node_positions();
    MeshData mesh;
    std::vector<int> indices(positions.size(), -1);
    const auto vertex = [&](std::size_t tag) {
      if (indices[tag] < 0) {
        indices[tag] = static_cast<int>(mesh.vertices.size());
        mesh.vertices.push_back(positions[tag]);
      }
      return indices[tag];
    };
    for (const auto& [face, shape] : owners_) {
      const std::vector<std::size_t> nodes = nodes_of(triangle_element, face);
      if (nodes.empty()) {
        shapes_[shape].source.fail(
            "Gmsh left a part of this shape without cells; use a smaller size");
      }
      for (std::size_t i = 0; i < nodes.size(); i += 3) {
        std::array corners{vertex(nodes[i]), vertex(nodes[i + 1]), vertex(nodes[i + 2])};
        const Point first = positions[nodes[i]];
        if (cross(positions[nodes[i + 1]] - first, positions[nodes[i + 2]] - first) < 0) {
          std::swap(corners[1], corners[2]);
        }
        if (const int cell = mesh.add_cell(corners); !shapes_[shape].region.empty()) {
          mesh.regions[shapes_[shape].region].push_back(cell);
        }
      }
    }
    for (const auto& [tag, curve] : curves_) {
      const std::vector<std::size_t> nodes = nodes_of(line_element, tag);
      for (std::size_t i = 0; !curve.name.empty() && i < nodes.size(); i += 2) {
        mesh.boundaries[curve.name].push_back({vertex(nodes[i]), vertex(nodes[i + 1])});
      }
    }
    return mesh;
  }

  [[nodiscard]] std::vector<std::vector<Point>> curved_edges() const {
    const std::vector<Point> positions = node_positions();
    std::vector<std::vector<Point>> edges;
    for (const auto& [tag, curve] : curves_) {
      const std::vector<std::size_t> ends = nodes_of(line_element, tag);
      for (std::size_t i = 0; curve.bend != nullptr && i < ends.size(); i += 2) {
        edges.push_back(curve.bend->edge(positions[ends[i]], positions[ends[i + 1]]));
      }
    }
    return edges;
  }

  std::span<const Shape> shapes_;
  const Sizes& sizes_;
  const Value& source_;
  Frame frame_;
  GmshScope scope_;
  std::map<int, int> owners_; ///< The shape of each face.
  std::map<int, Curve> curves_;
  Growth growth_;
};

} // namespace

CurvedMeshData mesh_with_gmsh(std::span<const Shape> shapes, const Extent& extent,
                              const Sizes& sizes, const Refinements& refinements,
                              const Value& source) {
  return Mesher(shapes, extent, sizes, source).run(refinements);
}

} // namespace thermovem::outline
