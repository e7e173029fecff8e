#include "geo/size.hpp"

#include "geo/groups.hpp"
#include "support/gmsh_scope.hpp"

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

namespace thermovem::outline {
namespace {

/// About how many cells Gmsh puts in a square, and in a cube, whose side is their size.
constexpr double triangles_per_square = 2.3, tetrahedra_per_cube = 4.6;

/// The area or the volume. Only OpenCASCADE knows it; Gmsh's own shapes count as their boxes.
double measure_of(int dimension) {
  gmsh::vectorpair known;
  gmsh::model::occ::getEntities(known, dimension);
  double sum = 0;
  for (const int entity : entities_of(dimension)) {
    double measure = 0;
    if (std::ranges::count(known, std::pair(dimension, entity)) > 0) {
      gmsh::model::occ::getMass(dimension, entity, measure);
    } else {
      std::array<double, 6> box{};
      gmsh::model::getBoundingBox(dimension, entity, box[0], box[1], box[2], box[3], box[4],
                                  box[5]);
      measure = (box[3] - box[0]) * (box[4] - box[1]) * (dimension == 3 ? box[5] - box[2] : 1);
    }
    sum += std::abs(measure);
  }
  return sum;
}

} // namespace

void LargestSize::declare(Declaration& declaration) {
  declaration.number("size", "In [mesh]: the largest size of a cell, in the file's own units")
      .above(0)
      .optional();
}

LargestSize::LargestSize(const Settings& settings) {
  if (settings.has("size")) {
    source_ = settings.value("size");
  }
}

std::optional<double> LargestSize::value() const {
  return source_ ? std::optional(source_->number) : std::nullopt;
}

void LargestSize::apply(int dimension, bool is_meshed) const {
  if (!source_) {
    return;
  }
  if (is_meshed) {
    source_->fail("the script makes its mesh itself; remove this key, or its command `Mesh`");
  }
  const double size = source_->number;
  const double cells = (dimension == 3 ? tetrahedra_per_cube : triangles_per_square) *
                       measure_of(dimension) / std::pow(size, dimension);
  if (cells > max_gmsh_cells) {
    source_->fail(
        fmt::format("it asks for about {:.1g} cells, beyond the limit of {:.0f}; give a "
                    "larger size, in the file's own units (millimetres for STEP and IGES)",
                    cells, max_gmsh_cells));
  }
  double least = 0;
  gmsh::option::getNumber("Mesh.MeshSizeMin", least);
  gmsh::option::setNumber("Mesh.MeshSizeMin", std::min(least, size));
  gmsh::option::setNumber("Mesh.MeshSizeMax", size);
}

} // namespace thermovem::outline
