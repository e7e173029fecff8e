#include "framework/refine/polygon_split.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace thermovem {
namespace {

/// The outline turns by more than this at a corner. Other vertices hang, or lie along a curve.
constexpr double least_turn = 15 * std::numbers::pi / 180;
/// A fan of more cells than this would have sharp angles at its centre.
constexpr int most_spokes = 8;
/// A side below this share of the mean side is not halved, or slivers would lead to it.
constexpr double short_side = 0.3;
/// A regular split is taken if no child has less than this share of the children's mean area.
constexpr double least_area_share = 0.3;
/// Curved half sides are tested as this many straight pieces.
constexpr int curve_pieces = 8;

/// A cell's outline, with its stations and its corners.
class Ring {
public:
  Ring(const ShapedMesh& mesh, int cell) {
    std::vector<Path> sides;
    for (const int edge : mesh.edges_of(cell)) {
      const Path path = path_of_edge(mesh, mesh.arcs, edge);
      sides.push_back(
          mesh.edges[edge].cells[0] == cell ? path : Path{path.end, path.start, path.bulge, true});
    }
    for (int side = 0; side < std::ssize(sides); ++side) {
      const int pieces = sides[side].is_curved() ? curve_pieces : 1;
      for (int piece = 0; piece < 2 * pieces; ++piece) {
        if (piece % pieces == 0) {
          first_point_.push_back(static_cast<int>(points_.size()));
        }
        points_.push_back(sides[side].at(0.5 * piece / pieces));
      }
      const Point arriving = sides[(side + sides.size() - 1) % sides.size()].tangent(1);
      const Point leaving = sides[side].tangent(0);
      const double turn = std::atan2(cross(arriving, leaving), dot(arriving, leaving));
      if (std::abs(turn) > least_turn) {
        (turn > 0 ? corners : notches).push_back(2 * side);
      }
    }
    for (int station = 0; station < size(); ++station) {
      distances_.push_back(distances_.back() + length(at((station + 1) % size()) - at(station)));
    }
  }

  std::vector<int> corners, notches; ///< Stations at which it turns left, and right.

