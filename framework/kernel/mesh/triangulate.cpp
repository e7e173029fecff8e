// Ear clipping that always takes the safest ear, so collinear corners need no tolerance.
#include <thermovem/mesh.hpp>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

struct Corner {
  int previous, next;
  double score;
};

/// The least of the ear's area and of how far each other corner stays outside it, over the ear's
/// size squared. It is positive if the ear can be cut off, and small if that makes or leaves a
/// sliver. Removing other corners can only raise it.
double ear_score(std::span<const Point> polygon, std::span<const Corner> ring, int tip) {
  const Point a = polygon[ring[tip].previous];
  const Point b = polygon[tip];
  const Point c = polygon[ring[tip].next];
  double least = cross(b - a, c - b);
  for (int other = ring[ring[tip].next].next; other != ring[tip].previous && least > 0;
       other = ring[other].next) {
    const Point p = polygon[other];
    least =
        std::min(least, std::max({cross(p - a, b - a), cross(p - b, c - b), cross(p - c, a - c)}));
  }
  return least / (dot(b - a, b - a) + dot(c - b, c - b) + dot(a - c, a - c));
}

/// Near ties go to the first, so that cells of one shape are cut alike despite round-off.
int best_ear(std::span<const Corner> ring, int start) {
  int best = start;
  for (int tip = ring[start].next; tip != start; tip = ring[tip].next) {
    if (ring[tip].score > ring[best].score + 1e-6 * std::abs(ring[best].score)) {
      best = tip;
    }
  }
  return best;
}

} // namespace

std::vector<std::array<int, 3>> triangulate(std::span<const Point> polygon) {
  const int count = static_cast<int>(polygon.size());
  if (count <= 3) {
    return {{0, 1, 2}};
  }
  std::vector<Corner> ring(count);
  for (int i = 0; i < count; ++i) {
    ring[i] = {(i + count - 1) % count, (i + 1) % count, 0};
  }
  std::vector<std::array<int, 3>> triangles;
  triangles.reserve(count - 2);
  int start = 0;
  for (int left = count; left > 3; --left) {
    int tip = best_ear(ring, start);
    if (ring[tip].score < 1e-6) { // The scores of far corners may be out of date.
      for (int i = 0, corner = start; i < left; ++i, corner = ring[corner].next) {
        ring[corner].score = ear_score(polygon, ring, corner);
      }
      tip = best_ear(ring, start);
    }
    const int previous = ring[tip].previous;
    start = ring[tip].next;
    triangles.push_back({previous, tip, start});
    ring[previous].next = start;
    ring[start].previous = previous;
    ring[previous].score = ear_score(polygon, ring, previous);
    ring[start].score = ear_score(polygon, ring, start);
  }
  triangles.push_back({ring[start].previous, start, ring[start].next});
  return triangles;
}

} // namespace thermovem
