// Makes sides of a mesh of polyhedra each other's images.
#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/repair/duplicates.hpp"
#include "framework/repair/overlay.hpp"
#include "framework/repair/periodic.hpp"
#include "framework/repair/solid_draft.hpp"

#include <fmt/format.h>

#include <numeric>

namespace thermovem {
namespace {

/// Two sides that are meant to be translates.
class SidePair {
public:
  SidePair(const std::array<Value, 2>& names, ShapedSolid& mesh) : names_(names), mesh_(mesh) {
    if (faces(0) == faces(1)) {
      names[1].fail("a side cannot be its own image; name the side that faces it");
    }
    const SolidBox from = box(0);
    const SolidBox to = box(1);
    shift_ = to.low - from.low;
    if (length(to.high - from.high - shift_) > seam_tolerance * length(from.high - from.low)) {
      refuse(fmt::format("one measures {} along the axes, and the other {}",
                         to_text(from.high - from.low, 3), to_text(to.high - to.low, 3)));
    }
  }

  /// For each face of the first side: its image, and the place in that of its first corner's image.
  /// A face that has none is left out.
  [[nodiscard]] std::map<int, std::pair<int, int>> matches() const {
    std::vector<SolidBox> middles;
    for (const int face : faces(1)) {
      middles.push_back(SolidBox::around(std::array{mean_of(polygon_of(mesh_, face))}));
    }
    const SolidBoxTree tree(middles);
    std::map<int, std::pair<int, int>> found;
    for (const int face : faces(0)) {
      const int image = faces(1)[tree.nearest(mean_of(polygon_of(mesh_, face)) + shift_)];
      if (const int corner = image_of_first_corner(face, image); corner >= 0) {
        found[face] = {image, corner};
      }
    }
    return found;
  }

  /// Cuts the faces that have no image into pieces that do, and moves the second side's vertices
  /// exactly onto the images of the first's, so that a uniform flow has the same flux through both.
  void conform() {
    std::array<std::vector<int>, 2> unmatched{faces(0), faces(1)};
    std::set<int> matched;
    for (const auto& [face, image] : matches()) {
      matched.insert({face, image.first});
    }
    for (std::vector<int>& side : unmatched) {
      std::erase_if(side, [&](int face) { return matched.contains(face); });
    }
    if (cut_into_common_pieces(mesh_, unmatched[0], unmatched[1], shift_) > 0) {
      insert_hanging_nodes(mesh_);
    }
    for (const auto& [face, image] : matches()) {
      const std::span<const int> corners = mesh_.faces[image.first];
      for (std::size_t i = 0; i < corners.size(); ++i) {
        mesh_.vertices[corners[(image.second + corners.size() - i) % corners.size()]] =
            mesh_.vertices[mesh_.faces[face][i]] + shift_;
      }
    }
  }

  void join() {
    const std::map<int, std::pair<int, int>> found = matches();
    for (const int face : faces(0)) {
      const std::string place = to_text(mean_of(polygon_of(mesh_, face)), 3);
      if (!found.contains(face) || faces(0).size() != faces(1).size()) {
        refuse(
            fmt::format("the shift by {} does not take the faces near {} onto those of the other",
                        to_text(shift_, 3), place));
      }
      const auto [image, corner] = found.at(face);
      if (!mesh_.images.emplace(face, image).second || !mesh_.images.emplace(image, face).second) {
        names_[1].fail("the face at " + place +
                       " would have two images; name each periodic side once");
      }
      const auto corners =
          std::span(mesh_.faces.items).subspan(mesh_.faces.start[image], mesh_.faces[image].size());
      std::rotate(corners.begin(), corners.begin() + corner + 1, corners.end());
    }
  }

private:
  [[nodiscard]] const std::vector<int>& faces(int side) const {
    return mesh_.boundaries.at(names_[side].text);
  }

  [[nodiscard]] SolidBox box(int side) const {
    std::vector<Position> corners;
    for (const int face : faces(side)) {
      if (mesh_.face_cells[face][1] >= 0) {
        names_[side].fail("'" + names_[side].text +
                          "' runs through the inside of the mesh; a periodic side must lie on its "
                          "surface");
      }
      for (const int corner : mesh_.faces[face]) {
        corners.push_back(mesh_.vertices[corner]);
      }
    }
    return SolidBox::around(corners);
  }

  /// -1 unless `image` is the face's translate, run through the other way.
  [[nodiscard]] int image_of_first_corner(int face, int image) const {
    const std::vector<Position> from = polygon_of(mesh_, face);
    const std::vector<Position> to = polygon_of(mesh_, image);
    const auto miss = [&](Position at) { return length(at - shift_ - from[0]); };
    const std::size_t start = std::ranges::min_element(to, {}, miss) - to.begin();
    const double tolerance = seam_tolerance * thickness_of(mesh_, mesh_.face_cells[face][0]);
    bool is_same = from.size() == to.size();
    for (std::size_t i = 0; is_same && i < from.size(); ++i) {
      is_same = length(to[(start + to.size() - i) % to.size()] - shift_ - from[i]) <= tolerance;
    }
    return is_same ? static_cast<int>(start) : -1;
  }

  [[noreturn]] void refuse(const std::string& reason) const {
    names_[1].fail(fmt::format("'{}' and '{}' are not translates of each other: {}; periodic sides "
                               "must have the same shape and face each other",
                               names_[0].text, names_[1].text, reason));
  }

  const std::array<Value, 2>& names_;
  ShapedSolid& mesh_;
  Position shift_;
};

} // namespace

void join_periodic_sides(std::span<const std::array<Value, 2>> pairs, ShapedSolid& mesh) {
  // Moving a vertex may warp the faces at it. Once those are split, the sides are compared again.
  for (int round = 0, count = -1; round < 3 && count != mesh.faces.size(); ++round) {
    for (const std::array<Value, 2>& names : pairs) {
      SidePair(names, mesh).conform();
    }
    count = mesh.faces.size();
    SolidDraft draft{
        {"the periodic mesh", [](const std::string&) {}, std::vector<int>(mesh.cell_count())},
        std::move(static_cast<SolidMesh&>(mesh))};
    std::iota(draft.numbers.begin(), draft.numbers.end(), 1);
    check_cells_are_closed(draft);
    split_warped_faces(draft);
    remove_unused_vertices(draft.mesh);
    static_cast<SolidMesh&>(mesh) = std::move(draft.mesh);
  }
  for (const std::array<Value, 2>& names : pairs) {
    SidePair(names, mesh).join();
  }
}

} // namespace thermovem
