// Shewchuk's Triangle: NAME.node with NAME.ele. Boundary markers come from NAME.edge, or else
// NAME.poly, or else the vertices; the first attribute of a triangle numbers its region.
// TetGen and RF have the same .node files, and their own cells.
#include "tetgen.hpp"

#include <thermovem/files.hpp>

#include <cmath>
#include <filesystem>
#include <system_error>

namespace thermovem::readers {
namespace {

bool is_node_file(std::string_view contents) {
  const auto header = Scanner(contents, "", true).words_of_line();
  return are_integers(header, 4) && (header[1] == "2" || header[1] == "3");
}

bool is_element_file(std::string_view contents) {
  Scanner in(contents, "", true);
  const auto header = in.words_of_line();
  const auto first = in.words_of_line();
  if (are_integers(header, 2) && are_integers(first, 2)) { // RF, whose first face comes next.
    const auto face = in.words_of_line();
    return face.size() >= 5 && are_integers(face, face.size());
  }
  return are_integers(header, 3) &&
         (header[1] == "3" || header[1] == "4" || header[1] == "6" || header[1] == "10") &&
         first.size() >= 4 && are_integers(std::span(first).first(4), 4);
}

struct Nodes {
  std::int64_t first = 0; ///< The number of the first vertex.
  std::vector<std::int64_t> markers;
};

Nodes read_nodes(Scanner in, MeshData& mesh) {
  const int count = in.count("vertices", 6);
  const std::int64_t dimension = in.integer();
  if (dimension != 2 && dimension != 3) {
    in.fail("the dimension must be 2 or 3");
  }
  const int attributes = in.count("attributes", 1);
  const bool marked = in.integer() != 0;
  Nodes nodes;
  for (int i = 0; i < count; ++i) {
    const std::int64_t number = in.integer();
    nodes.first = i == 0 ? std::clamp<std::int64_t>(number, 0, 1) : nodes.first;
    if (number != nodes.first + i) {
      in.fail("vertices must be numbered in order, from 0 or 1");
    }
    mesh.vertices.push_back({in.coordinate(), in.coordinate()});
    if (dimension == 3) {
      mesh.z.push_back(in.coordinate());
    }
    for (int attribute = 0; attribute < attributes; ++attribute) {
      in.number();
    }
    nodes.markers.push_back(marked ? in.integer() : 0);
    in.line();
  }
  return nodes;
}

void read_triangles(Scanner in, const Nodes& nodes, MeshData& mesh, HighOrderSides& sides) {
  const int count = in.count("triangles", 8);
  const std::int64_t node_count = in.integer();
  if (node_count != 3 && node_count != 6) {
    in.fail("a triangle has 3 or 6 nodes, and a tetrahedron, whose vertices are 3D, has 4 or 10");
  }
  const bool has_attribute = in.integer() > 0;
  const auto vertex = [&] { return in.vertex(mesh.vertices.size(), nodes.first); };
  const std::vector<Layout> layouts = quadratic_layouts(3);
  std::vector<int> element(node_count);
  for (int i = 0; i < count; ++i) {
    in.integer();
    std::ranges::generate(element, vertex);
    mesh.add_cell(std::span(element).first(3));
    if (node_count == 6) {
      sides.add(element, layouts, mesh.vertices);
    }
    if (const auto region = has_attribute ? to_integer(in.word()) : std::nullopt) {
      mesh.regions[std::to_string(*region)].push_back(i);
    }
    in.line();
  }
}

/// The list of an .edge or a .poly file.
void read_segments(Scanner in, const Nodes& nodes, MeshData& mesh) {
  const int count = in.count("segments", 6);
  if (in.integer() == 0) {
    return;
  }
  const auto vertex = [&] { return in.vertex(mesh.vertices.size(), nodes.first); };
  for (int i = 0; i < count; ++i) {
    in.integer();
    const std::array ends{vertex(), vertex()};
    if (const std::int64_t marker = in.integer(); marker != 0) {
      mesh.boundaries[std::to_string(marker)].push_back(ends);
    }
    in.line();
  }
}

/// The sides that only one triangle has.
std::vector<std::array<int, 2>> outline_of(const MeshData& mesh) {
  std::vector<std::array<int, 2>> sides;
  for (std::size_t i = 0; i < mesh.cell_vertices.size(); ++i) {
    const auto [low, high] =
        std::minmax(mesh.cell_vertices[i], mesh.cell_vertices[i - i % 3 + (i + 1) % 3]);
    sides.push_back({low, high});
  }
  std::sort(sides.begin(), sides.end());
  std::vector<std::array<int, 2>> outline;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    if ((i == 0 || sides[i - 1] != sides[i]) &&
        (i + 1 == sides.size() || sides[i + 1] != sides[i])) {
      outline.push_back(sides[i]);
    }
  }
  return outline;
}

/// Where two markers meet, the vertex at the sharper bend is the corner that both sides share, so
/// the edge takes the marker of its other end.
void mark_outline(const Nodes& nodes, MeshData& mesh) {
  const std::vector<std::array<int, 2>> outline = outline_of(mesh);
  std::vector<Point> bends(mesh.vertices.size()); // The sum of unit vectors along both edges.
  for (const auto& [from, to] : outline) {
    const Point way = mesh.vertices[to] - mesh.vertices[from];
    bends[from] = bends[from] + (1 / std::hypot(way.x, way.y)) * way;
    bends[to] = bends[to] - (1 / std::hypot(way.x, way.y)) * way;
  }
  for (const auto& [from, to] : outline) {
    const int straighter = dot(bends[from], bends[from]) <= dot(bends[to], bends[to]) ? from : to;
    if (nodes.markers[straighter] != 0) {
      mesh.boundaries[std::to_string(nodes.markers[straighter])].push_back({from, to});
    }
  }
}

AnyMeshData read(std::string_view contents, const std::string& path) {
  const auto companion = [&](const char* extension) {
    return std::filesystem::path(path).replace_extension(extension).string();
  };
  const auto exists = [&](const char* extension) {
    std::error_code unreadable;
    return std::filesystem::is_regular_file(companion(extension), unreadable);
  };
  const bool given_nodes = is_node_file(contents);
  const char* missing = given_nodes ? ".ele" : ".node";
  if (!exists(missing)) {
    throw InputError(path + ": a Triangle, TetGen or RF mesh is two files; put " +
                     companion(missing) + " beside it");
  }
  const std::string other = read_text(companion(missing));
  const Scanner given_file(contents, path, true);
  const Scanner other_file(other, companion(missing), true);
  FoundCells found;
  MeshData& mesh = found.mesh;
  const Nodes nodes = read_nodes(given_nodes ? given_file : other_file, mesh);
  const Scanner& cells = given_nodes ? other_file : given_file;
  const std::vector<std::string_view> header = Scanner(cells).words_of_line();
  if (!mesh.z.empty() && header.size() == 2) {
    read_rf_cells(cells, nodes.first, found);
    return std::move(found).finish();
  }
  if (!mesh.z.empty() && header.size() == 3 && (header[1] == "4" || header[1] == "10")) {
    read_tetrahedra(cells, nodes.first, found);
    if (exists(".face")) {
      read_marked_faces(Scanner(read_text(companion(".face")), companion(".face"), true),
                        nodes.first, found);
    } else {
      mesh.notices.push_back("no boundary has a name, as there is no " + companion(".face"));
    }
    return std::move(found).finish();
  }
  read_triangles(cells, nodes, mesh, found.sides);
  if (exists(".edge")) {
    read_segments(Scanner(read_text(companion(".edge")), companion(".edge"), true), nodes, mesh);
  } else if (exists(".poly")) {
    const std::string text = read_text(companion(".poly"));
    Scanner in(text, companion(".poly"), true);
    if (in.integer() == 0) { // Otherwise it is Triangle's input, with vertices of its own.
      in.line();
      read_segments(in, nodes, mesh);
    }
  }
  if (mesh.boundaries.empty()) {
    mark_outline(nodes, mesh);
  }
  return std::move(found).finish();
}

bool recognises(std::string_view contents) {
  return is_node_file(contents) || is_element_file(contents);
}

} // namespace

const Format format{"Reads the .node and .ele files of Triangle, TetGen and RF", recognises, read};

} // namespace thermovem::readers
