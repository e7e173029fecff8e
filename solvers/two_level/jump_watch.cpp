#include "solvers/two_level/jump_watch.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <utility>

namespace thermovem {
namespace {

/// Neighbours of different shapes and sizes seldom differ in stiffness by this ratio.
constexpr double jump_ratio = 100;

} // namespace

JumpWatch::JumpWatch(const AnyMesh& mesh, const Numbering& numbering)
    : mesh_(mesh), numbering_(numbering), subspace_of_(numbering.shared_count()),
      stiffnesses_(mesh.cell_count(), static_cast<int>(numbering.subspaces().size())) {
  for (int s = 0; s < stiffnesses_.columns; ++s) {
    for (int unknown = 0; unknown < numbering.subspaces()[s].shared_count; ++unknown) {
      subspace_of_[numbering.number(s, unknown)] = s;
    }
  }
}

void JumpWatch::add(int cell, View matrix) {
  std::fill_n(stiffnesses_[cell], stiffnesses_.columns, 0);
  const std::span<const int> unknowns = numbering_.shared_of(cell);
  for (int i = 0; i < std::ssize(unknowns); ++i) {
    if (const int s = subspace_of_[unknowns[i]]; !numbering_.subspaces()[s].is_multiplier) {
      stiffnesses_[cell][s] = std::max(stiffnesses_[cell][s], std::abs(matrix[i][i]));
    }
  }
}

std::vector<int> JumpWatch::cells() const {
  std::vector<std::size_t> regions(mesh_.cell_count()); // A hash of those that each cell is in.
  for (const auto& [name, members] : mesh_.regions()) {
    const std::size_t hash = std::hash<std::string>()(name);
    for (const int cell : members) {
      regions[cell] ^= hash;
    }
  }
  // For each unknown: the stiffness of its softest cell, and that cell.
  std::vector<std::pair<double, int>> softest(subspace_of_.size(), {INFINITY, 0});
  for (int cell = 0; cell < mesh_.cell_count(); ++cell) {
    for (const int unknown : numbering_.shared_of(cell)) {
      softest[unknown] =
          std::min(softest[unknown], {stiffnesses_[cell][subspace_of_[unknown]], cell});
    }
  }
  std::vector<int> found;
  for (int cell = 0; cell < mesh_.cell_count(); ++cell) {
    // Of the two sides of a jump, the stiff one has the cells that it may pass through.
    if (std::ranges::any_of(numbering_.shared_of(cell), [&](int unknown) {
          const auto [stiffness, other] = softest[unknown];
          return stiffnesses_[cell][subspace_of_[unknown]] > jump_ratio * stiffness &&
                 regions[cell] == regions[other];
        })) {
      found.push_back(cell);
    }
  }
  return found;
}

} // namespace thermovem
