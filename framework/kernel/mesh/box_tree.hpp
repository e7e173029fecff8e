// A spatial index of rectangles. It keeps Boost.Geometry's headers in one source file.
#pragma once

#include <thermovem/mesh.hpp>

#include <memory>

namespace thermovem {

struct Box {
  Point low, high;

  /// The smallest box round the points, widened by `margin` on every side.
  static Box around(std::span<const Point> points, double margin = 0);
};

class BoxTree {
public:
  explicit BoxTree(std::span<const Box> boxes);
  ~BoxTree();

  /// The indices of the boxes that meet this one, sorted. Valid until `found` changes.
  const std::vector<int>& meeting(const Box& box, std::vector<int>& found) const;
  /// The index of a box nearest to the position. The tree must not be empty.
  [[nodiscard]] int nearest(Point position) const;

private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

} // namespace thermovem
