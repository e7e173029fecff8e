#include "grid.hpp"

namespace thermovem::generators {

MeshData grid_vertices(const BoxSettings& box) {
  MeshData mesh;
  mesh.conforming = true;
  mesh.vertices.reserve(std::size_t(box.nx + 1) * (box.ny + 1));
  std::vector<double> columns(box.nx + 1);
  for (int column = 0; column <= box.nx; ++column) {
    columns[column] = box.x(column);
  }
  Random random(box.seed);
  for (int row = 0; row <= box.ny; ++row) {
    const double y = box.y(row);
    for (int column = 0; column <= box.nx; ++column) {
      if (box.distortion > 0 && row % box.ny != 0 && column % box.nx != 0) {
        const Point lattice{static_cast<double>(column), static_cast<double>(row)};
        mesh.vertices.push_back(box.position(lattice + random.shift(box.distortion)));
      } else {
        mesh.vertices.push_back({columns[column], y});
      }
    }
  }
  const auto name_side = [&](const char* name, int first, int stride, int count) {
    auto& segments = mesh.boundaries[name];
    for (int i = 0; i < count; ++i) {
      segments.push_back({first + i * stride, first + (i + 1) * stride});
    }
  };
  name_side("bottom", 0, 1, box.nx);
  name_side("top", box.ny * (box.nx + 1), 1, box.nx);
  name_side("left", 0, box.nx + 1, box.ny);
  name_side("right", box.nx, box.nx + 1, box.ny);
  return mesh;
}

} // namespace thermovem::generators
