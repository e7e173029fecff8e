#include "framework/assembly/fine_rule.hpp"

#include <algorithm>
#include <numeric>

namespace thermovem {
namespace {

/// The Gauss rule of a piece has this many points more than that of a side, so at least 8. It then
/// has six digits where an exponent changes by `fine_change`.
constexpr int extra_fine_points = 4;
constexpr double fine_change = 3;
/// A small rough piece takes a Fibonacci lattice. No two of its points share a coordinate, and each
/// piece shifts it differently, so the errors along a jump cancel like random numbers.
constexpr int lattice_points = 55;
constexpr int lattice_stride = 34;
/// The usual error of that lattice at a jump, as a share of the jump times the piece's measure.
constexpr double lattice_error = 0.02;

void include(std::array<Enclosure, dimension>& box, Point point) {
  for (int axis = 0; axis < dimension; ++axis) {
    box[axis].low = std::min(box[axis].low, coordinate(point, axis));
    box[axis].high = std::max(box[axis].high, coordinate(point, axis));
  }
}

/// Keeps clear of a switch that lies along the box's side, but for the round-off of the vertices.
void shrink(std::array<Enclosure, dimension>& box) {
  for (Enclosure& range : box) {
    const double margin =
        std::min(range.width() / 2, 1e-13 * range.width() + 1e-15 * range.magnitude());
    range = {range.low + margin, std::max(range.low + margin, range.high - margin)};
  }
}

/// The points and weights of a Gauss rule from 0 to 1.
Rule unit_gauss_rule(const Method& method, int extra) {
  Rule rule;
  method.make_rule({{{0, 0}, {1, 0}, {0, 1}}}, 0, extra, rule);
  return rule;
}

/// An empty rule whose storage is kept from call to call.
Rule& scratch_rule(int side) {
  thread_local Rule rule;
  rule.side = side;
  rule.points.clear();
  rule.weights.clear();
  rule.parameters.clear();
  rule.normals.clear();
  return rule;
}

} // namespace

Whereabouts Whereabouts::of(const Discretisation& discretisation, Patch patch) {
  Whereabouts where{.cell = patch.cell};
  const Outline& outline = discretisation.shape(patch.cell).outline;
  const Point origin = discretisation.geometry().origin(patch.cell);
  for (int side = 0; side < outline.sides(); ++side) {
    for (const double s : {0.0, 0.5, 1.0}) {
      if (side == patch.rule->side || !patch.rule->on_facets()) {
        include(where.position, origin + outline.side(side).at(s));
        include(where.normal, patch.rule->on_facets() ? outline.side(side).normal(s) : Point{});
      }
    }
  }
  shrink(where.position);
  return where;
}

void Whereabouts::add(const Whereabouts& other) {
  cell = cell == other.cell ? cell : -1;
  for (int axis = 0; axis < dimension; ++axis) {
    position[axis] = {std::min(position[axis].low, other.position[axis].low),
                      std::max(position[axis].high, other.position[axis].high)};
    normal[axis] = {std::min(normal[axis].low, other.normal[axis].low),
                    std::max(normal[axis].high, other.normal[axis].high)};
  }
}

Enclosure Whereabouts::enclose(const Encloser& formula, const Model& model, Scrutiny scrutiny,
                               bool* any_rough) const {
  const auto leaf_range = [&](Variable leaf) -> Enclosure {
    if (leaf.is_uniform()) {
      return {model.uniform(leaf), model.uniform(leaf)};
    }
    if (leaf.kind == Variable::Kind::region) {
      const double inside =
          std::ranges::binary_search(model.region_cells(leaf.index), cell) ? 1 : 0;
      return {inside, cell < 0 ? 1 : inside};
    }
    assert(leaf.kind == Variable::Kind::position || leaf.kind == Variable::Kind::normal);
    return (leaf.kind == Variable::Kind::position ? position : normal)[leaf.component];
  };
  return formula.over(std::cref(leaf_range), scrutiny, any_rough);
}

double FineRule::Piece::doubt() const {
  constexpr double huge = 1e100; // Among unbounded pieces, the largest comes first.
  return std::min(values.rough, huge) * measure;
}

FineRule::FineRule(const Discretisation& discretisation, const Encloser& formula, Patch patch,
                   std::size_t most_rough, double goal)
    : discretisation_(discretisation), formula_(formula), patch_(patch),
      revolution_(discretisation.shape(patch.cell).outline.revolution) {
  const Shape& shape = discretisation.shape(patch.cell);
  const bool on_side = patch.rule->on_facets();
  for (int side = 0; side < shape.outline.sides(); ++side) {
    if (side == patch.rule->side || !on_side) {
      charts_.push_back({shape.centre, shape.outline.side(side)});
    }
  }
  // Charts that overlap cancel by their signs, but look outside the cell.
  if (!on_side && !shape.outline.is_curved() &&
      std::ranges::any_of(charts_, [](const Chart& chart) {
        return cross(chart.base.start - chart.apex, chart.base.end - chart.apex) <= 0;
      })) {
    const std::vector<Point>& corners = shape.outline.corners;
    charts_.clear();
    for (const auto& [a, b, c] : triangulate(corners)) {
      charts_.push_back({corners[a], {corners[b], corners[c]}});
    }
  }
  for (int chart = 0; chart < std::ssize(charts_); ++chart) {
    examine({chart});
  }
  // On a side a jump costs only two pieces for each further bit.
  const double negligible = on_side ? 1e-13 : 1e-7;
  for (std::size_t count = 1;
       !rough_.empty() && rough_.size() < most_rough && count < 64 * most_rough; ++count) {
    if (rough_.front().doubt() <= negligible * calm_content_ ||
        (goal > 0 && count % 128 == 0 && estimated_error() <= goal)) {
      break;
    }
    std::ranges::pop_heap(rough_, {}, &Piece::doubt);
    const Piece worst = rough_.back();
    rough_.pop_back();
    halve(worst);
  }
}

/// `place` is in the piece's own unit square. Only here do charts become positions.
void FineRule::add_point(const Piece& piece, std::array<double, 2> place, double weight,
                         Rule& rule) const {
  const auto& [apex, base] = charts_[piece.chart];
  const double s = piece.low[0] + place[0] * (piece.high[0] - piece.low[0]);
  weight *= piece.high[0] - piece.low[0];
  if (patch_.rule->on_facets()) {
    rule.points.push_back(base.at(s));
    rule.weights.push_back(weight * length(base.tangent(s)) * revolution_.depth(base.at(s)));
    rule.parameters.push_back(s);
    rule.normals.push_back(base.normal(s));
    return;
  }
  const double r = piece.low[1] + place[1] * (piece.high[1] - piece.low[1]);
  const Point ray = base.at(s) - apex;
  rule.points.push_back(apex + r * ray);
  rule.weights.push_back(weight * (piece.high[1] - piece.low[1]) * r * cross(ray, base.tangent(s)) *
                         revolution_.depth(rule.points.back()));
}

void FineRule::examine(Piece piece) {
  Rule& outline = scratch_rule(patch_.rule->side);
  for (const double along : {0.0, 0.5, 1.0}) {
    add_point(piece, {along, 0}, 1.0 / 6, outline);
    add_point(piece, {along, 1}, 1.0 / 6, outline);
  }
  Whereabouts where{.cell = patch_.cell};
  for (int i = 0; i < outline.size(); ++i) {
    include(where.position, discretisation_.geometry().origin(patch_.cell) + outline.points[i]);
    include(where.normal, outline.on_facets() ? outline.normals[i] : Point{});
  }
  shrink(where.position);
  piece.measure = std::abs(std::reduce(outline.weights.begin(), outline.weights.end()));
  piece.values = where.enclose(formula_, discretisation_.model(), {fine_change});
  if (piece.values.rough > 0) {
    rough_.push_back(piece);
    std::ranges::push_heap(rough_, {}, &Piece::doubt);
  } else if (piece.values.magnitude() != 0) {
    calm_content_ += piece.values.magnitude() * piece.measure;
    done_.push_back(piece);
  }
}

void FineRule::halve(const Piece& piece) {
  Rule& middles = scratch_rule(patch_.rule->side);
  for (const std::array place : {std::array{0.0, 0.5}, {1.0, 0.5}, {0.5, 0.0}, {0.5, 1.0}}) {
    add_point(piece, place, 0, middles);
  }
  const std::vector<Point>& at = middles.points;
  const int axis = length(at[1] - at[0]) >= length(at[3] - at[2]) ? 0 : 1;
  constexpr double narrowest = 1e-14; // Of the chart: its coordinates have few digits left.
  if (piece.high[axis] - piece.low[axis] < narrowest) {
    done_.push_back(piece);
    return;
  }
  std::array halves{piece, piece};
  halves[0].high[axis] = halves[1].low[axis] = 0.5 * (piece.low[axis] + piece.high[axis]);
  examine(halves[0]);
  examine(halves[1]);
}

double FineRule::estimated_error() const {
  double squares = 0;
  for (const Piece& piece : rough_) {
    squares += piece.doubt() * piece.doubt();
  }
  return lattice_error * std::sqrt(squares);
}

double FineRule::for_each_piece(const std::function<double(Rule&)>& visit) const {
  const std::array gauss{unit_gauss_rule(discretisation_.method(), 0),
                         unit_gauss_rule(discretisation_.method(), extra_fine_points)};
  const bool on_side = patch_.rule->on_facets();
  // A larger piece was left rough only because little is at stake in it.
  const double small = 4e-3 * std::reduce(patch_.rule->weights.begin(), patch_.rule->weights.end());
  std::array<double, 2> shift{};
  double squares = 0;
  const auto add_piece = [&](const Piece& piece) {
    Rule& rule = scratch_rule(patch_.rule->side);
    if (piece.values.rough > 0 && piece.measure < small) {
      // Steps of the plastic number's powers spread the shifts evenly over the square.
      shift = {std::fmod(shift[0] + 0.7548776662466927, 1),
               std::fmod(shift[1] + 0.5698402909980532, 1)};
      for (int i = 0; i < lattice_points; ++i) {
        add_point(piece,
                  {(i + shift[0]) / lattice_points,
                   (i * lattice_stride % lattice_points + shift[1]) / lattice_points},
                  1.0 / lattice_points, rule);
      }
    } else {
      const Rule& line = gauss[piece.values.is_point() ? 0 : 1];
      for (int i = 0; i < line.size(); ++i) {
        for (int j = 0; j < (on_side ? 1 : line.size()); ++j) {
          add_point(piece, {line.parameters[i], line.parameters[j]},
                    line.weights[i] * (on_side ? 1 : line.weights[j]), rule);
        }
      }
    }
    const double largest = visit(rule);
    // Next to a singularity, the samples are all there is to go by.
    const double doubt = std::isfinite(piece.values.rough)
                             ? lattice_error * piece.doubt()
                             : largest * piece.measure / lattice_points;
    squares += doubt * doubt;
  };
  std::ranges::for_each(done_, add_piece);
  std::ranges::for_each(rough_, add_piece);
  return std::sqrt(squares);
}

} // namespace thermovem
