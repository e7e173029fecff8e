// Voronoi cells in [0, nx] x [0, ny], one at a time, for sites of about one to the unit area.
#pragma once

#include <thermovem/mesh.hpp>

namespace thermovem::generators {

class VoronoiCells {
public:
  /// The neighbour across a side on wall w (bottom, right, top, left) is -1 - w.
  struct Corner {
    Point offset;  ///< From the site.
    int neighbour; ///< Across the side that starts here.
  };

  VoronoiCells(int nx, int ny, const std::vector<Point>& sites);

  /// Sorted by the unit square that they lie in, row by row. Indices refer to this order.
  [[nodiscard]] const std::vector<Point>& sites() const { return sites_; }
  /// Anticlockwise; valid until the next call.
  std::span<const Corner> cell(int site);
  Point to_centroid(int site);

private:
  [[nodiscard]] std::array<int, 2> square_of(Point position) const;
  void clip_by_row(int site, int row, int first_column, int last_column);
  void clip(Point towards, int neighbour);

  int nx_, ny_;
  std::vector<Point> sites_;
  std::vector<int> square_start_;
  std::vector<Corner> corners_, clipped_;
  double reach_squared_ = 0; ///< Sites farther than twice the farthest corner cannot cut the cell.
};

} // namespace thermovem::generators
