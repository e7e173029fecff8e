// The meshes of the FVCA5 benchmark: .typ2 lists polygons, and .typ1 sorts them by their corners.
#include "reader.hpp"

namespace thermovem::readers {
namespace {

bool recognises(std::string_view contents) {
  return lower_case(Scanner(contents, "", true).peek()) == "vertices";
}

/// With `fixed_corners` 0, each cell begins with its number of corners.
void read_cells(Scanner& in, int fixed_corners, MeshData& mesh) {
  std::vector<int> corners;
  for (int left = in.count("cells", 6); left > 0; --left) {
    corners.resize(fixed_corners > 0 ? fixed_corners : in.count("corners", 2));
    for (int& corner : corners) {
      corner = in.vertex(mesh.vertices.size(), 1);
    }
    mesh.add_cell(corners);
  }
}

AnyMeshData read(std::string_view contents, const std::string& path) {
  Scanner in(contents, path, true);
  MeshData mesh;
  in.expect("vertices");
  for (int left = in.count("vertices", 4); left > 0; --left) {
    read_vertex_line(in, mesh);
  }
  const std::map<std::string, int> sections{{"cells", 0},       {"volumes", 0},   {"triangles", 3},
                                            {"quadrangles", 4}, {"pentagons", 5}, {"hexagons", 6}};
  do {
    std::string keyword = lower_case(in.word());
    if (keyword == "control") { // "Control volumes" are cells.
      keyword = lower_case(in.word());
    }
    const auto section = sections.find(keyword);
    if (section != sections.end()) {
      read_cells(in, section->second, mesh);
    } else if (mesh.cell_count() == 0 || to_number(keyword)) {
      in.fail("expected a keyword such as 'cells', but found " + quoted(keyword) +
              "; check the count above");
    } else {
      break; // Centres and edges follow from the cells.
    }
  } while (!in.at_end());
  return CurvedMeshData{std::move(mesh), {}};
}

} // namespace

const Format format{"Reads FVCA .typ2 and .typ1 files", recognises, read};

} // namespace thermovem::readers
