#include "shapes.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem::outline {
namespace {

constexpr std::size_t max_shapes = 2000;
constexpr std::size_t max_corners = 20'000;

Declaration shape_declaration() {
  Declaration keys;
  keys.any("polygon", "[[x, y], ...], with an `arc` or a `spline` between any two").optional();
  keys.any("spline", "[[x, y], ...]: a closed curve through them").optional();
  keys.numbers("rectangle", "[x0, y0, x1, y1]").count(4).optional();
  keys.numbers("circle", "[x, y, radius]").count(3).optional();
  keys.texts("sides", "One name for all sides, or one for each").optional();
  keys.flag("hole", "Cuts the shape out").otherwise("false");
  keys.text("region", "Names the cells in it").optional();
  keys.any("size", "The length of edges along its sides").optional();
  return keys;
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
            fmt::format("it crosses or touches itself between ({:g}, {:g}) and ({:g}, {:g}); "
                        "list the points in order round it, each once",
                        a.x, a.y, b.x, b.y));
      }
    }
  }
}

Point read_point(const Settings& settings, const Value& item) {
  Declaration one_point;
  one_point.numbers("corner", "[x, y]").count(2);
  Value table;
  table.items.emplace_back(item).name = "corner";
  const std::vector<double> position = settings.nested(one_point, table).numbers("corner");
  return {position[0], position[1]};
}

std::vector<Point> read_points(const Settings& settings, const Value& list, std::size_t least) {
  if (list.type != Value::Type::list || list.items.size() < least ||
      list.items.size() > max_corners) {
    list.fail(fmt::format("expected {} to {} points, as in [[0, 0], [1, 0], [0, 1]]", least,
                          max_corners));
  }
  std::vector<Point> points;
  for (const Value& item : list.items) {
    points.push_back(read_point(settings, item));
  }
  return points;
}

std::vector<Piece> checked_spline(std::span<const Point> points, bool closed, const Value& source) {
  for (std::size_t i = 0; i < points.size() - (closed ? 0 : 1); ++i) {
    if (length(points[(i + 1) % points.size()] - points[i]) == 0) {
      source.fail(fmt::format("the point ({}, {}) comes twice in a row; list it once{}",
                              points[i].x, points[i].y,
                              closed ? "" : ", and leave out the corners at the ends"));
    }
  }
  return spline_through(points, closed);
}

/// `entry` is the table that stands between the two corners.
std::vector<Piece> read_curved_side(const Settings& shape, const Value& entry, Point from,
                                    Point to) {
  Declaration keys;
  keys.any("arc", "[x, y]: a point that it passes through").optional();
  keys.any("spline", "[[x, y], ...]: the points that it passes through").optional();
  const Settings settings = shape.nested(keys, entry);
  if (settings.has("arc") == settings.has("spline")) {
    entry.fail("a curved side is { arc = [x, y] } or { spline = [[x, y], ...] }");
  }
  if (settings.has("spline")) {
    std::vector<Point> points = read_points(settings, settings.value("spline"), 1);
    points.insert(points.begin(), from);
    points.push_back(to);
    return checked_spline(points, false, settings.value("spline"));
  }
  std::vector<Piece> pieces = arc_through(from, read_point(settings, settings.value("arc")), to);
  if (pieces.empty()) {
    settings.fail("arc", fmt::format("no arc from ({}, {}) to ({}, {}) passes through this point, "
                                     "since the three lie on a line; give a point of the arc "
                                     "between its ends, not its centre",
                                     from.x, from.y, to.x, to.y));
  }
  return pieces;
}

std::vector<Piece> read_polygon(const Settings& settings) {
  const Value& list = settings.value("polygon");
  if (list.type != Value::Type::list || list.items.size() < 3 || list.items.size() > max_corners) {
    list.fail(fmt::format("expected 3 to {} corners, as in [[0, 0], [1, 0], [0, 1]]", max_corners));
  }
  std::vector<Point> corners;
  std::vector<const Value*> curves; // For the side that starts at each corner.
  for (const Value& item : list.items) {
    if (item.type != Value::Type::table) {
      corners.push_back(read_point(settings, item));
      curves.push_back(nullptr);
    } else if (curves.empty() || curves.back() != nullptr) {
      item.fail("a curved side must follow the corner where it starts, as in "
                "[[0, 0], [2, 0], { arc = [1, 1] }]");
    } else {
      curves.back() = &item;
    }
  }
  if (list.items.size() > 3 && curves.back() == nullptr &&
      length(corners.back() - corners.front()) == 0) {
    corners.pop_back();
  }
  std::vector<Piece> pieces;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Point to = corners[(i + 1) % corners.size()];
    for (Piece piece : curves[i] == nullptr
                           ? std::vector<Piece>{{.from = corners[i], .to = to}}
                           : read_curved_side(settings, *curves[i], corners[i], to)) {
      piece.side = static_cast<int>(i);
      pieces.push_back(piece);
    }
  }
  return pieces;
}

