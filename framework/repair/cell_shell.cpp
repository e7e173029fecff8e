#include "framework/repair/cell_shell.hpp"

#include <algorithm>

namespace thermovem {

bool CellShell::pair_edges(const SolidMesh& mesh, int cell) {
  const std::span<const int> faces = mesh.cell_faces[cell];
  turns.assign(faces.size(), 0);
  steps_.clear();
  for (int side = 0; side < std::ssize(faces); ++side) {
    int before = mesh.faces[faces[side]].back();
    for (const int corner : mesh.faces[faces[side]]) {
      steps_.push_back({std::minmax(before, corner), side, before < corner});
      before = corner;
    }
  }
  std::ranges::sort(steps_, {}, &Step::ends);
  loose_.clear();
  for (auto first = steps_.begin(), last = first; first != steps_.end(); first = last) {
    last = std::find_if(first, steps_.end(),
                        [&](const Step& step) { return step.ends != first->ends; });
    if (last - first != 2) {
      loose_.push_back({first->ends.first, first->ends.second, static_cast<int>(last - first)});
    }
  }
  return loose_.empty();
}

bool CellShell::orient() {
  // Two faces that turn the same way run along their common edge in opposite directions.
  turns[0] = 1;
  for (bool has_spread = true; has_spread;) {
    has_spread = false;
    for (std::size_t i = 0; i < steps_.size(); i += 2) {
      const int relation = steps_[i].is_rising != steps_[i + 1].is_rising ? 1 : -1;
      int& one = turns[steps_[i].side];
      int& other = turns[steps_[i + 1].side];
      if (one * other == -relation) {
        return false;
      }
      if ((one == 0) != (other == 0)) {
        (one == 0 ? one : other) = relation * (one + other);
        has_spread = true;
      }
    }
  }
  return std::ranges::count(turns, 0) == 0;
}

} // namespace thermovem
