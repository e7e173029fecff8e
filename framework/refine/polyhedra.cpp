#include "framework/refine/polyhedra.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace thermovem {
namespace {

int corner_after(std::span<const int> corners, std::size_t place) {
  return corners[(place + 1) % corners.size()];
}

/// The place of the first end of the side between two vertices, or the number of corners.
std::size_t place_of_side(std::span<const int> corners, int a, int b) {
  std::size_t place = 0;
  while (place < corners.size() &&
         std::minmax({corners[place], corner_after(corners, place)}) != std::minmax({a, b})) {
    ++place;
  }
  return place;
}

} // namespace

/// Tells on which side of a plane the vertices lie: -1, 1, or 0 for on it.
class Polyhedra::Sides {
public:
  Sides(const Polyhedra& mesh, const CuttingPlane& plane, double snap)
      : mesh_(mesh), plane_(plane), snap_(snap) {}

  [[nodiscard]] double height(int vertex) const { return plane_.height(mesh_.vertex(vertex)); }
  int operator()(int vertex) const {
    return static_cast<int>(height(vertex) > snap_) - static_cast<int>(height(vertex) < -snap_);
  }
  [[nodiscard]] bool reaches(std::span<const int> corners, int side) const {
    return std::ranges::any_of(corners, [&](int corner) { return (*this)(corner) == side; });
  }
  [[nodiscard]] bool crosses(std::span<const int> corners) const {
    return reaches(corners, -1) && reaches(corners, 1);
  }
  /// Whether the face lies on one side, or falls into two pieces.
  [[nodiscard]] bool can_divide(std::span<const int> corners) const {
    int meetings = 0;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const int side = (*this)(corners[i]);
      meetings += static_cast<int>(side == 0 || side * (*this)(corner_after(corners, i)) < 0);
    }
    return crosses(corners) ? meetings == 2 : meetings < std::ssize(corners);
  }

private:
  const Polyhedra& mesh_;
  CuttingPlane plane_;
  double snap_;
};

Polyhedra::Polyhedra(const ShapedSolid& mesh)
    : first_(mesh), vertices_(mesh.vertices), cell_faces_(mesh.cell_count()),
      faces_at_(mesh.vertices.size()), parents_(mesh.cell_count()) {
  std::iota(parents_.begin(), parents_.end(), 0);
  for (int face = 0; face < mesh.faces.size(); ++face) {
    add_face({{mesh.faces[face].begin(), mesh.faces[face].end()}, mesh.face_cells[face], face});
  }
  for (const auto& [face, image] : mesh.images) {
    faces_[face].image = image;
    faces_[face].shift = vertices_[mesh.faces[image].back()] - vertices_[mesh.faces[face].front()];
  }
}

int Polyhedra::add_face(Face face) {
  const int index = static_cast<int>(faces_.size());
  for (const int corner : face.corners) {
    faces_at_[corner].push_back(index);
  }
  for (const int cell : face.cells) {
    if (cell >= 0) {
      cell_faces_[cell].push_back(index);
    }
  }
  faces_.push_back(std::move(face));
  return index;
}

std::vector<int> Polyhedra::vertices_of(int cell) const {
  std::set<int> all;
  for (const int face : cell_faces_[cell]) {
    all.insert(faces_[face].corners.begin(), faces_[face].corners.end());
  }
  return {all.begin(), all.end()};
}

std::vector<std::vector<int>> Polyhedra::faces_of(int cell) const {
  std::vector<std::vector<int>> all;
  for (const int face : cell_faces_[cell]) {
    all.push_back(faces_[face].corners);
    if (faces_[face].cells[0] != cell) {
      std::ranges::reverse(all.back());
    }
  }
  return all;
}

Position Polyhedra::area_of(std::span<const int> corners) const {
  const Position origin = vertices_[corners[0]];
  Position area;
  for (std::size_t i = 2; i < corners.size(); ++i) {
    area = area + 0.5 * cross(vertices_[corners[i - 1]] - origin, vertices_[corners[i]] - origin);
  }
  return area;
}

int Polyhedra::counterpart(int face, int corner) const {
  const Position wanted = vertices_[corner] + faces_[face].shift;
  return *std::ranges::min_element(faces_[faces_[face].image].corners, {},
                                   [&](int other) { return length(vertices_[other] - wanted); });
}

void Polyhedra::split_edge(int from, int to, double share) {
  std::vector<int> around;
  std::vector<std::array<int, 2>> translates;
  for (const int face : faces_at_[from]) {
    if (place_of_side(faces_[face].corners, from, to) < faces_[face].corners.size()) {
      around.push_back(face);
      if (faces_[face].image >= 0) {
        translates.push_back({counterpart(face, from), counterpart(face, to)});
      }
    }
  }
  if (around.empty()) { // A translate that has been split already.
    return;
  }
  for (const int face : around) {
    std::vector<int>& corners = faces_[face].corners;
    corners.insert(corners.begin() + place_of_side(corners, from, to) + 1,
                   static_cast<int>(vertices_.size()));
  }
  vertices_.push_back(vertices_[from] + share * (vertices_[to] - vertices_[from]));
  faces_at_.push_back(around);
  for (const auto [start, end] : translates) {
    split_edge(start, end, share);
  }
}

