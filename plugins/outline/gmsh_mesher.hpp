// Fills shapes with triangles through Gmsh.
#pragma once

#include "shapes.hpp"

namespace thermovem::outline {

using SizeFunction = std::function<double(Point)>;

struct Sizes {
  SizeFunction everywhere;
  std::vector<SizeFunction> along_shape; ///< Empty where a shape has none.
};

struct Extent {
  Point low, high;

  [[nodiscard]] double diameter() const { return length(high - low); }
};

/// Failures of Gmsh are reported at `source`.
CurvedMeshData mesh_with_gmsh(std::span<const Shape> shapes, const Extent& extent,
                              const Sizes& sizes, const Refinements& refinements,
                              const Value& source);

} // namespace thermovem::outline
