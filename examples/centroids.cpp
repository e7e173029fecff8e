// A writer: one formula in the middle of each cell, as CSV.
#include <thermovem/solid_writer.hpp>

#include <sstream>

using namespace thermovem;

/// The centroid of a polygon. For a polyhedron, the mean of its faces' corners is near enough.
Position middle_of(const AnySolution& solution, int cell) {
  const SolidMesh* solid = solution.solid_mesh();
  if (solid == nullptr) {
    return centroid(solution.mesh().polygon(cell));
  }
  Position sum;
  int count = 0;
  for (const int face : solid->cell_faces[cell]) {
    for (const int corner : solid->faces[face]) {
      sum = sum + solid->vertices[corner];
      ++count;
    }
  }
  return (1.0 / count) * sum;
}

struct Centroids : AnyWriter {
  static void declare(Declaration& d) {
    d.summary = "A formula in the middle of each cell";
    d.text("sampled", "The formula").otherwise("'T'");
  }
  explicit Centroids(const Settings& s) : formulas{s.text("sampled")} {}

  void finish(const Results& results, OutputFolder& folder) override {
    const AnySolution& solution = AnySolution::of(results.solution);
    std::vector<Location> points;
    for (const int cell : solution.own_cells()) {
      points.push_back({.cell = cell, .position = middle_of(solution, cell)});
    }
    const std::vector<double> values = solution.evaluate_at(formulas, points)[0];
    std::ostringstream text;
    text.precision(17);
    text << (solution.dimension() == 2 ? "x,y,value\n" : "x,y,z,value\n");
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (int axis = 0; axis < solution.dimension(); ++axis) {
        text << points[i].position[axis] << ',';
      }
      text << values[i] << '\n';
    }
    // Under MPI each process has its own cells, and so its own file.
    folder.write("centroids-" + std::to_string(solution.team().rank()) + ".csv", text.str());
  }

  std::vector<std::string> formulas;
};

THERMOVEM_WRITER(Centroids)
