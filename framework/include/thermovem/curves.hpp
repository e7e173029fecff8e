// Mesh sources whose edges may be curved.
#pragma once

#include <thermovem/mesh_source.hpp>

namespace thermovem {

/// At equal steps, a polynomial through more points would swing.
inline constexpr int max_curve_points = 11;

struct CurvedMeshData {
  MeshData polygons;
  /// For each curved edge, 3 to max_curve_points points: one end, points at equal steps of a smooth
  /// parameter, and the other end. The kernel finds the edge by where its ends lie, and takes the
  /// polynomial through the points. An edge may be listed twice, and may be straight after all.
  std::vector<std::vector<Point>> curves;
};

class THERMOVEM_API CurvedMeshReader : public MeshReader {
public:
  [[nodiscard]] virtual CurvedMeshData read_curved(std::string_view contents,
                                                   const std::string& path) const = 0;
  [[nodiscard]] MeshData read(std::string_view contents, const std::string& path) const final {
    return read_curved(contents, path).polygons;
  }
};

class THERMOVEM_API CurvedMeshGenerator : public MeshGenerator {
public:
  [[nodiscard]] virtual CurvedMeshData generate_curved(const PositionFormulas& formulas) const = 0;
  [[nodiscard]] MeshData generate(const PositionFormulas& formulas) const final {
    return generate_curved(formulas).polygons;
  }
};

} // namespace thermovem
