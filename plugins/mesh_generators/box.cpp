#include "box.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace thermovem::generators {
namespace {

int read_dimension(const Settings& settings, Fills fills) {
  const auto given = static_cast<int>(settings.numbers("cells").size());
  if (fills == Fills::rectangle && given == 3) {
    settings.fail("cells", "this generator fills a rectangle, and takes 2 numbers; to fill a box, "
                           "use the generator `hexes`, `tets`, `cvt` or `voronoi`");
  }
  if (fills == Fills::box && given == 2) {
    settings.fail("cells", "this generator fills a box, and takes 3 numbers; to fill a rectangle, "
                           "use the generator `quads`, `triangles`, `cvt` or `voronoi`");
  }
  if (given != 2 && given != 3) {
    const char* wanted = fills == Fills::either ? "2 or 3" : (fills == Fills::box ? "3" : "2");
    settings.fail("cells", fmt::format("expected a list of {} numbers, not of {}", wanted, given));
  }
  return given;
}

/// The low ends of the axes, then their high ends.
std::vector<double> read_corners(const Settings& settings, int dimension) {
  std::vector<double> box(dimension, 0.0);
  box.insert(box.end(), dimension, 1.0);
  if (settings.has("box")) {
    box = settings.numbers("box");
  }
  bool is_sound = std::ssize(box) == 2L * dimension;
  for (int axis = 0; is_sound && axis < dimension; ++axis) {
    is_sound = box[axis] < box[axis + dimension];
  }
  if (!is_sound) {
    settings.fail("box", dimension == 2
                             ? "expected 4 numbers, [x0, y0, x1, y1], with x0 < x1 and y0 < y1"
                             : "expected 6 numbers, [x0, y0, z0, x1, y1, z1], with x0 < x1, "
                               "y0 < y1 and z0 < z1");
  }
  return box;
}

std::array<double, 3> read_grading(const Settings& settings, int dimension) {
  Value table;
  const bool is_list =
      table.items.emplace_back(settings.value("grading")).type == Value::Type::list;
  Declaration keys;
  (is_list ? keys.numbers("grading", "").count(dimension) : keys.number("grading", ""))
      .at_least(-1)
      .at_most(1);
  const Settings checked = settings.nested(keys, table);
  const std::vector<double> values =
      is_list ? checked.numbers("grading") : std::vector{checked.number("grading")};
  return {values.front(), values[is_list ? 1 : 0], values.back()};
}

} // namespace

// The origin and the step are whole multiples of the last binary place of the largest coordinate.
// Grid lines are then exact, and cells between them are translates of each other to the last bit.
Axis::Axis(double low, double high, int count, double grading)
    : low_(low), high_(high), grading_(grading), count_(count) {
  const double quantum = std::ldexp(1.0, std::ilogb(std::max({-low, high, high - low})) - 52);
  origin_ = quantum * std::round(low / quantum);
  step_ = quantum * std::round((high - low) / count / quantum);
}

double Axis::operator()(double lattice) const {
  if (lattice == 0 || lattice == count_) {
    return lattice == 0 ? low_ : high_;
  }
  if (grading_ == 0) {
    return origin_ + lattice * step_;
  }
  constexpr double turn = 2 * std::numbers::pi;
  const double s = lattice / count_;
  return low_ + (high_ - low_) * (s - grading_ * std::sin(turn * s) / turn);
}

void BoxSettings::declare(Declaration& declaration, Fills fills) {
  if (fills == Fills::rectangle) {
    declaration.numbers("cells", "[nx, ny]: the number of cells along each side");
    declaration.numbers("box", "[x0, y0, x1, y1]; its sides are left, right, bottom and top")
        .otherwise("[0, 0, 1, 1]");
  } else if (fills == Fills::box) {
    declaration.numbers("cells", "[nx, ny, nz]: the number of cells along each side");
    declaration
        .numbers("box",
                 "[x0, y0, z0, x1, y1, z1]; its sides are left, right, bottom, top, back and front")
        .otherwise("[0, 0, 0, 1, 1, 1]");
  } else {
    declaration.numbers("cells", "[nx, ny] or [nx, ny, nz]: the number of cells along each side");
    declaration
        .numbers("box", "[x0, y0, x1, y1] or [x0, y0, z0, x1, y1, z1], by default the unit square "
                        "or cube; its sides are left, right, bottom, top, back and front")
        .optional();
  }
  declaration
      .number("distortion", "The largest random shift along each axis, as a fraction of a cell")
      .at_least(0)
      .at_most(0.45)
      .otherwise("0");
  declaration
      .any("grading", "g, or a list with one for each axis, from -1 to 1, in the map "
                      "s - g sin(2 pi s)/(2 pi); positive refines towards the sides")
      .otherwise("0");
  declaration.integer("seed", "Chooses the random numbers").at_least(0).otherwise("0");
}

BoxSettings::BoxSettings(const Settings& settings, Fills fills, int cells_per_square)
    : dimension(read_dimension(settings, fills)), seed(settings.integer("seed")),
      distortion(settings.number("distortion")), grading(read_grading(settings, dimension)) {
  const std::vector<double> cells = settings.numbers("cells");
  double total = cells_per_square;
  for (const double count : cells) {
    if (!(count >= 1) || std::abs(count - std::round(count)) > 1e-9 * count) {
      settings.fail("cells", fmt::format("expected whole numbers of at least 1, not {}", count));
    }
    total *= count;
  }
  if (total > max_mesh_cells) {
    settings.fail("cells", fmt::format("{:.3g} cells exceed the limit of {}; use fewer cells and a "
                                       "higher order",
                                       total, max_mesh_cells));
  }
  const std::vector<double> box = read_corners(settings, dimension);
  for (int axis = 0; axis < dimension; ++axis) {
    const double low = box[axis];
    const double high = box[axis + dimension];
    const double largest = std::max(-low, high);
    if (!((high - low) / cells[axis] > std::max(1e-30, 1e-14 * cells[axis] * largest) &&
          largest <= 1e30)) {
      settings.fail("box", "its cells are too small, or too far from the origin, for double "
                           "precision; move the box or change the units");
    }
    const auto count = static_cast<int>(std::lround(cells[axis]));
    *std::array{&nx, &ny, &nz}[axis] = count;
    *std::array{&x, &y, &z}[axis] = Axis(low, high, count, grading[axis]);
  }
}

} // namespace thermovem::generators
