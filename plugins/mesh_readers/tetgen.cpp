#include "tetgen.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

namespace thermovem::readers {

void read_tetrahedra(Scanner in, std::int64_t first, FoundCells& found) {
  const int count = in.count("tetrahedra", 10);
  std::vector<int> nodes(in.integer() == 10 ? 10 : 4);
  const bool has_attribute = in.integer() > 0;
  for (int i = 0; i < count; ++i) {
    in.integer();
    std::ranges::generate(nodes, [&] { return in.vertex(found.mesh.vertices.size(), first); });
    found.add_solid(nodes, 4);
    if (const auto region = has_attribute ? to_integer(in.word()) : std::nullopt) {
      found.volumes[std::to_string(*region)].push_back(i);
    }
    in.line();
  }
}

void read_marked_faces(Scanner in, std::int64_t first, FoundCells& found) {
  const int count = in.count("faces", 8);
  if (in.integer() == 0) {
    return;
  }
  // A line has its number, three corners, perhaps three more nodes, the marker, and perhaps the
  // two cells beside the face.
  const int more_nodes = Scanner(in).words_of_line().size() >= 8 ? 3 : 0;
  const auto vertex = [&] { return in.vertex(found.mesh.vertices.size(), first); };
  for (int i = 0; i < count; ++i) {
    in.integer();
    const std::array corners{vertex(), vertex(), vertex()};
    for (int node = 0; node < more_nodes; ++node) {
      in.integer();
    }
    if (const std::int64_t marker = in.integer(); marker != 0) {
      found.mesh.regions[std::to_string(marker)].push_back(found.mesh.add_cell(corners));
    }
    in.line();
  }
}

void read_rf_cells(Scanner in, std::int64_t first, FoundCells& found) {
  const int count = in.count("cells", 10);
  if (in.integer() != 0) {
    in.fail("RF files with flags are not supported; the count of cells must be followed by 0");
  }
  std::vector<int> corners;
  for (int cell = 0; cell < count; ++cell) {
    in.integer();
    for (int left = in.count("faces", 10); left > 0; --left) {
      in.integer();
      corners.resize(in.count("corners", 2));
      std::ranges::generate(corners, [&] { return in.vertex(found.mesh.vertices.size(), first); });
      found.add_face(corners);
    }
    found.end_solid();
  }
  if (!in.at_end()) {
    in.fail("there are more cells than the header counts; correct the count");
  }
}

} // namespace thermovem::readers
