#include "box.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace thermovem::generators {
namespace {

std::array<double, 2> read_grading(const Settings& settings) {
  Value table;
  const bool is_list =
      table.items.emplace_back(settings.value("grading")).type == Value::Type::list;
  Declaration keys;
  (is_list ? keys.numbers("grading", "").count(2) : keys.number("grading", ""))
      .at_least(-1)
      .at_most(1);
  const Settings checked = settings.nested(keys, table);
  const std::vector<double> values =
      is_list ? checked.numbers("grading") : std::vector{checked.number("grading")};
  return {values.front(), values.back()};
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

void BoxSettings::declare(Declaration& declaration) {
  declaration.numbers("cells", "[nx, ny]: the number of cells along each side").count(2);
  declaration.numbers("box", "[x0, y0, x1, y1]; its sides are left, right, bottom and top")
      .count(4)
      .otherwise("[0, 0, 1, 1]");
  declaration
      .number("distortion", "The largest random shift in x and in y, as a fraction of a cell")
      .at_least(0)
      .at_most(0.45)
      .otherwise("0");
  declaration
      .any("grading", "g, or [gx, gy], from -1 to 1, in the map s - g sin(2 pi s)/(2 pi); positive "
                      "refines towards the sides")
      .otherwise("0");
  declaration.integer("seed", "Chooses the random numbers").at_least(0).otherwise("0");
}

BoxSettings::BoxSettings(const Settings& settings, int cells_per_square)
    : seed(settings.integer("seed")), distortion(settings.number("distortion")),
      grading(read_grading(settings)) {
  const std::vector<double> cells = settings.numbers("cells");
  for (const double count : cells) {
    if (!(count >= 1) || std::abs(count - std::round(count)) > 1e-9 * count) {
      settings.fail("cells", fmt::format("expected whole numbers of at least 1, not {}", count));
    }
  }
  if (const double total = cells[0] * cells[1] * cells_per_square; total > max_mesh_cells) {
    settings.fail("cells", fmt::format("{:.3g} cells exceed the limit of {}; use fewer cells and a "
                                       "higher order",
                                       total, max_mesh_cells));
  }
  nx = static_cast<int>(std::lround(cells[0]));
  ny = static_cast<int>(std::lround(cells[1]));
  const std::vector<double> box = settings.numbers("box");
  if (!(box[0] < box[2] && box[1] < box[3])) {
    settings.fail("box", "expected [x0, y0, x1, y1] with x0 < x1 and y0 < y1");
  }
  for (const int axis : {0, 1}) {
    const double step = (box[axis + 2] - box[axis]) / cells[axis];
    const double largest = std::max(-box[axis], box[axis + 2]);
    if (!(step > std::max(1e-30, 1e-14 * cells[axis] * largest) && largest <= 1e30)) {
      settings.fail("box", "its cells are too small, or too far from the origin, for double "
                           "precision; move the box or change the units");
    }
  }
  x = Axis(box[0], box[2], nx, grading[0]);
  y = Axis(box[1], box[3], ny, grading[1]);
}

} // namespace thermovem::generators
