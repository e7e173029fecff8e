// OpenFOAM's polyMesh: a folder with the files points, faces, owner, neighbour and boundary.
// Patches and face zones name the boundaries, and cell zones the regions.
#include "openfoam_file.hpp"
#include "openfoam_plane.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <numeric>
#include <set>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace thermovem::readers {
namespace {

/// Of the case, of its folder `constant`, or of the mesh itself, or any file in one of these.
std::string mesh_folder(const std::string& path) {
  const std::filesystem::path given = std::filesystem::path(path).parent_path();
  for (const char* below : {"", "polyMesh/", "constant/polyMesh/"}) {
    if (FoamFile::exists((given / below / "faces").string())) {
      return (given / below).string();
    }
  }
  throw InputError(
      path + ": there is no OpenFOAM mesh here, in polyMesh or in constant/polyMesh; name a mesh "
             "file, run blockMesh, or in a case of several regions name constant/REGION");
}

/// Unless they are told to overwrite, snappyHexMesh and its like put their result in the folder of
/// a time, and leave the mesh that they started from in `constant`.
std::vector<std::string> notice_of_later_mesh(const std::string& folder) {
  constexpr std::string_view constant = "constant/polyMesh/";
  if (!folder.ends_with(constant)) {
    return {};
  }
  const std::string root = folder.substr(0, folder.size() - constant.size());
  std::map<double, std::string> times;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(root + ".", unreadable)) {
    const std::string name = entry.path().filename().string();
    if (const auto time = to_number(name);
        time && FoamFile::exists(root + name + "/polyMesh/faces")) {
      times[*time] = root + name;
    }
  }
  if (times.empty()) {
    return {};
  }
  return {"read the mesh in `constant`, but the case has a later one; to take that, name " +
          times.rbegin()->second};
}

class PolyMesh {
public:
  explicit PolyMesh(std::string folder) : folder_(std::move(folder)) {}

  AnyMeshData read() && {
    solid_.notices = notice_of_later_mesh(folder_);
    solid_.vertices = open("points").points();
    solid_.faces = open("faces").faces();
    check_indices("faces", solid_.faces.items, "vertex", solid_.vertices.size());
    read_cells();
    read_patches();
    read_zones();
    if (!wedge_sides_.empty() || !empty_sides_.empty()) {
      if (auto plane = wedge_sides_.empty() ? plane_of_slab(solid_, empty_sides_)
                                            : plane_of_wedge(solid_, wedge_sides_)) {
        for (const std::string& name : wedge_patches_) { // They touch the axis along an edge.
          plane->boundaries.erase(name);
        }
        return CurvedMeshData{*std::move(plane), {}};
      }
      solid_.notices.emplace_back(
          "it has `empty` or `wedge` sides, but is not one layer of cells that lines up with the "
          "axes; it is read as a 3D mesh, in which those sides need conditions like any others");
    }
    return std::move(solid_);
  }

private:
  [[noreturn]] void fail(const char* file, const std::string& message) const {
    throw InputError(fmt::format("{}{}: {}", folder_, file, message));
  }

  [[nodiscard]] FoamFile open(const char* file) const {
    if (!FoamFile::exists(folder_ + file)) {
      fail(file, "there is no such file; an OpenFOAM mesh needs points, faces, owner, neighbour "
                 "and boundary");
    }
    return FoamFile(folder_ + file);
  }

  void check_indices(const char* file, std::span<const int> indices, const char* of,
                     std::size_t count) const {
    for (const int index : indices) {
      if (index < 0 || static_cast<std::size_t>(index) >= count) {
        fail(file, fmt::format("{} index {} is out of range: there are at most {}, counted from 0",
                               of, index, count));
      }
    }
  }

