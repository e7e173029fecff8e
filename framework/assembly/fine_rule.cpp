#include "framework/assembly/fine_rule.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace thermovem {
namespace {

/// The Gauss rule of a piece has this many points more than that of a side, so at least 8. It then
/// has six digits where an exponent changes by `fine_change`.
constexpr int extra_fine_points = 4;
constexpr double fine_change = 3;
/// Inside a polyhedron so many points would cost too much, and the pieces are smaller instead.
constexpr double fine_change_in_solid = 1.5;
/// A small rough piece takes a Fibonacci lattice. No two of its points share a coordinate, and each
/// piece shifts it differently, so the errors along a jump cancel like random numbers.
constexpr int lattice_points = 55;
constexpr std::array lattice_strides{1, 34, 16};
/// The usual error of that lattice at a jump, as a share of the jump times the piece's measure.
constexpr double lattice_error = 0.02;

void include(std::array<Enclosure, 3>& box, Position point) {
  for (int axis = 0; axis < 3; ++axis) {
    box[axis].low = std::min(box[axis].low, point[axis]);
    box[axis].high = std::max(box[axis].high, point[axis]);
  }
}

/// Keeps clear of a switch that lies along the box's side, but for the round-off of the vertices.
void shrink(std::array<Enclosure, 3>& box) {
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
  const Position origin = discretisation.geometry().origin(patch.cell);
  const auto add_point = [&](Position offset, Position normal) {
    include(where.position, origin + offset);
    include(where.normal, patch.rule->on_facets() ? normal : Position());
  };
  for (int side = 0; side < outline.sides(); ++side) {
    if (side != patch.rule->side && patch.rule->on_facets()) {
      continue;
    }
    if (outline.solid) {
      for (const int corner : outline.solid->face_corners[side]) {
        add_point(outline.solid->corners[corner], outline.solid->faces[side].normal);
      }
      continue;
    }
    const Path path = outline.side(side);
    if (!patch.rule->on_facets() && !path.is_curved()) {
      add_point(path.start, {});
      continue;
    }
    for (const double s : {0.0, 0.5, 1.0}) {
      add_point(path.at(s), path.normal(s));
    }
  }
  shrink(where.position);
  return where;
}

void Whereabouts::add(const Whereabouts& other) {
  cell = cell == other.cell ? cell : -1;
  for (int axis = 0; axis < 3; ++axis) {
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
      revolution_(discretisation.shape(patch.cell).outline.revolution),
      is_solid_(discretisation.dimension() == 3),
      axes_(discretisation.dimension() - (patch.rule->on_facets() ? 1 : 0)) {
  const Shape& shape = discretisation.shape(patch.cell);
  is_solid_ ? chart_polyhedron(*shape.outline.solid) : chart_polygon(shape);
  for (int chart = 0; chart < std::ssize(charts_); ++chart) {
    examine({chart});
  }
  // On an edge a jump costs only two pieces for each further bit.
  const double negligible = axes_ == 1 ? 1e-13 : 1e-7;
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

void FineRule::chart_polygon(const Shape& shape) {
  const bool on_side = patch_.rule->on_facets();
  const Point centre = shape.centre.in_plane();
  for (int side = 0; side < shape.outline.sides(); ++side) {
    if (side == patch_.rule->side || !on_side) {
      charts_.push_back({centre, shape.outline.side(side)});
    }
  }
  // Charts that overlap cancel by their signs, but look outside the cell.
  if (!on_side && !shape.outline.is_curved() &&
      std::ranges::any_of(charts_, [&](const Chart& chart) {
        return cross(chart.edge.start - centre, chart.edge.end - centre) <= 0;
      })) {
    const std::vector<Point>& corners = shape.outline.corners;
    charts_.clear();
    for (const auto& [a, b, c] : triangulate(corners)) {
      charts_.push_back({corners[a], {corners[b], corners[c]}});
    }
  }
}

void FineRule::chart_polyhedron(const Polyhedron& polyhedron) {
  if (!patch_.rule->on_facets()) {
    for (const auto& [apex, a, b, c] : tetrahedra_of(polyhedron)) {
      charts_.push_back({apex, {}, {a, b, c}});
    }
    return;
  }
  const FlatFace& face = polyhedron.faces[patch_.rule->side];
  normal_ = face.normal;
  for (const auto& [a, b, c] : triangulate(face.polygon)) {
    charts_.push_back(
        {{}, {}, {face.at(face.polygon[a]), face.at(face.polygon[b]), face.at(face.polygon[c])}});
  }
}

/// `place` is in the piece's own unit box. Only here do charts become positions.
void FineRule::add_point(const Piece& piece, Place place, double weight, Rule& rule) const {
  const auto& [apex, edge, triangle] = charts_[piece.chart];
  for (int axis = 0; axis < axes_; ++axis) {
    place[axis] = piece.low[axis] + place[axis] * (piece.high[axis] - piece.low[axis]);
    weight *= piece.high[axis] - piece.low[axis];
  }
  Position point;
  Position scaled_normal;
  if (is_solid_) {
    const auto& [a, b, c] = triangle;
    point = a + place[1] * (b - a + place[0] * (c - b));
    scaled_normal = place[1] * cross(b - a, c - a);
  } else {
    point = edge.at(place[0]);
    scaled_normal = edge.scaled_normal(place[0]);
  }
  if (patch_.rule->on_facets()) {
    weight *= length(scaled_normal);
    rule.parameters.push_back(place[0]);
    rule.normals.push_back(is_solid_ ? normal_ : unit(scaled_normal));
  } else {
    const double r = place[axes_ - 1];
    const double height = dot(point - apex, scaled_normal);
    weight *= is_solid_ ? r * r * std::abs(height) : r * height;
    point = apex + r * (point - apex);
  }
  rule.points.push_back(point);
  rule.weights.push_back(weight * revolution_.depth(point));
}

void FineRule::examine(Piece piece) {
  Rule& outline = scratch_rule(patch_.rule->side);
  // The corners, and the middle of what may be a curve.
  const int steps = is_solid_ ? 1 : 2;
  const int others = 1 << (axes_ - 1);
  for (int step = 0; step <= steps; ++step) {
    for (int corner = 0; corner < others; ++corner) {
      add_point(piece, {1.0 * step / steps, corner % 2 == 0 ? 0.0 : 1.0, corner < 2 ? 0.0 : 1.0},
                1.0 / ((steps + 1) * others), outline);
    }
  }
  Whereabouts where{.cell = patch_.cell};
  for (int i = 0; i < outline.size(); ++i) {
    include(where.position, discretisation_.geometry().origin(patch_.cell) + outline.points[i]);
    include(where.normal, outline.on_facets() ? outline.normals[i] : Position());
  }
  shrink(where.position);
  piece.measure = std::abs(std::reduce(outline.weights.begin(), outline.weights.end()));
  piece.values = where.enclose(formula_, discretisation_.model(),
                               {axes_ == 3 ? fine_change_in_solid : fine_change});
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
  int axis = 0;
  double longest = 0;
  for (int along = 0; along < axes_; ++along) {
    for (const double end : {0.0, 1.0}) {
      Place place{0.5, 0.5, 0.5};
      place[along] = end;
      add_point(piece, place, 0, middles);
    }
    if (const double span = length(middles.points.back() - middles.points[2 * along]);
        span > longest) {
      longest = span;
      axis = along;
    }
  }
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

void FineRule::add_lattice(const Piece& piece, Place shift, Rule& rule) const {
  for (int i = 0; i < lattice_points; ++i) {
    Place place{};
    for (int axis = 0; axis < axes_; ++axis) {
      place[axis] = (i * lattice_strides[axis] % lattice_points + shift[axis]) / lattice_points;
    }
    add_point(piece, place, 1.0 / lattice_points, rule);
  }
}

void FineRule::add_gauss_points(const Piece& piece, const Rule& line, Rule& rule) const {
  const int count = static_cast<int>(std::lround(std::pow(line.size(), axes_)));
  for (int point = 0; point < count; ++point) {
    Place place{};
    double weight = 1;
    for (int axis = 0, rest = point; axis < axes_; ++axis, rest /= line.size()) {
      place[axis] = line.parameters[rest % line.size()];
      weight *= line.weights[rest % line.size()];
    }
    add_point(piece, place, weight, rule);
  }
}

double FineRule::for_each_piece(const std::function<double(Rule&)>& visit) const {
  const std::array gauss{
      unit_gauss_rule(discretisation_.method(), 0),
      unit_gauss_rule(discretisation_.method(), axes_ == 3 ? 1 : extra_fine_points)};
  // A larger piece was left rough only because little is at stake in it.
  const double small = 4e-3 * std::reduce(patch_.rule->weights.begin(), patch_.rule->weights.end());
  Place shift{};
  double squares = 0;
  const auto add_piece = [&](const Piece& piece) {
    Rule& rule = scratch_rule(patch_.rule->side);
    if (piece.values.rough > 0 && piece.measure < small) {
      // Steps of the plastic number's powers spread the shifts evenly over the square.
      shift = {std::fmod(shift[0] + 0.7548776662466927, 1),
               std::fmod(shift[1] + 0.5698402909980532, 1),
               std::fmod(shift[2] + std::numbers::sqrt2, 1)};
      add_lattice(piece, shift, rule);
    } else {
      add_gauss_points(piece, gauss[piece.values.is_point() ? 0 : 1], rule);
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
