#include "framework/kernel/mesh/box_tree.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS // Boost 1.74 includes some of its own.
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

#include <algorithm>
#include <utility>

namespace thermovem {
namespace {

namespace geometry = boost::geometry;
using TreePoint = geometry::model::point<double, 2, geometry::cs::cartesian>;
using TreeBox = geometry::model::box<TreePoint>;
using Entry = std::pair<TreeBox, int>;

TreeBox convert(const Box& box) { return {{box.low.x, box.low.y}, {box.high.x, box.high.y}}; }

} // namespace

Box Box::around(std::span<const Point> points, double margin) {
  Box box{points[0], points[0]};
  for (const Point point : points) {
    box.low = {std::min(box.low.x, point.x), std::min(box.low.y, point.y)};
    box.high = {std::max(box.high.x, point.x), std::max(box.high.y, point.y)};
  }
  return {box.low - Point{margin, margin}, box.high + Point{margin, margin}};
}

struct BoxTree::Tree : geometry::index::rtree<Entry, geometry::index::linear<16>> {
  using rtree::rtree;
};

BoxTree::BoxTree(std::span<const Box> boxes) {
  std::vector<Entry> entries;
  entries.reserve(boxes.size());
  for (const Box& box : boxes) {
    entries.emplace_back(convert(box), static_cast<int>(entries.size()));
  }
  tree_ = std::make_unique<Tree>(entries.begin(), entries.end());
}

BoxTree::~BoxTree() = default;

const std::vector<int>& BoxTree::meeting(const Box& box, std::vector<int>& found) const {
  found.clear();
  tree_->query(geometry::index::intersects(convert(box)),
               boost::make_function_output_iterator(
                   [&](const Entry& entry) { found.push_back(entry.second); }));
  std::sort(found.begin(), found.end());
  return found;
}

int BoxTree::nearest(Point position) const {
  Entry entry{};
  tree_->query(geometry::index::nearest(TreePoint(position.x, position.y), 1), &entry);
  return entry.second;
}

} // namespace thermovem
