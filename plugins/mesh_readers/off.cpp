// Geomview's Object File Format, as text.
#include "reader.hpp"

namespace thermovem::readers {
namespace {

/// The letters before "OFF" announce texture coordinates, colours, normals and a dimension.
bool recognises(std::string_view contents) {
  const std::string_view first = Scanner(contents, "", true).peek();
  return first.substr(std::min(first.find_first_not_of("STCNn"), first.size())).starts_with("OFF");
}

AnyMeshData read(std::string_view contents, const std::string& path) {
  Scanner in(contents, path, true);
  const std::string_view header = in.word();
  if (in.peek() == "BINARY") {
    in.fail("binary OFF is not supported; save the mesh as text");
  }
  if (header.ends_with("nOFF") && in.integer() > 3) {
    in.fail("vertices of more than three coordinates are not supported");
  }
  const std::optional<std::int64_t> glued = to_integer(header.substr(header.find("OFF") + 3));
  const int vertex_count = in.checked_count(glued ? *glued : in.integer(), "vertices", 4);
  const int face_count = in.count("faces", 2);
  in.line();

  MeshData mesh;
  for (int i = 0; i < vertex_count; ++i) {
    read_vertex_line(in, mesh);
  }
  std::vector<int> corners;
  for (int i = 0; i < face_count; ++i) {
    corners.resize(in.count("corners", 2));
    for (int& corner : corners) {
      corner = in.vertex(vertex_count, 0);
    }
    if (corners.size() != 1 && corners.size() != 2) { // Those are points and lines.
      mesh.add_cell(corners);
    }
    in.line(); // A colour may follow.
  }
  if (in.words_of_line().size() > 3) {
    in.fail("there are more faces than the header counts; correct the count");
  }
  return CurvedMeshData{std::move(mesh), {}};
}

} // namespace

const Format format{"Reads OFF files", recognises, read};

} // namespace thermovem::readers
