#include "support/gmsh_scope.hpp"

#include <fmt/format.h>
#include <gmsh.h>
#include <omp.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <span>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace thermovem::outline {

/// Visible and inline, so that the dynamic linker gives every plugin the same one.
[[gnu::visibility("default")]] inline std::mutex gmsh_mutex;
[[gnu::visibility("default")]] inline bool gmsh_was_used = false;

namespace {

/// Gmsh reads only files. In a folder of its own, it finds no others that it would read unasked.
class ScriptFile {
public:
  explicit ScriptFile(const std::string& text) {
    std::error_code unusable;
    const auto parent = std::filesystem::temp_directory_path(unusable);
    folder_ = ((unusable ? "/tmp" : parent) / "thermovem-XXXXXX").string();
    if (::mkdtemp(folder_.data()) == nullptr || !(std::ofstream(path()) << text).flush()) {
      throw SystemError("cannot write " + path() + " for Gmsh; set TMPDIR to a folder with room");
    }
  }
  ScriptFile(const ScriptFile&) = delete;
  ScriptFile& operator=(const ScriptFile&) = delete;
  ~ScriptFile() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] std::string path() const { return folder_ + "/script.geo"; }

private:
  std::string folder_;
};

/// Makes Gmsh silent and serial, and keeps it from throwing. A script may have changed that.
void restrain() {
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::option::setNumber("General.NumThreads", 1);
  // An exception inside Gmsh's parallel loops would end the process; errors are fetched instead.
  gmsh::option::setNumber("General.AbortOnError", 1);
}

} // namespace

GmshScope::GmshScope()
    : lock_(gmsh_mutex), threads_(omp_get_max_threads()), locale_(std::setlocale(LC_ALL, nullptr)) {
  gmsh::initialize(0, nullptr, false);
  restrain();
  // Gmsh is reset, and never finalised: version 4.8 would go on using bases that it had freed, and
  // crash in its next 3D mesh.
  if (std::exchange(gmsh_was_used, true)) {
    gmsh::onelab::clear();
    run("SetFactory(\"Built-in\"); Delete Options; General.Terminal = 0;\n");
    gmsh::clear();
  }
}

GmshScope::~GmshScope() {
  gmsh::clear();
  omp_set_num_threads(threads_);
  std::setlocale(LC_ALL, locale_.c_str());
}

void GmshScope::run(const std::string& script) {
  gmsh::open(ScriptFile(script).path());
  restrain();
}

std::vector<std::size_t> nodes_of(int element_type, int entity) {
  std::vector<std::size_t> elements;
  std::vector<std::size_t> nodes;
  gmsh::model::mesh::getElementsByType(element_type, elements, nodes, entity);
  return nodes;
}

std::vector<std::array<double, 3>> node_coordinates() {
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> parameters;
  gmsh::model::mesh::getNodes(tags, coordinates, parameters, -1, -1, false, false);
  std::vector<std::array<double, 3>> by_tag(tags.empty() ? 0 : 1 + std::ranges::max(tags));
  for (std::size_t i = 0; i < tags.size(); ++i) {
    std::copy_n(&coordinates[3 * i], 3, by_tag[tags[i]].begin());
  }
  return by_tag;
}

void Refinements::declare(Declaration& declaration) {
  declaration
      .integer("refinements",
               "In [mesh]: how often every cell is split in four (in 3D, eight), along the curves")
      .at_least(0)
      .optional();
}

Refinements::Refinements(const Settings& settings)
    : source_(settings.has("refinements") ? settings.value("refinements") : Value{}) {}

void Refinements::check(double cells, int dimension) const {
  if (source_.number > 0 && cells * std::pow(2.0, dimension * source_.number) > max_gmsh_cells) {
    source_.fail(fmt::format("{} refinements of {:.0f} cells go beyond the limit of {:.0f} cells; "
                             "use fewer, and a higher order",
                             source_.number, cells, max_gmsh_cells));
  }
}

void Refinements::apply() const {
  if (source_.number == 0) {
    return;
  }
  check(double(nodes_of(tetrahedron_element, -1).size()) / 4 +
            double(nodes_of(hexahedron_element, -1).size()) / 8 +
            double(nodes_of(prism_element, -1).size()) / 6,
        3);
  check(double(nodes_of(triangle_element, -1).size()) / 3 +
        double(nodes_of(quadrangle_element, -1).size()) / 4);
  gmsh::option::setNumber("Mesh.SecondOrderLinear", 0); // New vertices go on the curves.
  for (int done = 0; done < int(source_.number); ++done) {
    gmsh::model::mesh::refine();
  }
}

void pin_ends(std::span<Point> points, Point start, Point end) {
  const Point first = start - points.front();
  const Point last = end - points.back();
  for (std::size_t i = 1; i + 1 < points.size(); ++i) {
    points[i] = points[i] + (first + (double(i) / double(points.size() - 1)) * (last - first));
  }
  points.front() = start;
  points.back() = end;
}

} // namespace thermovem::outline
