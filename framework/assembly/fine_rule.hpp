// An adaptive quadrature of one formula on one cell or side. Pieces are halved where interval
// arithmetic finds the formula rough, so it needs no sample to hit a narrow feature.
#pragma once

#include "framework/assembly/field_reader.hpp"
#include "framework/formula/enclosure.hpp"

namespace thermovem {

/// What the leaves of a formula may be on some patches, or on a piece of one.
struct Whereabouts {
  std::array<Enclosure, 3> position{
      {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};
  std::array<Enclosure, 3> normal = position;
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
  using Place = std::array<double, 3>;
  /// An edge or a triangle of the boundary or, inside, the cone from a point to it. It is the image
  /// of the unit interval, square or cube, whose last coordinate leads away from the apex.
  struct Chart {
    Position apex;
    Path edge{};                        ///< In two dimensions.
    std::array<Position, 3> triangle{}; ///< In three.
  };
  /// A box in the coordinates of a chart.
  struct Piece {
    int chart = 0;
    Place low{0, 0, 0}, high{1, 1, 1};
    double measure = 0;
    Enclosure values{};

    [[nodiscard]] double doubt() const;
  };

  void chart_polygon(const Shape& shape);
  void chart_polyhedron(const Polyhedron& polyhedron);
  void add_lattice(const Piece& piece, Place shift, Rule& rule) const;
  void add_gauss_points(const Piece& piece, const Rule& line, Rule& rule) const;
  void add_point(const Piece& piece, Place place, double weight, Rule& rule) const;
  void examine(Piece piece);
  void halve(const Piece& piece);
  [[nodiscard]] double estimated_error() const;

  const Discretisation& discretisation_;
  const Encloser& formula_;
  Patch patch_;
  Revolution revolution_;
  bool is_solid_;
  int axes_;        ///< Of a chart.
  Position normal_; ///< Of a face.
  std::vector<Chart> charts_;
  std::vector<Piece> done_, rough_; ///< The rough ones are a heap, by doubt.
  double calm_content_ = 0;
};

} // namespace thermovem
