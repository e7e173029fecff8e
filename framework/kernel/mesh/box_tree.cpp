#include "framework/kernel/mesh/box_tree.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS // Boost 1.74 includes some of its own.
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

#include <algorithm>
#include <type_traits>
#include <utility>

namespace thermovem {
namespace {

namespace geometry = boost::geometry;
template <int Dimension>
using TreePoint = geometry::model::point<double, Dimension, geometry::cs::cartesian>;

TreePoint<2> convert(Point at) { return {at.x, at.y}; }
TreePoint<3> convert(Position at) { return {at.x, at.y, at.z}; }

template <class Corner> using TreeBox = geometry::model::box<decltype(convert(Corner{}))>;
template <class Corner> using Entry = std::pair<TreeBox<Corner>, int>;

template <class Corner> TreeBox<Corner> convert(const BoxOf<Corner>& box) {
  return {convert(box.low), convert(box.high)};
}

} // namespace

template <class Corner>
BoxOf<Corner> BoxOf<Corner>::around(std::span<const Corner> points, double margin) {
  BoxOf box{points[0], points[0]};
  const auto cover = [&](double Corner::*axis) {
    for (const Corner& point : points) {
      box.low.*axis = std::min(box.low.*axis, point.*axis - margin);
      box.high.*axis = std::max(box.high.*axis, point.*axis + margin);
    }
  };
  cover(&Corner::x);
  cover(&Corner::y);
  if constexpr (std::is_same_v<Corner, Position>) {
    cover(&Corner::z);
  }
  return box;
}

template <class Corner>
struct TreeOfBoxes<Corner>::Tree
    : geometry::index::rtree<Entry<Corner>, geometry::index::linear<16>> {
  using geometry::index::rtree<Entry<Corner>, geometry::index::linear<16>>::rtree;
};

template <class Corner> TreeOfBoxes<Corner>::TreeOfBoxes(std::span<const BoxOf<Corner>> boxes) {
  std::vector<Entry<Corner>> entries;
  entries.reserve(boxes.size());
  for (const BoxOf<Corner>& box : boxes) {
    entries.emplace_back(convert(box), static_cast<int>(entries.size()));
  }
  tree_ = std::make_unique<Tree>(entries.begin(), entries.end());
}

template <class Corner> TreeOfBoxes<Corner>::~TreeOfBoxes() = default;

template <class Corner>
const std::vector<int>& TreeOfBoxes<Corner>::meeting(const BoxOf<Corner>& box,
                                                     std::vector<int>& found) const {
  found.clear();
  tree_->query(geometry::index::intersects(convert(box)),
               boost::make_function_output_iterator(
                   [&](const Entry<Corner>& entry) { found.push_back(entry.second); }));
  std::sort(found.begin(), found.end());
  return found;
}

template <class Corner> int TreeOfBoxes<Corner>::nearest(Corner position) const {
  Entry<Corner> entry{};
  tree_->query(geometry::index::nearest(convert(position), 1), &entry);
  return entry.second;
}

template struct BoxOf<Point>;
template struct BoxOf<Position>;
template class TreeOfBoxes<Point>;
template class TreeOfBoxes<Position>;

} // namespace thermovem
