// The entries of `mesh.shapes`.
#pragma once

#include "piece.hpp"

namespace thermovem::outline {

/// A closed curve and what is inside it. Later shapes cover earlier ones.
struct Shape {
  std::vector<Piece> pieces;      ///< In order round it.
  std::vector<Point> corners;     ///< A polygon that follows the pieces closely.
  std::vector<std::string> sides; ///< Their names.
  bool default_sides = false;     ///< The names were not given, and hold on the outline only.
  bool hole = false;
  std::string region;
  std::optional<Value> size;
  Value source;

  /// The piece that passes within `reach` of the position, if any.
  [[nodiscard]] const Piece* piece_at(Point position, double reach) const;
};

std::vector<Shape> read_shapes(const Settings& settings);

} // namespace thermovem::outline
