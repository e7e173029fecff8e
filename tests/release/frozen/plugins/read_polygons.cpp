// A mesh reader. After the line POLYGONS, each line is a cell: x y x y x y ...
// The kernel merges the repeated corners, orients the cells and checks the mesh.
#include <thermovem/mesh_source.hpp>

#include <sstream>

using namespace thermovem;

struct ReadPolygons : MeshReader {
  static void declare(Declaration& d) { d.summary = "A list of polygons, one a line"; }
  explicit ReadPolygons(const Settings& /*settings*/) {}

  [[nodiscard]] bool recognises(std::string_view contents) const override {
    return contents.starts_with("POLYGONS");
  }

  [[nodiscard]] MeshData read(std::string_view contents, const std::string& path) const override {
    MeshData mesh;
    std::istringstream lines{std::string(contents)};
    std::string line;
    std::getline(lines, line);
    for (int number = 2; std::getline(lines, line); ++number) {
      std::vector<int> corners;
      for (std::istringstream words(line); (words >> std::ws).good();) {
        Point corner;
        if (!(words >> corner.x >> corner.y)) {
          throw InputError(path + ":" + std::to_string(number) + ": expected pairs of numbers");
        }
        corners.push_back(static_cast<int>(mesh.vertices.size()));
        mesh.vertices.push_back(corner);
      }
      if (!corners.empty()) {
        mesh.add_cell(corners);
      }
    }
    return mesh;
  }
};

THERMOVEM_MESH_READER(ReadPolygons)
