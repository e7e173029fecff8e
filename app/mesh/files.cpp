#include "app/mesh/files.hpp"

#include "simulation/output/disk.hpp"

#include <thermovem/error.hpp>

#include <boost/locale/utf.hpp>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <iterator>

namespace thermovem::app {
namespace {

namespace fs = std::filesystem;

constexpr int vtu_format = 1;
/// Each name is an array over all cells.
constexpr double max_name_entries = 1e9;

std::string extension_of(const std::string& path) {
  std::string extension = fs::path(path).extension().string();
  std::transform(extension.begin(), extension.end(), extension.begin(),
                 [](unsigned char letter) { return static_cast<char>(std::tolower(letter)); });
  return extension;
}

void append_vertices(const Mesh& mesh, std::string& text) {
  for (const Point vertex : mesh.vertices) {
    fmt::format_to(std::back_inserter(text), "{} {} 0\n", vertex.x, vertex.y);
  }
}

void append_line(std::span<const int> numbers, std::string& text) {
  for (const int number : numbers) {
    fmt::format_to(std::back_inserter(text), "{} ", number);
  }
  text.back() = '\n';
}

std::string as_off(const Mesh& mesh) {
  std::string text =
      fmt::format("OFF\n{} {} {}\n", mesh.vertices.size(), mesh.cell_count(), mesh.edges.size());
  append_vertices(mesh, text);
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    text += fmt::format("{} ", mesh.vertices_of(cell).size());
    append_line(mesh.vertices_of(cell), text);
  }
  return text;
}

/// Bytes that are not UTF-8 are taken as Latin-1; XML cannot hold control characters.
std::string as_attribute(const std::string& name) {
  namespace utf = boost::locale::utf;
  std::string text;
  for (auto next = name.begin(); next != name.end();) {
    const auto start = next;
    utf::code_point letter = utf::utf_traits<char>::decode(next, name.end());
    if (letter == utf::illegal || letter == utf::incomplete) {
      letter = static_cast<unsigned char>(*start);
      next = start + 1;
    }
    if (letter < ' ') {
      text += ' ';
    } else if (letter > '~' || std::string_view("<>&\"").find(char(letter)) != std::string::npos) {
      text += fmt::format("&#{};", letter);
    } else {
      text += static_cast<char>(letter);
    }
  }
  return text;
}

void append_array(const std::string& name, const char* type, std::span<const int> values,
                  std::string& text) {
  text += fmt::format("<DataArray Name=\"{}\" type=\"{}\" format=\"ascii\">\n", as_attribute(name),
                      type);
  for (std::size_t i = 0; i < values.size(); i += 24) {
    append_line(values.subspan(i, std::min<std::size_t>(24, values.size() - i)), text);
  }
  text += "</DataArray>\n";
}

/// The named edges, sorted. They follow the polygons as line cells.
std::vector<int> named_edges(const Mesh& mesh) {
  std::vector<int> all;
  for (const auto& [name, edges] : mesh.boundaries) {
    all.insert(all.end(), edges.begin(), edges.end());
  }
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

void append_cells(const Mesh& mesh, std::span<const int> lines, std::string& text) {
  constexpr int vtk_line = 3;
  constexpr int vtk_triangle = 5;
  constexpr int vtk_polygon = 7;
  std::vector<int> connectivity = mesh.cell_vertices;
  std::vector<int> ends(mesh.cell_start.begin() + 1, mesh.cell_start.end());
  std::vector<int> types(mesh.cell_count());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    types[cell] = mesh.vertices_of(cell).size() == 3 ? vtk_triangle : vtk_polygon;
  }
  for (const int edge : lines) {
    const auto& vertices = mesh.edges[edge].vertices;
    connectivity.insert(connectivity.end(), vertices.begin(), vertices.end());
    ends.push_back(static_cast<int>(connectivity.size()));
    types.push_back(vtk_line);
  }
  append_array("connectivity", "Int32", connectivity, text);
  append_array("offsets", "Int32", ends, text);
  append_array("types", "UInt8", types, text);
}

void append_names(const Mesh& mesh, std::span<const int> lines, std::string& text) {
  std::vector<int> members;
  for (const auto& [name, edges] : mesh.boundaries) {
    members.assign(mesh.cell_count() + lines.size(), 0);
    for (const int edge : edges) {
      members[mesh.cell_count() +
              (std::lower_bound(lines.begin(), lines.end(), edge) - lines.begin())] = 1;
    }
    append_array("boundary:" + name, "UInt8", members, text);
  }
  for (const auto& [name, cells] : mesh.regions) {
    members.assign(mesh.cell_count() + lines.size(), 0);
    for (const int cell : cells) {
      members[cell] = 1;
    }
    append_array("region:" + name, "UInt8", members, text);
  }
}

std::string as_vtu(const Mesh& mesh, const std::string& path) {
  const std::vector<int> lines = named_edges(mesh);
  const std::size_t cells = mesh.cell_count() + lines.size();
  const std::size_t names = mesh.boundaries.size() + mesh.regions.size();
  if (static_cast<double>(names) * static_cast<double>(cells) > max_name_entries) {
    throw InputError(fmt::format("{}: {} names on {} cells exceed the limit of {:g} entries; write "
                                 "an .off file, which has no names",
                                 path, names, cells, max_name_entries));
  }
  std::string text = fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">
<UnstructuredGrid>
<FieldData>
<DataArray Name="thermovem_mesh_format" type="Int32" NumberOfTuples="1" format="ascii">{}</DataArray>
</FieldData>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points>
<DataArray Name="Points" type="Float64" NumberOfComponents="3" format="ascii">
)",
                                 vtu_format, mesh.vertices.size(), cells);
  append_vertices(mesh, text);
  text += "</DataArray>\n</Points>\n<Cells>\n";
  append_cells(mesh, lines, text);
  text += "</Cells>\n<CellData>\n";
  append_names(mesh, lines, text);
  text += "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  return text;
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

void write_mesh(const Mesh& mesh, const std::string& path) {
  const std::string text = keeps_names(path) ? as_vtu(mesh, path) : as_off(mesh);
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
