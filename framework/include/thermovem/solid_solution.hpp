// A solution in either dimension. Solution itself knows plane meshes only.
#pragma once

#include <thermovem/solid_mesh.hpp>
#include <thermovem/solution.hpp>

namespace thermovem {

/// As CellPoint, in either dimension.
struct Location {
  int cell = 0;
  int side =
      -1; ///< The place, among the cell's edges or faces, of the one on which it lies; or -1.
  Position position;
};

/// Every Solution that thermovem hands out is one of these.
class THERMOVEM_API AnySolution : public Solution {
public:
  static const AnySolution& of(const Solution& solution) {
    return dynamic_cast<const AnySolution&>(solution);
  }

  /// Null in a plane case. Otherwise the members of Solution that name a Mesh or a Point throw an
  /// InputError.
  [[nodiscard]] virtual const SolidMesh* solid_mesh() const = 0;
  [[nodiscard]] int dimension() const { return solid_mesh() != nullptr ? 3 : 2; }
  [[nodiscard]] int cell_count() const {
    return solid_mesh() != nullptr ? solid_mesh()->cell_count() : mesh().cell_count();
  }
  /// As Solution::locate.
  [[nodiscard]] virtual std::vector<Location> locations(Position position) const = 0;
  /// As Solution::evaluate.
  [[nodiscard]] virtual std::vector<std::vector<double>>
  evaluate_at(std::span<const std::string> formulas, std::span<const Location> points) const = 0;
};

} // namespace thermovem
