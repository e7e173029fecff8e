#include "geo/drawing.hpp"

#include "geo/groups.hpp"

#include <thermovem/error.hpp>

#include <fmt/format.h>
#include <gmsh.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace thermovem::outline {
namespace {

/// Faces are flat, so a round wall needs this many for its cross-section to be right to 3%.
constexpr double faces_per_turn = 16;
/// Without mesh.size, cells measure this share of the part's diagonal, as they do in Gmsh.
constexpr double default_size = 0.1;
/// Small fillets would ask for a great many cells, so curvature shrinks them by this at most.
constexpr double smallest_size = 0.1;

std::array<double, 3> model_extent() {
  std::array<double, 6> box{};
  gmsh::model::getBoundingBox(-1, -1, box[0], box[1], box[2], box[3], box[4], box[5]);
  return {box[3] - box[0], box[4] - box[1], box[5] - box[2]};
}

} // namespace

std::vector<std::string> open_drawing(const std::string& path, const std::string& format,
                                      std::optional<double> size) {
  namespace occ = gmsh::model::occ;
  if (format == "step") { // A script may have changed it. Gmsh refuses it for the other formats.
    gmsh::option::setString("Geometry.OCCTargetUnit", "MM");
  }
  gmsh::vectorpair shapes;
  occ::importShapes(std::filesystem::absolute(path).string(), shapes, true, format);
  occ::synchronize();
  if (entities_of(2).empty()) {
    throw InputError(path + ": Gmsh finds no solid and no surface in it; the file is truncated or "
                            "damaged, or holds only curves");
  }
  const auto [dx, dy, dz] = model_extent();
  const double diagonal = std::hypot(dx, dy, dz);
  // OpenCASCADE pads a box by its tolerance.
  const bool is_plane = entities_of(3).empty() && dz < 1e-4 * diagonal;
  if (entities_of(3).empty() && !is_plane) { // IGES usually holds a solid's faces alone.
    occ::healShapes(shapes, {}, 1e-6 * diagonal, false, false, false, true, true);
    occ::synchronize();
    if (entities_of(3).empty()) {
      throw InputError(path + ": its surfaces enclose no volume, and do not lie in a plane of "
                              "constant z; export the part as a solid");
    }
  }
  std::vector<std::string> notices;
  if (entities_of(is_plane ? 2 : 3).size() > 1) {
    occ::removeAllDuplicates();
    occ::synchronize();
    notices.emplace_back("joined its parts where they touch or overlap");
  }
  if (format != "brep") { // That has no units.
    notices.push_back(fmt::format("lengths are in millimetres, and the part measures {:.4g} x "
                                  "{:.4g} x {:.4g}; mesh.scale = 0.001 gives metres",
                                  dx, dy, is_plane ? 0 : dz));
  }
  const double largest = size.value_or(default_size * diagonal);
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", faces_per_turn);
  gmsh::option::setNumber("Mesh.MeshSizeMax", largest);
  gmsh::option::setNumber("Mesh.MeshSizeMin", smallest_size * largest);
  return notices;
}

} // namespace thermovem::outline
