#include "growth.hpp"

#include <algorithm>

namespace thermovem::outline {

Growth::Growth(std::span<const Seed> seeds) : tree_(2 * seeds.size()) {
  for (std::size_t i = 0; i < seeds.size(); ++i) {
    tree_[seeds.size() + i] = {seeds[i].position, seeds[i].position, seeds[i].size};
  }
  for (std::size_t i = seeds.size(); i-- > 1;) {
    const Node& a = tree_[2 * i];
    const Node& b = tree_[2 * i + 1];
    tree_[i] = {{std::min(a.low.x, b.low.x), std::min(a.low.y, b.low.y)},
                {std::max(a.high.x, b.high.x), std::max(a.high.y, b.high.y)},
                std::min(a.size, b.size)};
  }
}

double Growth::Node::bound(Point position) const {
  const Point gap = position - Point{std::clamp(position.x, low.x, high.x),
                                     std::clamp(position.y, low.y, high.y)};
  return size + 0.2 * std::sqrt(dot(gap, gap));
}

double Growth::search(std::size_t node, Point position, double best) const {
  const double bound = tree_[node].bound(position);
  if (bound >= best || 2 * node >= tree_.size()) {
    return std::min(bound, best);
  }
  const std::size_t left = 2 * node;
  const std::size_t first =
      tree_[left].bound(position) <= tree_[left + 1].bound(position) ? left : left + 1;
  return search(first ^ 1U, position, search(first, position, best));
}

double Growth::limit(Point position, double size) const {
  return tree_.empty() ? size : search(1, position, size);
}

} // namespace thermovem::outline
