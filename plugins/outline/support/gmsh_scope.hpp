// What the generator `outline` and the reader of .geo files share: the use of the Gmsh library.
#pragma once

#include <thermovem/curves.hpp>

#include <cmath>
#include <mutex>

namespace thermovem::outline {

/// Gmsh needs about a kilobyte for each.
inline constexpr double max_gmsh_cells = 5e6;

/// Gmsh's numbers for the types of elements.
inline constexpr int line_element = 1, triangle_element = 2, quadrangle_element = 3,
                     tetrahedron_element = 4, hexahedron_element = 5, prism_element = 6,
                     pyramid_element = 7;

inline double length(Point a) { return std::hypot(a.x, a.y); }

/// Gmsh has one global state, and changes the process's locale and number of threads.
class GmshScope {
public:
  GmshScope();
  GmshScope(const GmshScope&) = delete;
  GmshScope& operator=(const GmshScope&) = delete;
  ~GmshScope();

  /// Makes a .geo script the model. Gmsh's messages call it "script.geo".
  static void run(const std::string& script);

private:
  std::scoped_lock<std::mutex> lock_;
  int threads_;
  std::string locale_;
};

/// The nodes of all elements of a type on an entity, or with -1 on all entities.
std::vector<std::size_t> nodes_of(int element_type, int entity);
/// x, y and z of the nodes, by their tags.
std::vector<std::array<double, 3>> node_coordinates();

/// The key `refinements`.
class Refinements {
public:
  static void declare(Declaration& declaration);
  explicit Refinements(const Settings& settings);

  /// Refuses them if they would make too many cells out of these.
  void check(double cells, int dimension = 2) const;
  /// Splits the cells of Gmsh's mesh.
  void apply() const;

private:
  Value source_; ///< Zero unless it is given.
};

/// Shifts points along a curve smoothly so that they run between two vertices, which may miss the
/// curve by Gmsh's tolerance. Moving the ends alone would make the polynomial through them swing.
void pin_ends(std::span<Point> points, Point start, Point end);

} // namespace thermovem::outline
