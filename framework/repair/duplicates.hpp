// Finds the vertices, faces and cells that a source gives more than once.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

#include <algorithm>
#include <cstdint>

namespace thermovem {

/// Grid lines and planes are unlikely to be normal to this direction, so few vertices tie along it.
inline constexpr Position skew_direction{0.7424038765061041, 0.5198367907256845,
                                         0.4226182617406994};

/// For each vertex, the one that stands for it: another within the `distances` of both, or itself.
/// It is -1 where the distance is negative. `Vertex` is Point or Position.
template <class Vertex>
std::vector<int> representatives(std::span<const Vertex> vertices,
                                 std::span<const double> distances) {
  std::vector<std::pair<double, int>> order;
  order.reserve(vertices.size());
  for (int i = 0; i < std::ssize(vertices); ++i) {
    if (distances[i] >= 0) {
      order.emplace_back(dot(Position(vertices[i]), skew_direction), i);
    }
  }
  std::sort(order.begin(), order.end());
  std::vector<int> kept(vertices.size(), -1);
  for (auto at = order.begin(); at != order.end(); ++at) {
    const int vertex = at->second;
    if (kept[vertex] >= 0) {
      continue;
    }
    kept[vertex] = vertex;
    for (auto ahead = at + 1; ahead != order.end() && ahead->first - at->first <= distances[vertex];
         ++ahead) {
      const int other = ahead->second;
      if (kept[other] < 0 && length(vertices[other] - vertices[vertex]) <=
                                 std::min(distances[vertex], distances[other])) {
        kept[other] = vertex;
      }
    }
  }
  return kept;
}

/// Drops the vertices that are not among `corners`. Returns the new index of each, or -1.
template <class Vertex>
std::vector<int> keep_used(std::vector<Vertex>& vertices, std::span<const int> corners) {
  std::vector<int> numbers(vertices.size(), -1);
  for (const int vertex : corners) {
    numbers[vertex] = 0;
  }
  int count = 0;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (numbers[i] == 0) {
      vertices[count] = vertices[i];
      numbers[i] = count++;
    }
  }
  vertices.resize(count);
  return numbers;
}

/// The same in whatever order the indices come.
inline std::uint64_t hash_of_corners(std::span<const int> corners) {
  std::uint64_t sum = 0;
  for (const int corner : corners) {
    std::uint64_t mixed = (static_cast<std::uint64_t>(corner) + 1) * 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ (mixed >> 29U)) * 0xBF58476D1CE4E5B9U;
    sum += mixed ^ (mixed >> 32U);
  }
  return sum;
}

/// +1 if the lists go round one polygon the same way, -1 if opposite ways, and otherwise 0.
inline int compare_cycles(std::span<const int> a, std::span<const int> b) {
  const std::size_t count = b.size();
  const std::size_t start = std::ranges::find(b, a[0]) - b.begin();
  bool forwards = a.size() == count && start < count;
  bool backwards = forwards;
  for (std::size_t i = 1; i < count && (forwards || backwards); ++i) {
    forwards = forwards && a[i] == b[(start + i) % count];
    backwards = backwards && a[i] == b[(start + count - i) % count];
  }
  return forwards ? 1 : (backwards ? -1 : 0);
}

/// For each list, the first one that is the same. Lists that are the same have the same indices.
template <class IsSame> std::vector<int> first_copies(const IndexLists& lists, IsSame is_same) {
  std::vector<std::pair<std::uint64_t, int>> order(lists.size());
  for (int list = 0; list < lists.size(); ++list) {
    order[list] = {hash_of_corners(lists[list]), list};
  }
  std::sort(order.begin(), order.end());
  std::vector<int> first(lists.size());
  for (std::size_t i = 0, run = 0; i < order.size(); ++i) {
    run = order[i].first == order[run].first ? run : i;
    std::size_t same = run;
    while (same < i && !is_same(lists[order[same].second], lists[order[i].second])) {
      ++same;
    }
    first[order[i].second] = order[same].second;
  }
  return first;
}

} // namespace thermovem
