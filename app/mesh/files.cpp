#include "app/mesh/files.hpp"

#include "simulation/output/disk.hpp"
#include "support/grid.hpp"

#include <thermovem/error.hpp>

#include <boost/locale/utf.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <iterator>
#include <system_error>

namespace thermovem::app {
namespace {

namespace fs = std::filesystem;

/// The versions of the file. The second has polyhedra, and is written only for them.
constexpr int plane_format = 1, solid_format = 2;
/// Each name is an array over all cells.
constexpr double max_name_entries = 1e9;

std::string extension_of(const std::string& path) {
  std::string extension = fs::path(path).extension().string();
  std::transform(extension.begin(), extension.end(), extension.begin(),
                 [](unsigned char letter) { return static_cast<char>(std::tolower(letter)); });
  return extension;
}

std::string as_off(const Mesh& mesh) {
  std::string text =
      fmt::format("OFF\n{} {} {}\n", mesh.vertices.size(), mesh.cell_count(), mesh.edges.size());
  for (const Point vertex : mesh.vertices) {
    fmt::format_to(std::back_inserter(text), "{} {} 0\n", vertex.x, vertex.y);
  }
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const std::span<const int> corners = mesh.vertices_of(cell);
    fmt::format_to(std::back_inserter(text), "{} {}\n", corners.size(), fmt::join(corners, " "));
  }
  return text;
}

/// Bytes that are not UTF-8 are taken as Latin-1; XML cannot hold control characters.
std::string fit_for_xml(const std::string& name) {
  namespace utf = boost::locale::utf;
  std::string text;
  for (auto next = name.begin(); next != name.end();) {
    const auto start = next;
    utf::code_point letter = utf::utf_traits<char>::decode(next, name.end());
    if (letter == utf::illegal || letter == utf::incomplete) {
      letter = static_cast<unsigned char>(*start);
      next = start + 1;
    }
    utf::utf_traits<char>::encode(std::max<utf::code_point>(letter, ' '), std::back_inserter(text));
  }
  return text;
}

/// The named facets and the curved edges, sorted. They follow the cells as cells of their own.
std::vector<int> listed_facets(const AnyMesh& mesh) {
  std::vector<int> all;
  for (const auto& arc : mesh.plane() != nullptr ? mesh.plane()->arcs : Arcs()) {
    all.push_back(arc.first);
  }
  for (const auto& [name, facets] : mesh.boundaries()) {
    all.insert(all.end(), facets.begin(), facets.end());
  }
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

void add_names(const AnyMesh& mesh, std::span<const int> listed, writers::Grid& grid) {
  std::vector<std::uint8_t> members;
  for (const auto& [name, facets] : mesh.boundaries()) {
    members.assign(mesh.cell_count() + listed.size(), 0);
    for (const int facet : facets) {
      members[mesh.cell_count() + (std::ranges::lower_bound(listed, facet) - listed.begin())] = 1;
    }
    grid.set_cell_data("boundary:" + fit_for_xml(name), members);
  }
  for (const auto& [name, cells] : mesh.regions()) {
    members.assign(mesh.cell_count() + listed.size(), 0);
    for (const int cell : cells) {
      members[cell] = 1;
    }
    grid.set_cell_data("region:" + fit_for_xml(name), members);
  }
}

writers::Grid plane_grid(const ShapedMesh& mesh, std::span<const int> lines) {
  std::vector<Point> points = mesh.vertices;
  std::vector<int> corners = mesh.cell_vertices;
  std::vector<int> ends(mesh.cell_start.begin() + 1, mesh.cell_start.end());
  for (const int edge : lines) {
    const auto& vertices = mesh.edges[edge].vertices;
    corners.insert(corners.end(), vertices.begin(), vertices.end());
    if (const Path path = path_of_edge(mesh, mesh.arcs, edge); path.is_curved()) {
      const auto steps = static_cast<int>(path.bulge.size()) + 1; // The curve's degree.
      for (int i = 1; i < steps; ++i) {
        corners.push_back(static_cast<int>(points.size()));
        points.push_back(path.at(double(i) / steps));
      }
    }
    ends.push_back(static_cast<int>(corners.size()));
  }
  return {points, corners, ends, writers::CellKinds::mesh, writers::Encoding::text, lines.size()};
}

std::string as_vtu(const AnyMesh& mesh, const std::string& path) {
  const std::vector<int> listed = listed_facets(mesh);
  const std::size_t cells = mesh.cell_count() + listed.size();
  const std::size_t names = mesh.boundaries().size() + mesh.regions().size();
  if (static_cast<double>(names) * static_cast<double>(cells) > max_name_entries) {
    throw InputError(fmt::format("{}: {} names on {} cells exceed the limit of {:g} entries; {}",
                                 path, names, cells, max_name_entries,
                                 mesh.plane() != nullptr ? "write an .off file, which has no names"
                                                         : "join some of the groups"));
  }
  writers::Grid grid =
      mesh.plane() != nullptr
          ? plane_grid(*mesh.plane(), listed)
          : writers::Grid(writers::cells_of_solid(*mesh.solid(), listed), writers::Encoding::text);
  grid.set_field_data("thermovem_mesh_format",
                      mesh.plane() != nullptr ? plane_format : solid_format);
  add_names(mesh, listed, grid);
  return grid.text();
}

} // namespace

void check_mesh_target(const std::string& path) {
  if (extension_of(path) != ".vtu" && extension_of(path) != ".off") {
    throw InputError(path +
                     ": the mesh is written as .vtu (with its names) or .off; end the file's "
                     "name with one of these");
  }
  std::error_code ignored;
  if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored)) {
    throw InputError(path + ": this exists and is not a file; choose another name");
  }
}

bool keeps_names(const std::string& path) { return extension_of(path) == ".vtu"; }

void write_mesh(const AnyMesh& mesh, const std::string& path) {
  if (!keeps_names(path) && mesh.solid() != nullptr) {
    throw InputError(path + ": an OFF file cannot hold a 3D mesh; end the name with .vtu");
  }
  const std::string text = keeps_names(path) ? as_vtu(mesh, path) : as_off(*mesh.plane());
  const fs::path target = fs::absolute(path);
  const fs::path partial = fmt::format("{}.{}.partial", target.string(), ::getpid());
  try {
    output::write_file(partial, text, true);
    output::move_file(partial, target);
  } catch (...) {
    std::error_code ignored;
    fs::remove(partial, ignored);
    throw;
  }
}

} // namespace thermovem::app
