// Files for ParaView: the fields on subdivided cells, the mesh to lay over them, and a series
// of frames for a time-dependent run.
#include "support/edge_paths.hpp"
#include "support/grid.hpp"
#include "support/samples.hpp"
#include "support/solid_samples.hpp"

#include <thermovem/solid_writer.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <numeric>

namespace thermovem::writers {
namespace {

constexpr const char* series_name = "solution.pvd";

/// "a/b.pvtu" is in the folder "a/".
std::string folder_of(const std::string& name) { return name.substr(0, name.rfind('/') + 1); }

/// Takes over a frame of the earlier run, with its pieces if it has any.
bool inherit_frame(const std::string& name, OutputFolder& folder) {
  pugi::xml_document index;
  if (name.ends_with(".pvtu") &&
      index.load_string(folder.read_earlier(name).value_or("").c_str())) {
    for (const pugi::xml_node piece : index.first_child().first_child().children("Piece")) {
      folder.inherit(folder_of(name) + piece.attribute("Source").value());
    }
  }
  return folder.inherit(name);
}

/// The points on curved edges follow the mesh's vertices.
Grid polygons_of(const Solution& solution) {
  const Mesh& mesh = solution.mesh();
  const EdgePaths paths(solution);
  constexpr int inner = EdgePaths::fine_parts - 1;
  std::vector<Point> points = mesh.vertices;
  std::vector<int> first_inner(mesh.edges.size(), -1);
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    if (paths.is_curved(edge)) {
      first_inner[edge] = int(points.size());
      std::copy_n(paths.line(edge).begin() + 1, inner, std::back_inserter(points));
    }
  }
  std::vector<int> corners, ends;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (int place = mesh.cell_start[cell]; place < mesh.cell_start[cell + 1]; ++place) {
      const int edge = mesh.cell_edges[place];
      corners.push_back(mesh.cell_vertices[place]);
      for (int i = 0; first_inner[edge] >= 0 && i < inner; ++i) {
        corners.push_back(first_inner[edge] +
                          (mesh.edges[edge].cells[0] == cell ? i : inner - 1 - i));
      }
    }
    ends.push_back(int(corners.size()));
  }
  return {points, corners, ends, CellKinds::polygons};
}

std::string mesh_file(const Solution& solution) {
  const SolidMesh* solid = AnySolution::of(solution).solid_mesh();
  Grid grid = solid != nullptr ? Grid(cells_of_solid(*solid)) : polygons_of(solution);
  std::vector<int> numbers(AnySolution::of(solution).cell_count());
  std::iota(numbers.begin(), numbers.end(), 0);
  grid.set_cell_data("cell", numbers);
  return grid.text();
}

class Vtu : public AnyWriter {
public:
  static void declare(Declaration& d) {
    d.summary = "solution.vtu and mesh.vtu for ParaView; in time, also the series solution.pvd";
    d.integer("subdivisions", "Into how many parts each side of a cell is cut; by default enough "
                              "for the order, and more on a coarse 2D mesh")
        .at_least(1)
        .at_most(64)
        .optional();
  }

  explicit Vtu(const Settings& settings)
      : subdivisions_(settings.has("subdivisions") ? settings.integer("subdivisions") : 0),
        frames_(start_vtk_file(series_, "Collection")) {
    if (subdivisions_ > highest_lagrange_degree) {
      too_many_in_3d_ = settings.value("subdivisions");
    }
  }

  void check(const AnySolution& solution) const override {
    if (solution.dimension() == 3 && too_many_in_3d_) {
      too_many_in_3d_->fail(
          fmt::format("in 3D this is the degree of VTK's Lagrange cells, which is "
                      "at most {}; use fewer",
                      highest_lagrange_degree));
    }
  }

  void step(const TimeStep& step, const Solution& solution, OutputFolder& folder) override {
    const bool is_first = !std::exchange(has_stepped_, true);
    const bool writes_shared = solution.team().rank() == 0;
    if (is_first && writes_shared) {
      folder.write("mesh.vtu", mesh_file(solution));
      if (step.number > 0) {
        continue_series(step, folder);
      }
    }
    if (step.output_due) {
      const std::string stem = fmt::format("frames/step_{:06}", step.number);
      // There are many frames, so they get fewer points than the final solution.
      add_frame(step.time, write_fields(stem, solution, 1000, folder));
    }
    if (writes_shared && (is_first || step.output_due)) {
      folder.write(series_name, text_of(series_));
    }
  }

