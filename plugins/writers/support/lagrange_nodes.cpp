#include "support/lagrange_nodes.hpp"

#include <span>

namespace thermovem::writers {
namespace {

/// The nodes of a triangle or a tetrahedron on these corners: its corners, the insides of its edges
/// and of its faces, and then, as a smaller one of its kind, its own inside. Each has the weights
/// `base`, and `degree` more.
void add_simplex(std::span<const int> corners, int degree, NodeWeights base,
                 std::vector<NodeWeights>& nodes) {
  constexpr std::array<std::array<int, 2>, 6> edges{
      {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};
  constexpr std::array<std::array<int, 3>, 4> faces{{{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}}};
  const auto inside = [&](std::span<const int> of) {
    NodeWeights raised = base;
    for (const int corner : of) {
      ++raised[corner];
    }
    add_simplex(of, degree - static_cast<int>(of.size()), raised, nodes);
  };
  if (degree <= 0) {
    nodes.insert(nodes.end(), degree == 0 ? 1 : 0, base);
    return;
  }
  for (const int corner : corners) {
    nodes.emplace_back(base)[corner] += degree;
  }
  for (const auto& [from, to] : std::span(edges).first(corners.size() == 3 ? 3 : 6)) {
    for (int i = 1; i < degree; ++i) {
      nodes.emplace_back(base)[corners[from]] += degree - i;
      nodes.back()[corners[to]] += i;
    }
  }
  for (const std::array<int, 3>& face : std::span(faces).first(corners.size() == 3 ? 0 : 4)) {
    inside(face);
  }
  inside(corners);
}

} // namespace

std::vector<NodeWeights> tetrahedron_nodes(int degree) {
  std::vector<NodeWeights> nodes;
  add_simplex(std::array{0, 1, 2, 3}, degree, {}, nodes);
  for (NodeWeights& node : nodes) {
    for (int& weight : node) {
      weight *= degree * degree;
    }
  }
  return nodes;
}

std::vector<NodeWeights> hexahedron_nodes(int degree) {
  // Along x, y and z, a part of the cell lies at 0 or at 1, or has the steps between them.
  constexpr std::array<const char*, 27> parts{
      "000", "100", "110", "010", "001", "101", "111", "011", // Corners.
      "-00", "1-0", "-10", "0-0", "-01", "1-1", "-11", "0-1", "00-", "10-", "01-", "11-", // Edges.
      "0--", "1--", "-0-", "-1-", "--0", "--1", "---"};
  std::vector<NodeWeights> nodes;
  for (const char* part : parts) {
    const auto first = [&](int axis) {
      return part[axis] == '-' ? 1 : (part[axis] - '0') * degree;
    };
    const auto last = [&](int axis) { return part[axis] == '-' ? degree - 1 : first(axis); };
    for (int k = first(2); k <= last(2); ++k) {
      for (int j = first(1); j <= last(1); ++j) {
        for (int i = first(0); i <= last(0); ++i) {
          NodeWeights& node = nodes.emplace_back();
          for (int corner = 0; corner < 8; ++corner) {
            const auto share = [&](int axis, int steps) {
              return parts[corner][axis] == '1' ? steps : degree - steps;
            };
            node[corner] = share(0, i) * share(1, j) * share(2, k);
          }
        }
      }
    }
  }
  return nodes;
}

} // namespace thermovem::writers
