#include "shapes.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem::outline {
namespace {

constexpr std::size_t max_shapes = 2000;
constexpr std::size_t max_corners = 20'000;

Declaration shape_declaration() {
  Declaration keys;
  keys.any("polygon", "[[x, y], ...]").optional();
  keys.numbers("rectangle", "[x0, y0, x1, y1]").count(4).optional();
  keys.numbers("circle", "[x, y, radius]").count(3).optional();
  keys.texts("sides", "One name for all sides, or one for each").optional();
  keys.flag("hole", "Cuts the shape out").otherwise("false");
  keys.text("region", "Names the cells in it").optional();
  keys.any("size", "The length of edges along its sides").optional();
  return keys;
}

double distance_to_segment(Point a, Point b, Point position) {
  const double fraction = std::clamp(dot(position - a, b - a) / dot(b - a, b - a), 0.0, 1.0);
  const Point gap = (position - a) - fraction * (b - a);
  return std::sqrt(dot(gap, gap));
}

void check_simple(std::span<const Point> corners, const Value& source) {
  const auto separates = [](Point a, Point b, Point c, Point d) {
    return cross(b - a, c - a) * cross(b - a, d - a) < 0;
  };
  const std::size_t count = corners.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Point a = corners[i];
    const Point b = corners[(i + 1) % count];
    const double reach = 1e-9 * length(b - a);
    for (std::size_t step = 2; step < count; ++step) {
      const Point c = corners[(i + step) % count];
      const Point d = corners[(i + step + 1) % count];
      const bool apart = std::max(c.x, d.x) + reach < std::min(a.x, b.x) ||
                         std::min(c.x, d.x) - reach > std::max(a.x, b.x);
      if (!apart && (!(distance_to_segment(a, b, c) > reach) ||
                     (step + 1 < count && separates(a, b, c, d) && separates(c, d, a, b)))) {
        source.fail(
            fmt::format("it crosses or touches itself on the side from ({}, {}) to ({}, {}); "
                        "list the corners in order round it, each once",
                        a.x, a.y, b.x, b.y));
      }
    }
  }
}

std::vector<Point> read_polygon(const Settings& settings) {
  const Value& list = settings.value("polygon");
  if (list.type != Value::Type::list || list.items.size() < 3 || list.items.size() > max_corners) {
    list.fail(fmt::format("expected 3 to {} corners, as in [[0, 0], [1, 0], [0, 1]]", max_corners));
  }
  Declaration one_point;
  one_point.numbers("corner", "[x, y]").count(2);
  std::vector<Point> corners;
  for (const Value& item : list.items) {
    Value table;
    table.items.emplace_back(item).name = "corner";
    const std::vector<double> position = settings.nested(one_point, table).numbers("corner");
    corners.push_back({position[0], position[1]});
  }
  if (corners.size() > 3 && length(corners.back() - corners.front()) == 0) {
    corners.pop_back();
  }
  check_simple(corners, list);
  return corners;
}

void read_geometry(const Settings& settings, Shape& shape) {
  if (int{settings.has("polygon")} + int{settings.has("rectangle")} + int{settings.has("circle")} !=
      1) {
    shape.source.fail("give exactly one of `polygon`, `rectangle` and `circle`");
  }
  if (settings.has("polygon")) {
    shape.corners = read_polygon(settings);
  } else if (settings.has("rectangle")) {
    const std::vector<double> box = settings.numbers("rectangle");
    if (!(box[0] < box[2] && box[1] < box[3])) {
      settings.fail("rectangle", "expected [x0, y0, x1, y1] with x0 < x1 and y0 < y1");
    }
    shape.corners = {{box[0], box[1]}, {box[2], box[1]}, {box[2], box[3]}, {box[0], box[3]}};
  } else {
    const std::vector<double> circle = settings.numbers("circle");
    shape.centre = {circle[0], circle[1]};
    shape.radius = circle[2];
    if (!(shape.radius > 0)) {
      settings.fail("circle", "expected [x, y, radius] with a positive radius");
    }
    for (const Point way : {Point{1, 0}, Point{0, 1}, Point{-1, 0}, Point{0, -1}}) {
      shape.corners.push_back(shape.centre + shape.radius * way);
    }
  }
}

Shape read_shape(const Settings& settings, bool is_first) {
  Shape shape;
  shape.source = settings.resolved();
  read_geometry(settings, shape);
  shape.hole = settings.flag("hole");
  shape.region = settings.has("region") ? settings.text("region") : "";
  if (shape.hole && (is_first || !shape.region.empty())) {
    settings.fail("hole", is_first ? "a hole must come after the shape that it is cut from"
                                   : "a hole has no cells, so it cannot be a `region`");
  }
  if (settings.has("size")) {
    shape.size = settings.value("size");
  }
  if (settings.has("sides")) {
    shape.sides = settings.texts("sides");
  } else if (is_first && settings.has("rectangle")) {
    shape.sides = {"bottom", "right", "top", "left"};
    shape.default_sides = true;
  } else {
    shape.sides = {""};
  }
  if (shape.sides.size() == 1) {
    shape.sides.assign(shape.corners.size(), std::string(shape.sides[0]));
  } else if (shape.radius > 0) {
    settings.fail("sides", "a circle has one side; give one name");
  } else if (shape.sides.size() != shape.corners.size()) {
    settings.fail("sides", fmt::format("expected one name, or one for each of the {} sides, not {}",
                                       shape.corners.size(), shape.sides.size()));
  }
  return shape;
}

} // namespace

std::optional<int> Shape::side_at(Point position, double reach) const {
  if (radius > 0) {
    return std::abs(length(position - centre) - radius) <= reach ? std::optional(0) : std::nullopt;
  }
  std::optional<int> nearest;
  for (std::size_t i = 0, before = corners.size() - 1; i < corners.size(); before = i++) {
    if (const double gap = distance_to_segment(corners[before], corners[i], position);
        gap <= reach) {
      nearest = static_cast<int>(before);
      reach = gap;
    }
  }
  return nearest;
}

std::vector<Point> Shape::points_between(Point from, Point to) const {
  const Point start = from - centre;
  const double first = std::atan2(start.y, start.x);
  const double sweep = std::atan2(cross(start, to - centre), dot(start, to - centre));
  std::vector<Point> points{from};
  for (int step = 1; step < max_curve_points - 1; ++step) {
    const double angle = first + sweep * step / (max_curve_points - 1);
    points.push_back(centre + radius * Point{std::cos(angle), std::sin(angle)});
  }
  points.push_back(to);
  return points;
}

std::vector<Shape> read_shapes(const Settings& settings) {
  const Value& list = settings.value("shapes");
  if (list.type != Value::Type::list || list.items.empty() || list.items.size() > max_shapes) {
    list.fail(
        fmt::format("expected a list of 1 to {} tables, as in "
                    "[{{ rectangle = [0, 0, 2, 1] }}, {{ circle = [1, 0.5, 0.1], hole = true }}]",
                    max_shapes));
  }
  const Declaration keys = shape_declaration();
  std::vector<Shape> shapes;
  std::size_t corners = 0;
  for (const Value& entry : list.items) {
    shapes.push_back(read_shape(settings.nested(keys, entry), shapes.empty()));
    corners += shapes.back().corners.size();
    if (corners > max_corners) {
      list.fail(fmt::format("the shapes have more than the limit of {} corners", max_corners));
    }
  }
  return shapes;
}

} // namespace thermovem::outline