  void read_cells() {
    const std::vector<int> owners = open("owner").labels();
    std::vector<int> neighbours = open("neighbour").labels();
    while (!neighbours.empty() && neighbours.back() < 0) { // Old versions list the boundary too.
      neighbours.pop_back();
    }
    if (std::ssize(owners) != solid_.faces.size() || neighbours.size() > owners.size()) {
      fail("owner", fmt::format("there are {} owners and {} neighbours for {} faces; the files do "
                                "not belong to one mesh",
                                owners.size(), neighbours.size(), solid_.faces.size()));
    }
    check_indices("owner", owners, "cell", owners.size());
    check_indices("neighbour", neighbours, "cell", owners.size());
    inner_faces_ = static_cast<int>(neighbours.size());
    const auto each_side = [&](const auto& action) {
      for (int face = 0; face < solid_.faces.size(); ++face) {
        action(owners[face], face);
        if (face < inner_faces_) {
          action(neighbours[face], face);
        }
      }
    };
    std::vector<int>& start = solid_.cell_faces.start;
    each_side([&](int cell, int /*face*/) {
      start.resize(std::max<std::size_t>(start.size(), cell + 2));
      ++start[cell + 1];
    });
    std::partial_sum(start.begin(), start.end(), start.begin());
    solid_.cell_faces.items.resize(start.back());
    std::vector<int> next = start;
    each_side([&](int cell, int face) { solid_.cell_faces.items[next[cell]++] = face; });
  }

  void read_patches() {
    std::int64_t expected = inner_faces_;
    for (FoamDictionary& patch : open("boundary").dictionaries()) {
      const std::int64_t count = to_integer(patch.words["nFaces"]).value_or(-1);
      if (count < 0 || count > solid_.faces.size() - expected ||
          (count > 0 && to_integer(patch.words["startFace"]) != expected)) {
        fail("boundary",
             fmt::format("patch {} must have startFace {}, and nFaces of at most {}; "
                         "the files do not belong to one mesh",
                         readers::quoted(patch.name), expected, solid_.faces.size() - expected));
      }
      patch.labels.resize(count);
      std::iota(patch.labels.begin(), patch.labels.end(), static_cast<int>(expected));
      expected += count;
      if (count > 0) {
        add_patch(patch, patch.words["type"]);
      }
    }
    if (expected != solid_.faces.size()) {
      fail("boundary", fmt::format("its patches end at face {} of {}; the files do not belong to "
                                   "one mesh",
                                   expected, solid_.faces.size()));
    }
  }

  void add_patch(const FoamDictionary& patch, const std::string& type) {
    name_faces(patch);
    if (type == "empty" || type == "wedge") {
      std::vector<int>& sides = type == "empty" ? empty_sides_ : wedge_sides_;
      sides.insert(sides.end(), patch.labels.begin(), patch.labels.end());
    }
    if (type == "wedge") {
      wedge_patches_.push_back(patch.name);
    } else if (type.starts_with("cyclic")) {
      solid_.notices.push_back(
          fmt::format("the cyclic patch {} is periodic only if mesh.periodic pairs it with another",
                      readers::quoted(patch.name)));
    } else if (type.starts_with("processor")) {
      solid_.notices.push_back(
          fmt::format("the patch {} shows that this is one part of a decomposed mesh; "
                      "reconstructParMesh gives the whole",
                      readers::quoted(patch.name)));
    }
  }

  void name_faces(const FoamDictionary& group) {
    for (const int face : group.labels) {
      solid_.boundaries[group.name].add(solid_.faces[face]);
    }
  }

  [[nodiscard]] std::vector<FoamDictionary> zones(const char* file) const {
    return FoamFile::exists(folder_ + file) ? open(file).dictionaries()
                                            : std::vector<FoamDictionary>{};
  }

  void read_zones() {
    for (FoamDictionary& zone : zones("cellZones")) {
      check_indices("cellZones", zone.labels, "cell", solid_.cell_faces.size());
      if (!zone.labels.empty()) {
        solid_.regions[zone.name] = std::move(zone.labels);
      }
    }
    for (const FoamDictionary& zone : zones("faceZones")) {
      check_indices("faceZones", zone.labels, "face", solid_.faces.size());
      if (!solid_.boundaries.contains(zone.name)) {
        name_faces(zone);
      }
    }
  }

  std::string folder_;
  SolidMeshData solid_;
  int inner_faces_ = 0;
  std::vector<int> empty_sides_, wedge_sides_;
  std::vector<std::string> wedge_patches_;
};

/// A folder and a .foam file come without contents.
bool recognises(std::string_view contents) {
  const std::string_view first = Scanner(contents, "").peek();
  return contents.empty() || ((first.starts_with('/') || first.starts_with("FoamFile")) &&
                              contents.substr(0, 4096).find("FoamFile") != std::string_view::npos);
}

AnyMeshData read(std::string_view /*contents*/, const std::string& path) {
  return PolyMesh(mesh_folder(path)).read();
}

} // namespace

const Format format{"Reads OpenFOAM's polyMesh folders, as text or binary", recognises, read};

} // namespace thermovem::readers
