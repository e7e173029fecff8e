#include "python/native/mesh_arrays.hpp"

namespace thermovem::python {
namespace {

template <class List> py::tuple lists_of(int count, const List& list) {
  IndexLists lists;
  for (int index = 0; index < count; ++index) {
    lists.add(list(index));
  }
  return py::make_tuple(bytes_of(lists.start), bytes_of(lists.items));
}

py::dict parts_of(const Parts& parts) {
  py::dict dict;
  for (const auto& [name, members] : parts) {
    dict[text_of(name)] = bytes_of(members);
  }
  return dict;
}

py::list curves_of(const ShapedMesh& mesh) {
  py::list curves;
  for (const auto& arc : mesh.arcs) {
    const Path path = path_of_edge(mesh, mesh.arcs, arc.first);
    const auto degree = static_cast<int>(path.bulge.size()) + 1;
    const auto [from, to] = mesh.edges[arc.first].vertices;
    std::vector<Point> points{mesh.vertices[from]};
    for (int i = 1; i < degree; ++i) {
      points.push_back(path.at(double(i) / degree));
    }
    points.push_back(mesh.vertices[to]);
    curves.append(py::make_tuple(from, to, bytes_of(points)));
  }
  return curves;
}

} // namespace

py::dict arrays_of(const AnyMesh& mesh) {
  const ShapedMesh* plane = mesh.plane();
  py::dict arrays;
  arrays["dimension"] = mesh.dimension();
  arrays["points"] =
      plane != nullptr ? bytes_of(plane->vertices) : bytes_of(mesh.solid()->vertices);
  arrays["facets"] = lists_of(mesh.facet_count(), [&](int of) { return mesh.corners_of(of); });
  arrays["cells"] = lists_of(mesh.cell_count(), [&](int cell) {
    return plane != nullptr ? mesh.vertices_of(cell) : mesh.facets_of(cell);
  });
  std::vector<int> owners(mesh.facet_count());
  for (int facet = 0; facet < mesh.facet_count(); ++facet) {
    owners[facet] = mesh.cells_of(facet)[0];
  }
  arrays["owners"] = bytes_of(owners);
  arrays["boundaries"] = parts_of(mesh.boundaries());
  arrays["regions"] = parts_of(mesh.regions());
  arrays["curves"] = plane != nullptr ? curves_of(*plane) : py::list();
  return arrays;
}

} // namespace thermovem::python
