// What FreeFEM's savemesh writes: three counts, then labelled vertices, triangles and edges.
#include "reader.hpp"

namespace thermovem::readers {
namespace {

/// Triangle's .ele files start with three counts too, but whole numbers follow, four or more.
bool recognises(std::string_view contents) {
  Scanner in(contents, "");
  if (!are_integers(in.words_of_line(), 3)) {
    return false;
  }
  const std::vector<std::string_view> vertex = in.words_of_line();
  return vertex.size() == 3 || (vertex.size() == 4 && !are_integers(vertex, 4));
}

CurvedMeshData read(std::string_view contents, const std::string& path) {
  Scanner in(contents, path);
  const int vertex_count = in.count("vertices", 6);
  const int triangle_count = in.count("triangles", 8);
  const int edge_count = in.count("edges", 6);
  MeshData mesh;
  for (int i = 0; i < vertex_count; ++i) {
    mesh.vertices.push_back({in.coordinate(), in.coordinate()});
    in.number();
    if (!in.at_line_end()) {
      in.fail(i == 0 ? three_dimensional : "expected 'x y label'; check the count of vertices");
    }
  }
  const auto vertex = [&] { return in.vertex(vertex_count, 1); };
  for (int i = 0; i < triangle_count; ++i) {
    const int cell = mesh.add_cell(std::array{vertex(), vertex(), vertex()});
    mesh.regions[std::to_string(in.integer())].push_back(cell);
    in.end_line();
  }
  for (int i = 0; i < edge_count; ++i) {
    const std::array ends{vertex(), vertex()};
    mesh.boundaries[std::to_string(in.integer())].push_back(ends);
    in.end_line();
  }
  return {std::move(mesh), {}};
}

} // namespace

const Format format{"Reads FreeFEM .msh files", recognises, read};

} // namespace thermovem::readers
