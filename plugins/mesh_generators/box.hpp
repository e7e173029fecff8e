// What the generators on a rectangle share. They work in lattice coordinates, in which the
// rectangle is [0, nx] x [0, ny] and a cell has area 1.
#pragma once

#include <thermovem/mesh_source.hpp>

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

private:
  double low_ = 0, high_ = 1, grading_ = 0;
  int count_ = 1;
  double origin_ = 0, step_ = 1;
};

struct BoxSettings {
  static void declare(Declaration& declaration);
  /// `cells_per_square` is the number of cells made for each lattice square.
  explicit BoxSettings(const Settings& settings, int cells_per_square = 1);

  [[nodiscard]] Point position(Point lattice) const { return {x(lattice.x), y(lattice.y)}; }

  int nx = 1, ny = 1, seed = 0;
  double distortion = 0;
  std::array<double, 2> grading{};
  Axis x, y;
};

} // namespace thermovem::generators
