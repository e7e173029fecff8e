// An adaptive quadrature of one formula on one cell or side. Pieces are halved where interval
// arithmetic finds the formula rough, so it needs no sample to hit a narrow feature.
#pragma once

#include "framework/assembly/field_reader.hpp"
#include "framework/formula/enclosure.hpp"

namespace thermovem {

/// What the leaves of a formula may be on some patches, or on a piece of one.
struct Whereabouts {
  std::array<Enclosure, dimension> position{{{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};
  std::array<Enclosure, dimension> normal = position;
  int cell = -1; ///< -1 for several.

  /// Of a whole patch.
  static Whereabouts of(const Discretisation& discretisation, Patch patch);
  void add(const Whereabouts& other);
  [[nodiscard]] Enclosure enclose(const Encloser& formula, const Model& model, Scrutiny scrutiny,
                                  bool* any_rough = nullptr) const;
};

class FineRule {
public:
  /// Refines until so many pieces are rough, or until the estimated error is below `goal`.
  FineRule(const Discretisation& discretisation, const Encloser& formula, Patch patch,
           std::size_t most_rough, double goal);

  /// Gives the points of one piece after another, without tables. `visit` returns the largest size
  /// of the formula there. The result is the estimated error of the integral.
  double for_each_piece(const std::function<double(Rule&)>& visit) const;

private:
  /// The triangle between a point and a path, as the image of the unit square; or just the path.
  struct Chart {
    Point apex;
    Path base;
  };
  /// A rectangle in the coordinates of a chart.
  struct Piece {
    int chart = 0;
    std::array<double, 2> low{0, 0}, high{1, 1};
    double measure = 0;
    Enclosure values{};

    [[nodiscard]] double doubt() const;
  };

  void add_point(const Piece& piece, std::array<double, 2> place, double weight, Rule& rule) const;
  void examine(Piece piece);
  void halve(const Piece& piece);
  [[nodiscard]] double estimated_error() const;

  const Discretisation& discretisation_;
  const Encloser& formula_;
  Patch patch_;
  Revolution revolution_;
  std::vector<Chart> charts_;
  std::vector<Piece> done_, rough_; ///< The rough ones are a heap, by doubt.
  double calm_content_ = 0;
};

} // namespace thermovem
