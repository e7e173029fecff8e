// What the generators on a rectangle or a box share. They work in lattice coordinates, in which
// the rectangle is [0, nx] x [0, ny], the box also spans [0, nz], and a cell has size 1.
#pragma once

#include <thermovem/solid_source.hpp>

#include <random>

namespace thermovem::generators {

/// The same numbers on every standard library, which its distributions would not give.
class Random {
public:
  explicit Random(int seed) : engine_(static_cast<std::uint64_t>(seed)) {}

  /// Uniform in [0, 1) x [0, 1).
  Point in_unit_square() { return {next(), next()}; }
  /// Uniform in [-reach, reach) in each direction.
  Point shift(double reach) { return reach * (2 * in_unit_square() - Point{1, 1}); }
  Position in_unit_cube() { return {next(), next(), next()}; }
  Position shift_in_space(double reach) { return reach * (2 * in_unit_cube() - Position{1, 1, 1}); }

private:
  double next() { return static_cast<double>(engine_() >> 11U) * 0x1p-53; }

  std::mt19937_64 engine_;
};

/// Maps one lattice coordinate to a position.
class Axis {
public:
  Axis() = default;
  Axis(double low, double high, int count, double grading);

  [[nodiscard]] double operator()(double lattice) const;
  [[nodiscard]] Axis ungraded() const { return {low_, high_, count_, 0}; }

private:
  double low_ = 0, high_ = 1, grading_ = 0;
  int count_ = 1;
  double origin_ = 0, step_ = 1;
};

/// What a generator can fill. For either, the length of `cells` decides.
enum class Fills { rectangle, box, either };

/// A box's sides at the low and the high end of x, then of y and of z.
inline constexpr std::array box_sides{"left", "right", "bottom", "top", "back", "front"};

struct BoxSettings {
  static void declare(Declaration& declaration, Fills fills);
  /// `cells_per_square` is the number of cells made for each lattice square or cube.
  BoxSettings(const Settings& settings, Fills fills, int cells_per_square = 1);

  [[nodiscard]] Point position(Point lattice) const { return {x(lattice.x), y(lattice.y)}; }
  [[nodiscard]] Position position(Position lattice) const {
    return {x(lattice.x), y(lattice.y), z(lattice.z)};
  }
  [[nodiscard]] std::array<int, 3> counts() const { return {nx, ny, nz}; }

  int dimension = 2;
  int nx = 1, ny = 1, nz = 1, seed = 0;
  double distortion = 0;
  std::array<double, 3> grading{};
  Axis x, y, z;
};

} // namespace thermovem::generators
