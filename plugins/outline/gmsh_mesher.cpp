#include "gmsh_mesher.hpp"

#include "growth.hpp"

#include <gmsh.h>
#include <omp.h>

#include <algorithm>
#include <clocale>
#include <exception>
#include <mutex>

namespace thermovem::outline {
namespace {

namespace model = gmsh::model;
namespace occ = gmsh::model::occ;

constexpr int line_element = 1;
constexpr int triangle_element = 2;

/// Gmsh has one global state, and changes the process's locale and number of threads.
class GmshScope {
public:
  GmshScope() {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.NumThreads", 1);
    // An exception inside Gmsh's parallel loops would end the process; errors are fetched instead.
    gmsh::option::setNumber("General.AbortOnError", 1);
  }
  GmshScope(const GmshScope&) = delete;
  GmshScope& operator=(const GmshScope&) = delete;
  ~GmshScope() {
    gmsh::clear();
    gmsh::finalize();
    omp_set_num_threads(threads_);
    std::setlocale(LC_ALL, locale_.c_str());
  }

private:
  static inline std::mutex mutex_;
  std::scoped_lock<std::mutex> lock_{mutex_};
  int threads_ = omp_get_max_threads();
  std::string locale_ = std::setlocale(LC_ALL, nullptr);
};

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
  const Shape* circle = nullptr; ///< The one that it lies on, if any.
};

class Mesher {
public:
  Mesher(std::span<const Shape> shapes, const Extent& extent, const Sizes& sizes,
         const Value& source)
      : shapes_(shapes), sizes_(sizes), source_(source), frame_(extent) {}

  CurvedMeshData run() {
    cut_into_faces();
    find_curves();
    remove_holes();
    triangulate();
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
    for (const Point corner : shape.corners) {
      points.push_back(frame_.add_point(corner));
    }
    const int centre = shape.radius > 0 ? frame_.add_point(shape.centre) : 0;
    std::vector<int> sides;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const int next = points[(i + 1) % points.size()];
      sides.push_back(shape.radius > 0 ? occ::addCircleArc(points[i], centre, next)
                                       : occ::addLine(points[i], next));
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
      const std::optional<int> side =
          shape.side_at(position, 1e-6 * frame_.unit() + 1e-14 * length(position));
      if (!side) {
        continue;
      }
      curve.circle = shape.radius > 0 ? &shape : nullptr;
      const bool is_owner = std::count(curve.owners.begin(), curve.owners.end(), index) > 0;
      if (!shape.sides[*side].empty() &&
          (curve.owners.size() == 1 || (is_owner && !shape.default_sides))) {
        curve.name = shape.sides[*side];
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
    gmsh::option::setNumber("Mesh.MinimumCirclePoints", 24);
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

  static std::vector<std::size_t> nodes_of(int element_type, int entity) {
    std::vector<std::size_t> elements;
    std::vector<std::size_t> nodes;
    model::mesh::getElementsByType(element_type, elements, nodes, entity);
    return nodes;
  }

  /// By their tags.
  [[nodiscard]] std::vector<Point> node_positions() const {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates;
    std::vector<double> parameters;
    model::mesh::getNodes(tags, coordinates, parameters, -1, -1, false, false);
    std::vector<Point> positions(tags.empty() ? 0
                                              : 1 + *std::max_element(tags.begin(), tags.end()));
    for (std::size_t i = 0; i < tags.size(); ++i) {
      positions[tags[i]] = frame_.position(coordinates[3 * i], coordinates[3 * i + 1]);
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
      for (std::size_t i = 0; curve.circle != nullptr && i < ends.size(); i += 2) {
        edges.push_back(curve.circle->points_between(positions[ends[i]], positions[ends[i + 1]]));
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
                              const Sizes& sizes, const Value& source) {
  return Mesher(shapes, extent, sizes, source).run();
}

} // namespace thermovem::outline
