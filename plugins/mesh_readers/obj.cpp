// Wavefront OBJ. Groups and objects name the faces as regions and the lines as boundaries.
#include "reader.hpp"

namespace thermovem::readers {
namespace {

bool recognises(std::string_view contents) {
  constexpr std::array keywords{"v", "vn", "vt", "o", "g", "s", "mtllib", "usemtl"};
  const std::string_view first = Scanner(contents, "", true).peek();
  return std::find(keywords.begin(), keywords.end(), first) != keywords.end();
}

/// Each is "v", "v/vt", "v//vn" or "v/vt/vn"; a negative v counts back from the latest vertex.
void read_corners(Scanner& in, std::size_t vertex_count, std::vector<int>& corners) {
  corners.clear();
  while (!in.at_line_end()) {
    const std::string_view word = in.word();
    if (word == "\\") {
      in.line();
      continue;
    }
    const std::optional<std::int64_t> number = to_integer(word.substr(0, word.find('/')));
    if (!number) {
      in.fail("expected a vertex index, but found " + quoted(word));
    }
    const auto count = static_cast<std::int64_t>(vertex_count);
    corners.push_back(in.checked_vertex(
        *number < 0 && *number >= -count ? count + *number + 1 : *number, count, 1));
  }
}

AnyMeshData read(std::string_view contents, const std::string& path) {
  Scanner in(contents, path, true);
  MeshData mesh;
  std::vector<std::string> names;
  std::vector<int> corners;
  while (!in.at_end()) {
    const std::string_view keyword = in.word();
    if (keyword == "v") {
      read_vertex_line(in, mesh);
      continue;
    }
    if (keyword == "f") {
      read_corners(in, mesh.vertices.size(), corners);
      const int cell = mesh.add_cell(corners);
      for (const std::string& name : names) {
        mesh.regions[name].push_back(cell);
      }
    } else if (keyword == "l") {
      read_corners(in, mesh.vertices.size(), corners);
      for (const std::string& name : names) {
        add_polyline(mesh.boundaries[name], corners);
      }
    } else if (keyword == "g" || keyword == "o") {
      names.clear();
      while (!in.at_line_end() && names.size() < 32) {
        names.emplace_back(in.word());
      }
    } else if (keyword.find_first_not_of("abcdefghijklmnopqrstuvwxyz_2") != std::string::npos) {
      in.fail("expected a keyword of OBJ, but found " + quoted(keyword));
    }
    in.line();
  }
  return CurvedMeshData{std::move(mesh), {}};
}

} // namespace

const Format format{"Reads Wavefront OBJ files", recognises, read};

} // namespace thermovem::readers
