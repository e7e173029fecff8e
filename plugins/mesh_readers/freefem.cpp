// What FreeFEM's savemesh writes: three counts, then labelled vertices, triangles and edges,
// or in 3D tetrahedra and triangles.
#include "reader.hpp"

namespace thermovem::readers {
namespace {

/// Triangle's .ele files start with three counts too. The second is that of a cell's nodes, and
/// whole numbers follow, four or more.
bool recognises(std::string_view contents) {
  Scanner in(contents, "");
  const std::vector<std::string_view> counts = in.words_of_line();
  if (!are_integers(counts, 3)) {
    return false;
  }
  const std::vector<std::string_view> vertex = in.words_of_line();
  return vertex.size() == 3 ||
         (vertex.size() == 4 && !(counts[1] == "3" && are_integers(vertex, 4)));
}

AnyMeshData read(std::string_view contents, const std::string& path) {
  Scanner in(contents, path);
  const int vertex_count = in.count("vertices", 6);
  const int cell_count = in.count("cells", 8);
  const int side_count = in.count("sides", 6);
  const bool is_solid = Scanner(in).words_of_line().size() == 4;
  FoundCells found;
  MeshData& mesh = found.mesh;
  for (int i = 0; i < vertex_count; ++i) {
    mesh.vertices.push_back({in.coordinate(), in.coordinate()});
    if (is_solid) {
      mesh.z.push_back(in.coordinate());
    }
    in.number();
    if (!in.at_line_end()) {
      in.fail("expected a vertex and its label; check the count of vertices");
    }
  }
  std::vector<int> corners;
  const auto read_elements = [&](int count, int corner_count) {
    corners.resize(corner_count);
    for (int i = 0; i < count; ++i) {
      std::ranges::generate(corners, [&] { return in.vertex(vertex_count, 1); });
      const std::string label = std::to_string(in.integer());
      in.end_line();
      if (corner_count == 4) {
        found.volumes[label].push_back(found.add_solid(corners, 4));
      } else if (corner_count == 3) {
        mesh.regions[label].push_back(mesh.add_cell(corners));
      } else {
        add_polyline(mesh.boundaries[label], corners);
      }
    }
  };
  read_elements(cell_count, is_solid ? 4 : 3);
  read_elements(side_count, is_solid ? 3 : 2);
  return std::move(found).finish();
}

} // namespace

const Format format{"Reads FreeFEM .msh files", recognises, read};

} // namespace thermovem::readers