  void finish(const Results& results, OutputFolder& folder) override {
    const Solution& solution = results.solution;
    grid_.reset();
    write_fields("solution", solution, usual_points, folder);
    if (!has_stepped_ && solution.team().rank() == 0) {
      folder.write("mesh.vtu", mesh_file(solution));
    }
  }

private:
  void add_frame(double time, const std::string& file) {
    pugi::xml_node frame = frames_.append_child("DataSet");
    frame.append_attribute("timestep") = fmt::format("{}", time).c_str();
    frame.append_attribute("file") = file.c_str();
  }

  void continue_series(const TimeStep& step, OutputFolder& folder) {
    pugi::xml_document earlier;
    earlier.load_string(folder.read_earlier(series_name).value_or("").c_str());
    for (const pugi::xml_node frame : earlier.first_child().child("Collection")) {
      const double time = frame.attribute("timestep").as_double(HUGE_VAL);
      const std::string file = frame.attribute("file").value();
      if ((step.output_due ? time < step.time : time <= step.time) && inherit_frame(file, folder)) {
        add_frame(time, file);
      }
    }
  }

  [[nodiscard]] int subdivisions(const Solution& solution, int by_default) const {
    const int parts = subdivisions_ > 0 ? subdivisions_ : by_default;
    const double corners = 3.0 * parts * parts * double(solution.mesh().cell_vertices.size());
    if (corners / solution.team().size() > std::numeric_limits<int>::max()) {
      throw InputError(fmt::format("output.subdivisions: {} would make more points than a .vtu "
                                   "file can hold; use fewer",
                                   parts));
    }
    return parts;
  }

  /// Makes the grid if there is none yet. Lagrange cells of the solution's order hold it exactly,
  /// so `wanted_points` matters only in 2D.
  std::vector<std::vector<double>> values_on_grid(const AnySolution& solution, double wanted_points,
                                                  std::span<const std::string> formulas) {
    if (solution.dimension() == 3) {
      SolidSamples samples =
          sample_solid(solution, subdivisions_ > 0 ? subdivisions_ : solution.order(), formulas);
      if (!grid_) {
        grid_.emplace(samples.pieces).set_cell_data("cell", samples.cells);
      }
      return std::move(samples.values);
    }
    const int parts = subdivisions(solution, default_subdivisions(solution, wanted_points));
    Samples samples = sample_cells(solution, solution.own_cells(), parts, formulas);
    if (!grid_) {
      grid_.emplace(samples.points, samples.corners, samples.ends, CellKinds::simple);
      grid_->set_cell_data("cell", samples.cells);
    }
    return std::move(samples.values);
  }

  /// Returns the name of the file to open.
  std::string write_fields(const std::string& stem, const Solution& solution, double wanted_points,
                           OutputFolder& folder) {
    const auto fields = solution.fields();
    const auto values =
        values_on_grid(AnySolution::of(solution), wanted_points, formulas_of(fields));
    std::span<const std::vector<double>> rest = values;
    for (const OutputField& field : fields) {
      grid_->set_point_data(field.name, rest.first(field.formulas.size()));
      rest = rest.subspan(field.formulas.size());
    }
    const Team& team = solution.team();
    if (team.size() == 1) {
      folder.write(stem + ".vtu", grid_->text());
      return stem + ".vtu";
    }
    std::vector<std::string> pieces(team.size());
    for (int rank = 0; rank < team.size(); ++rank) {
      pieces[rank] = fmt::format("pieces/{}_{}.vtu", stem.substr(folder_of(stem).size()), rank);
    }
    folder.write(folder_of(stem) + pieces[team.rank()], grid_->text());
    if (team.rank() == 0) {
      folder.write(stem + ".pvtu", grid_->index(pieces));
    }
    return stem + ".pvtu";
  }

  int subdivisions_;
  std::optional<Value> too_many_in_3d_;
  std::optional<Grid> grid_; ///< Its points and cells are encoded once for all frames.
  bool has_stepped_ = false;
  pugi::xml_document series_;
  pugi::xml_node frames_;
};

} // namespace
} // namespace thermovem::writers

THERMOVEM_WRITER(thermovem::writers::Vtu)