int Polyhedra::split_one_face(int face, int from, int to) {
  std::vector<int>& corners = faces_[face].corners;
  std::rotate(corners.begin(), std::ranges::find(corners, from), corners.end());
  const auto last = std::ranges::find(corners, to);
  Face other = faces_[face];
  other.corners.assign(last, corners.end());
  other.corners.push_back(from);
  corners.erase(last + 1, corners.end());
  return add_face(std::move(other));
}

void Polyhedra::split_face(int face, int from, int to) {
  const int other = split_one_face(face, from, to);
  if (const int image = faces_[face].image; image >= 0) {
    const int other_image = split_one_face(image, counterpart(face, to), counterpart(face, from));
    faces_[other].image = other_image;
    faces_[other_image].image = other;
  }
}

void Polyhedra::split_crossed_faces(int cell, const Sides& sides) {
  // A cell may hold both a face and its image, so its faces may change at any step.
  for (std::size_t i = 0; i < cell_faces_[cell].size(); ++i) {
    const int face = cell_faces_[cell][i];
    for (std::size_t place = 0; place < faces_[face].corners.size(); ++place) {
      const int from = faces_[face].corners[place];
      const int to = corner_after(faces_[face].corners, place);
      if (sides(from) * sides(to) < 0) {
        split_edge(from, to, sides.height(from) / (sides.height(from) - sides.height(to)));
      }
    }
    std::vector<int> on_plane = faces_[face].corners;
    std::erase_if(on_plane, [&](int corner) { return sides(corner) != 0; });
    if (on_plane.size() == 2 && sides.crosses(faces_[face].corners)) {
      split_face(face, on_plane[0], on_plane[1]);
    }
  }
}

std::vector<int> Polyhedra::section(int cell, const Sides& sides) const {
  // The sides of the lower faces that no other lower face has.
  std::set<std::array<int, 2>> open;
  for (const std::vector<int>& corners : faces_of(cell)) {
    if (sides.crosses(corners)) {
      return {};
    }
    for (std::size_t i = 0; sides.reaches(corners, -1) && i < corners.size(); ++i) {
      if (open.erase({corners[i], corner_after(corners, i)}) == 0) {
        open.insert({corner_after(corners, i), corners[i]});
      }
    }
  }
  std::map<int, int> next;
  for (const auto [from, to] : open) {
    next[from] = to;
  }
  if (next.size() < 3 || next.size() != open.size()) {
    return {};
  }
  std::vector<int> loop{next.begin()->first};
  while (next.at(loop.back()) != loop.front() && loop.size() < next.size()) {
    loop.push_back(next.at(loop.back()));
  }
  return loop.size() == next.size() ? loop : std::vector<int>();
}

int Polyhedra::cut(int cell, const CuttingPlane& plane, double snap) {
  const Sides sides(*this, plane, snap);
  if (!std::ranges::all_of(cell_faces_[cell],
                           [&](int face) { return sides.can_divide(faces_[face].corners); })) {
    return -1;
  }
  split_crossed_faces(cell, sides);
  std::vector<int> loop = section(cell, sides);
  if (loop.empty()) {
    return -1;
  }
  const int upper = static_cast<int>(cell_faces_.size());
  parents_.push_back(parents_[cell]);
  cell_faces_.emplace_back();
  std::vector<int> lower;
  for (const int face : cell_faces_[cell]) {
    const bool is_upper = sides.reaches(faces_[face].corners, 1);
    (is_upper ? cell_faces_[upper] : lower).push_back(face);
    std::ranges::replace(faces_[face].cells, cell, is_upper ? upper : cell);
  }
  cell_faces_[cell] = lower;
  add_face({std::move(loop), {cell, upper}});
  return upper;
}

Refined<ShapedSolid> Polyhedra::result() const {
  ShapedSolid mesh;
  mesh.vertices = vertices_;
  std::vector<int> origins;
  for (int index = 0; index < std::ssize(faces_); ++index) {
    const Face& face = faces_[index];
    std::vector<int> corners = face.corners;
    if (face.image >= 0) {
      mesh.images[index] = face.image;
    }
    if (face.image >= 0 && face.image < index) { // See ShapedSolid::images.
      std::ranges::transform(faces_[face.image].corners, corners.rbegin(),
                             [&](int corner) { return counterpart(face.image, corner); });
    }
    mesh.faces.add(corners);
    mesh.face_cells.push_back(face.cells);
    origins.push_back(face.origin);
  }
  for (const std::vector<int>& faces : cell_faces_) {
    mesh.cell_faces.add(faces);
  }
  mesh.boundaries = inherit(first_.boundaries, origins, first_.faces.size());
  mesh.regions = inherit(first_.regions, parents_, first_.cell_count());
  return {std::move(mesh), parents_};
}

} // namespace thermovem
