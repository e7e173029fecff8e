// Lets the size of cells grow steadily away from short edges.
#pragma once

#include "shapes.hpp"

namespace thermovem::outline {

class Growth {
public:
  struct Seed {
    Point position;
    double size;
  };

  Growth() = default;
  /// Quickest if neighbours in the list are neighbours in space, as along a curve.
  explicit Growth(std::span<const Seed> seeds);

  /// The least of `size` and of each seed's size plus a fifth of its distance.
  [[nodiscard]] double limit(Point position, double size) const;

private:
  /// The box round some seeds, and their least size.
  struct Node {
    Point low, high;
    double size;

    [[nodiscard]] double bound(Point position) const;
  };
  [[nodiscard]] double search(std::size_t node, Point position, double best) const;

  std::vector<Node> tree_; ///< Node i has the children 2i and 2i + 1; the second half are seeds.
};

} // namespace thermovem::outline
