// A writer: one formula at the centroid of each cell, as CSV.
#include <thermovem/writer.hpp>

#include <sstream>

using namespace thermovem;

struct Centroids : Writer {
  static void declare(Declaration& d) {
    d.summary = "A formula at the cells' centroids";
    d.text("sampled", "The formula").otherwise("'T'");
  }
  explicit Centroids(const Settings& s) : formulas{s.text("sampled")} {}

  void finish(const Results& results, OutputFolder& folder) override {
    const Solution& solution = results.solution;
    std::vector<CellPoint> points;
    for (const int cell : solution.own_cells()) {
      points.push_back({.cell = cell, .position = centroid(solution.mesh().polygon(cell))});
    }
    const std::vector<double> values = solution.evaluate(formulas, points)[0];
    std::ostringstream text;
    text.precision(17);
    text << "x,y,value\n";
    for (std::size_t i = 0; i < points.size(); ++i) {
      text << points[i].position.x << ',' << points[i].position.y << ',' << values[i] << '\n';
    }
    // Under MPI each process has its own cells, and so its own file.
    folder.write("centroids-" + std::to_string(solution.team().rank()) + ".csv", text.str());
  }

  std::vector<std::string> formulas;
};

THERMOVEM_WRITER(Centroids)