  [[nodiscard]] int size() const { return static_cast<int>(first_point_.size()); }
  [[nodiscard]] Point at(int station) const { return points_[first_point_[station]]; }
  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  [[nodiscard]] double perimeter() const { return distances_.back(); }
  /// Along the outline, anticlockwise.
  [[nodiscard]] double distance(int from, int to) const {
    return distances_[to] - distances_[from] + (to < from ? perimeter() : 0);
  }
  /// The station that is nearest to this distance after another, and not that one. A vertex is
  /// preferred, since it adds no short edge.
  [[nodiscard]] int station_after(int from, double wanted) const {
    const auto miss = [&](int station) {
      return std::abs(distance(from, station) - wanted) + (station % 2 == 0 ? 0 : 0.2 * wanted);
    };
    int best = (from + 1) % size();
    for (int station = 0; station < size(); ++station) {
      best = station != from && miss(station) < miss(best) ? station : best;
    }
    return best;
  }
  [[nodiscard]] std::vector<Point> points_of(PolygonSplit::Stretch stretch) const {
    std::vector<Point> along{at(stretch.from)};
    for (int i = first_point_[stretch.from]; i != first_point_[stretch.to];) {
      i = (i + 1) % static_cast<int>(points_.size());
      along.push_back(points_[i]);
    }
    return along;
  }

private:
  std::vector<Point> points_;
  std::vector<int> first_point_;
  std::vector<double> distances_{0};
};

/// The points of a spoke, from its station to the centre.
std::vector<Point> spoke_points(const Ring& ring, const PolygonSplit& split, int station) {
  Path path{ring.at(station), *split.centre};
  if (const auto bend = split.bends.find(station); bend != split.bends.end()) {
    path.bulge = bend->second;
  }
  const int pieces = path.is_curved() ? curve_pieces : 1;
  std::vector<Point> points;
  for (int piece = 0; piece <= pieces; ++piece) {
    points.push_back(path.at(static_cast<double>(piece) / pieces));
  }
  return points;
}

std::vector<Point> outline_of_child(const Ring& ring, const PolygonSplit& split, int child) {
  const std::vector<PolygonSplit::Stretch>& stretches = split.children[child];
  std::vector<Point> outline;
  for (const PolygonSplit::Stretch stretch : stretches) {
    const std::vector<Point> along = ring.points_of(stretch);
    outline.insert(outline.end(), along.begin(), along.end());
  }
  if (split.centre) {
    const std::vector<Point> inwards = spoke_points(ring, split, stretches.back().to);
    const std::vector<Point> outwards = spoke_points(ring, split, stretches.front().from);
    outline.insert(outline.end(), inwards.begin() + 1, inwards.end());
    outline.insert(outline.end(), outwards.rbegin() + 1, outwards.rend() - 1);
  }
  return outline;
}

/// The sine of the least angle under which a segment passes a point of the outline; 0 if it crosses
/// the outline.
double clearance_of(const Ring& ring, Point a, Point b) {
  double least = 1;
  Point previous = ring.points().back();
  for (const Point point : ring.points()) {
    if (segments_cross(a, b, previous, point)) {
      return 0;
    }
    if (const double away = std::min(length(point - a), length(point - b)); away > 0) {
      least = std::min(least, distance_to_segment(a, b, point) / away);
    }
    previous = point;
  }
  return least;
}

/// The smallest child's area over the mean; 0 if a new edge leaves the cell.
double evenness(const Ring& ring, const PolygonSplit& split) {
  constexpr double grazing = 1e-7;
  const double mean = signed_area(ring.points()) / static_cast<double>(split.children.size());
  double least = 1;
  for (int child = 0; child < std::ssize(split.children); ++child) {
    const int from = split.children[child].front().from;
    const std::vector<Point> edge =
        split.centre ? spoke_points(ring, split, from)
                     : std::vector{ring.at(from), ring.at(split.children[child].back().to)};
    for (std::size_t i = 1; i < edge.size(); ++i) {
      if (clearance_of(ring, edge[i - 1], edge[i]) < grazing) {
        return 0;
      }
    }
    least = std::min(least, signed_area(outline_of_child(ring, split, child)) / mean);
  }
  return least;
}

PolygonSplit fan(std::span<const int> spokes, Point centre) {
  PolygonSplit split{{}, centre};
  for (std::size_t i = 0; i < spokes.size(); ++i) {
    split.children.push_back({{spokes[i], spokes[(i + 1) % spokes.size()]}});
  }
  return split;
}

/// The middles of the sides between corners.
std::vector<int> middles_of_sides(const Ring& ring) {
  const int count = static_cast<int>(ring.corners.size());
  std::vector<int> middles;
  for (int i = 0; count >= 3 && count <= most_spokes && i < count; ++i) {
    const double side = ring.distance(ring.corners[i], ring.corners[(i + 1) % count]);
    if (count <= 4 || side > short_side * ring.perimeter() / count) {
      middles.push_back(ring.station_after(ring.corners[i], side / 2));
    }
  }
  return middles;
}

/// Four stations at even distances, for a round cell.
std::vector<int> quarters(const Ring& ring) {
  std::vector<int> stations{0};
  for (int quarter = 1; quarter < 4; ++quarter) {
    stations.push_back(ring.station_after(0, quarter * ring.perimeter() / 4));
  }
  stations.erase(std::unique(stations.begin(), stations.end()), stations.end());
  return stations;
}

/// How far the middle of a stretch lies from the middle of its chord.
Point sag_of(const Ring& ring, PolygonSplit::Stretch stretch) {
  const std::vector<Point> along = ring.points_of(stretch);
  const Point chord = along.back() - along.front();
  const Point middle = 0.5 * (along[along.size() / 2] + along[(along.size() - 1) / 2]);
  return (cross(chord, middle - along.front()) / dot(chord, chord)) * Point{-chord.y, chord.x};
}

/// The centre is that of the Coons patch. In a thin cell that bends, straight spokes would cut
/// through the outline, so they then follow the sides beside them.
PolygonSplit split_quadrilateral(const Ring& ring, std::span<const int> middles) {
  const Point origin = ring.at(0);
  Point centre;
  for (int i = 0; i < 4; ++i) {
    centre =
        centre + 0.5 * (ring.at(middles[i]) - origin) - 0.25 * (ring.at(ring.corners[i]) - origin);
  }
  const PolygonSplit straight = fan(middles, origin + centre);
  PolygonSplit bent = straight;
  for (int i = 0; i < 4; ++i) {
    const Point sags = sag_of(ring, {ring.corners[(i + 1) % 4], middles[(i + 1) % 4]}) +
                       sag_of(ring, {middles[(i + 3) % 4], ring.corners[i]});
    if (length(sags) > 0.01 * thickness(ring.points())) {
      bent.bends[middles[i]] = {2 * sags};
    }
  }
  constexpr double worth_a_curve = 0.25;
  return evenness(ring, bent) > evenness(ring, straight) + worth_a_curve ? bent : straight;
}

/// At most `most` of the numbers, evenly spread.
std::vector<int> thinned(const std::vector<int>& numbers, std::size_t most) {
  std::vector<int> kept;
  for (std::size_t i = 0; i < numbers.size(); i += 1 + (numbers.size() - 1) / most) {
    kept.push_back(numbers[i]);
  }
  return kept;
}

/// In two, by the chord that leaves the roundest children. It starts at a notch, if one can.
PolygonSplit split_by_chord(const Ring& ring) {
  constexpr std::size_t most_starts = 16;
  constexpr std::size_t most_ends = 48;
  constexpr double ample_clearance = 0.3;
  std::vector<int> stations(ring.size());
  std::generate(stations.begin(), stations.end(), [next = 0]() mutable { return next++; });
  PolygonSplit best;
  double best_score = 0;
  for (const std::vector<int>& starts : {ring.notches, stations}) {
    for (const int start : best_score > 0 ? std::vector<int>() : thinned(starts, most_starts)) {
      for (const int end : thinned(stations, most_ends)) {
        const PolygonSplit split{{{{start, end}}, {{end, start}}}};
        if (const int apart = std::abs(end - start); std::min(apart, ring.size() - apart) <= 2) {
          continue;
        }
        double score = 1;
        for (const int child : {0, 1}) {
          const std::vector<Point> outline = outline_of_child(ring, split, child);
          score = std::min(score, signed_area(outline) / std::pow(perimeter(outline), 2));
        }
        score *= std::min(ample_clearance, clearance_of(ring, ring.at(start), ring.at(end)));
        if (score > best_score) {
          best_score = score;
          best = split;
        }
      }
    }
  }
  return best;
}

} // namespace

PolygonSplit split_polygon(const ShapedMesh& mesh, int cell) {
  const Ring ring(mesh, cell);
  if (!ring.notches.empty()) {
    return split_by_chord(ring);
  }
  const auto serves = [&](const PolygonSplit& split) {
    return split.children.size() >= 3 && evenness(ring, split) > least_area_share;
  };
  const std::vector<int> middles = middles_of_sides(ring);
  PolygonSplit split;
  if (ring.corners.size() == 3) {
    split = fan(middles, {});
    split.centre.reset();
    split.children.push_back(
        {{middles[0], middles[0]}, {middles[1], middles[1]}, {middles[2], middles[2]}});
  } else if (ring.corners.size() == 4) {
    split = split_quadrilateral(ring, middles);
  }
  for (const std::vector<int>& spokes : {middles, quarters(ring)}) {
    if (serves(split)) {
      return split;
    }
    split = fan(spokes, centroid(ring.points()));
  }
  return serves(split) ? split : split_by_chord(ring);
}

} // namespace thermovem
