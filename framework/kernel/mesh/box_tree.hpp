// A spatial index of rectangles or boxes. It keeps Boost.Geometry's headers in one source file.
#pragma once

#include <thermovem/solid_mesh.hpp>

#include <memory>

namespace thermovem {

/// `Corner` is Point or Position.
template <class Corner> struct BoxOf {
  Corner low, high;

  /// The smallest box round the points, widened by `margin` on every side.
  static BoxOf around(std::span<const Corner> points, double margin = 0);
};

template <class Corner> class TreeOfBoxes {
public:
  explicit TreeOfBoxes(std::span<const BoxOf<Corner>> boxes);
  ~TreeOfBoxes();

  /// The indices of the boxes that meet this one, sorted. Valid until `found` changes.
  const std::vector<int>& meeting(const BoxOf<Corner>& box, std::vector<int>& found) const;
  /// The index of a box nearest to the position. The tree must not be empty.
  [[nodiscard]] int nearest(Corner position) const;

private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

using Box = BoxOf<Point>;
using BoxTree = TreeOfBoxes<Point>;
using SolidBox = BoxOf<Position>;
using SolidBoxTree = TreeOfBoxes<Position>;

} // namespace thermovem