std::vector<Piece> read_closed_spline(const Settings& settings) {
  std::vector<Point> points = read_points(settings, settings.value("spline"), 3);
  if (points.size() > 3 && length(points.back() - points.front()) == 0) {
    points.pop_back();
  }
  return checked_spline(points, true, settings.value("spline"));
}

std::vector<Piece> read_rectangle(const Settings& settings) {
  const std::vector<double> box = settings.numbers("rectangle");
  if (!(box[0] < box[2] && box[1] < box[3])) {
    settings.fail("rectangle", "expected [x0, y0, x1, y1] with x0 < x1 and y0 < y1");
  }
  const std::array<Point, 4> corners{
      {{box[0], box[1]}, {box[2], box[1]}, {box[2], box[3]}, {box[0], box[3]}}};
  std::vector<Piece> pieces(4);
  for (int i = 0; i < 4; ++i) {
    pieces[i] = {.from = corners[i], .to = corners[(i + 1) % 4], .side = i};
  }
  return pieces;
}

std::vector<Piece> read_circle(const Settings& settings) {
  const std::vector<double> circle = settings.numbers("circle");
  const Point centre{circle[0], circle[1]};
  if (!(circle[2] > 0)) {
    settings.fail("circle", "expected [x, y, radius] with a positive radius");
  }
  std::vector<Piece> pieces;
  for (const Point way : {Point{1, 0}, Point{0, 1}, Point{-1, 0}, Point{0, -1}}) {
    pieces.push_back({.kind = Piece::Kind::arc,
                      .from = centre + circle[2] * way,
                      .to = centre + circle[2] * Point{-way.y, way.x},
                      .centre = centre});
  }
  return pieces;
}

std::vector<Point> polygon_along(std::span<const Piece> pieces) {
  // Fewer steps if there are many pieces, since the check for crossings compares all pairs.
  const std::size_t steps = std::clamp<std::size_t>(max_corners / pieces.size(), 1, 16);
  std::vector<Point> corners;
  for (const Piece& piece : pieces) {
    corners.push_back(piece.from);
    for (std::size_t i = 1; piece.kind != Piece::Kind::line && i < steps; ++i) {
      corners.push_back(piece.at(double(i) / double(steps)));
    }
  }
  return corners;
}

void read_geometry(const Settings& settings, Shape& shape) {
  constexpr std::array keys{"polygon", "spline", "rectangle", "circle"};
  constexpr std::array readers{read_polygon, read_closed_spline, read_rectangle, read_circle};
  const auto is_given = [&](const char* key) { return settings.has(key); };
  if (std::ranges::count_if(keys, is_given) != 1) {
    shape.source.fail("give exactly one of `polygon`, `rectangle`, `circle` and `spline`");
  }
  const auto kind = std::ranges::find_if(keys, is_given) - keys.begin();
  shape.pieces = readers.at(kind)(settings);
  if (shape.pieces.size() > max_corners) {
    shape.source.fail(fmt::format("it has more than the limit of {} points", max_corners));
  }
  shape.corners = polygon_along(shape.pieces);
  if (settings.has("polygon") || settings.has("spline")) {
    check_simple(shape.corners, settings.value(keys.at(kind)));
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
  const std::size_t count = shape.pieces.back().side + 1;
  if (shape.sides.size() == 1) {
    shape.sides.assign(count, std::string(shape.sides[0]));
  } else if (count == 1) {
    settings.fail("sides", "a circle or a closed spline has one side; give one name");
  } else if (shape.sides.size() != count) {
    settings.fail("sides", fmt::format("expected one name, or one for each of the {} sides, not {}",
                                       count, shape.sides.size()));
  }
  return shape;
}

} // namespace

const Piece* Shape::piece_at(Point position, double reach) const {
  const Piece* nearest = nullptr;
  for (const Piece& piece : pieces) {
    if (const double gap = piece.distance(position, reach); gap <= reach) {
      nearest = &piece;
      reach = gap;
    }
  }
  return nearest;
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
    corners += shapes.back().pieces.size();
    if (corners > max_corners) {
      list.fail(fmt::format("the shapes have more than the limit of {} corners", max_corners));
    }
  }
  return shapes;
}

} // namespace thermovem::outline
