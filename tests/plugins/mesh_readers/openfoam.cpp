// The samples are blockMesh's; make_solid_samples.py says what they hold.
#include "tests/plugins/mesh_readers/solids.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <string>
#include <tuple>
#include <vector>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// A copy of a sample whose files may be changed.
class FoamCopy {
public:
  explicit FoamCopy(const std::string& sample) {
    std::filesystem::copy(solid_sample(sample + "/constant/polyMesh"), scratch_.path());
  }

  [[nodiscard]] std::string text(const std::string& file) const {
    return read_bytes(scratch_.path(file));
  }
  void write(const std::string& file, const std::string& text) { scratch_.write(file, text); }
  void replace(const std::string& file, const std::string& from, const std::string& to) {
    std::string all = text(file);
    write(file, all.replace(all.rfind(from), from.size(), to));
  }
  /// Turns the axes, so that x becomes y, y becomes z and z becomes x. Only for text.
  void turn() {
    std::string points = "FoamFile { format ascii; } (";
    Scratch whole;
    std::filesystem::copy(scratch_.path(), whole.path());
    whole.write("boundary", "FoamFile {} (all { nFaces 16; startFace 4; })");
    for (const Position at : read_solid("openfoam", whole.path() + "/").vertices) {
      points += "(" + std::to_string(at.z) + " " + std::to_string(at.x) + " " +
                std::to_string(at.y) + ")";
    }
    write("points", points + ")");
  }
  [[nodiscard]] AnyMeshData read() const { return read_with("openfoam", scratch_.path() + "/"); }

private:
  Scratch scratch_;
};

/// The smallest and the largest x and y, of a boundary or with "" of the whole mesh.
std::vector<double> extent_of(const MeshData& mesh, const std::string& boundary) {
  std::vector<Point> points = boundary.empty() ? mesh.vertices : std::vector<Point>{};
  if (!boundary.empty()) {
    for (const auto& [from, to] : mesh.boundaries.at(boundary)) {
      points.insert(points.end(), {mesh.vertices[from], mesh.vertices[to]});
    }
  }
  const auto [left, right] = std::ranges::minmax(points, {}, &Point::x);
  const auto [low, high] = std::ranges::minmax(points, {}, &Point::y);
  return {left.x, low.y, right.x, high.y};
}

void check_extent(const MeshData& mesh, const std::string& boundary,
                  const std::vector<double>& expected) {
  for (int i = 0; i < 4; ++i) {
    BOOST_TEST(extent_of(mesh, boundary)[i] == expected[i], boundary << i);
  }
}

} // namespace

BOOST_AUTO_TEST_SUITE(openfoam, *boost::unit_test::tolerance(1e-12))

BOOST_AUTO_TEST_CASE(every_encoding_and_every_way_to_name_it_give_the_box) {
  for (const char* name : {"foam_text/", "foam_binary/constant/", "foam_packed/constant/polyMesh/",
                           "foam_text/constant/polyMesh/owner"}) {
    BOOST_TEST_CONTEXT(name) {
      const SolidMeshData mesh = read_solid("openfoam", solid_sample(name));
      BOOST_TEST(mesh.cell_faces.size() == 8);
      BOOST_TEST(surface_area(mesh) == 22.0);
      BOOST_TEST(region_volume(mesh, "fluid") == 3.0);
      BOOST_TEST(region_volume(mesh, "solid") == 3.0);
      BOOST_TEST(boundary_area(mesh, "inlet") == 3.0);
      BOOST_TEST(boundary_area(mesh, "walls") == 15.0);
      BOOST_TEST(mean_corner(mesh, mesh.boundaries.at("interface").items).x == 1.0);
      BOOST_TEST(mesh.notices.empty());
    }
  }
}

BOOST_AUTO_TEST_CASE(a_mesh_of_a_later_time_is_pointed_out) {
  const Scratch scratch;
  for (const char* time : {"constant", "2", "10"}) {
    std::filesystem::copy(solid_sample("foam_text/constant"), scratch.path(time),
                          std::filesystem::copy_options::recursive);
  }
  check_mentions(joined(read_solid("openfoam", scratch.path() + "/").notices),
                 {"later", scratch.path("10")});
  BOOST_TEST(read_solid("openfoam", scratch.path("10/")).notices.empty());
}

BOOST_AUTO_TEST_CASE(one_layer_between_empty_sides_is_a_plane_mesh) {
  FoamCopy slab("foam_slab");
  const MeshData mesh = std::get<CurvedMeshData>(slab.read()).polygons;
  BOOST_TEST(mesh.cell_count() == 4);
  BOOST_TEST(mesh.regions.at("solid").size() == 2);
  BOOST_TEST(mesh.boundaries.size() == 3);
  check_extent(mesh, "", {0, 0, 2, 1});
  check_extent(mesh, "inlet", {0, 0, 0, 1});
  check_extent(mesh, "interface", {1, 0, 1, 1});
  slab.turn();
  const MeshData turned = std::get<CurvedMeshData>(slab.read()).polygons;
  check_extent(turned, "", {0, 0, 2, 1});
  check_mentions(joined(turned.notices), {"2D", "y and z"});
}

BOOST_AUTO_TEST_CASE(a_wedge_is_a_plane_mesh_with_an_axis) {
  const MeshData mesh = std::get<CurvedMeshData>(FoamCopy("foam_wedge").read()).polygons;
  check_extent(mesh, "", {0, 0.5, 2, 1});
  check_extent(mesh, "inlet", {0, 0.5, 0, 1});
  check_mentions(joined(mesh.notices), {"mesh.axis = \"x\""});
}

BOOST_AUTO_TEST_CASE(empty_sides_of_several_layers_stay_sides) {
  FoamCopy box("foam_text");
  box.replace("boundary", "type            wall", "type empty");
  box.replace("boundary", "type            patch", "type cyclic");
  check_mentions(joined(std::get<SolidMeshData>(box.read()).notices),
                 {"read as a 3D mesh", "'inlet'", "mesh.periodic"});
}

BOOST_AUTO_TEST_CASE(one_cell_may_have_wide_labels_and_lists_in_short) {
  Scratch scratch;
  scratch.write("points", "FoamFile{}4((0 0 0)(1 0 0)/* two more */(0 2 0)(0 0 3))");
  std::string faces = "FoamFile{format binary;arch \"MSB;label=64\";}4(";
  for (const char* corners : {"021", "013", "123", "203"}) {
    faces += "3(";
    for (int i = 0; i < 3; ++i) {
      faces += std::string(7, '\0') + char(corners[i] - '0');
    }
    faces += ")\n";
  }
  scratch.write("faces", faces + ")");
  scratch.write("owner", "FoamFile{}4{0}");
  scratch.write("neighbour", "FoamFile{format binary;}\n0\n// nothing");
  scratch.write("boundary", "FoamFile{}1(\"a b\"{more{a 1;b{}}nFaces 4;startFace 0;})");
  const SolidMeshData mesh = read_solid("openfoam", scratch.path() + "/");
  BOOST_TEST(total_volume(mesh) == 1.0);
  BOOST_TEST(mesh.boundaries.at("a b").size() == 4);
}

BOOST_AUTO_TEST_CASE(faults_name_their_file) {
  for (const auto& [file, from, to, cause] :
       std::vector<std::tuple<std::string, std::string, std::string, std::string>>{
           {"points", "(2 1 3)", "(2 nan 3)", "NaN"},
           {"points", "27", "99999999999", "count"},
           {"points", "27", "26", "check the count"},
           {"faces", "4(", "5(99 ", "index 99"},
           {"owner", "\n7\n", "\n70\n", "index 70"},
           {"boundary", "nFaces          4", "nFaces 3", "startFace"},
           {"cellZones", "FoamFile", "Foam", "header"}}) {
    FoamCopy box("foam_text");
    box.replace(file, from, to);
    check_mentions(message_of<InputError>([&] { static_cast<void>(box.read()); }), {file, cause});
  }
  for (const auto& [sample, file] :
       {std::pair{"foam_binary", "faces"}, {"foam_packed", "points.gz"}}) {
    FoamCopy box(sample);
    box.write(file, box.text(file).substr(0, box.text(file).size() - 150));
    check_mentions(message_of<InputError>([&] { static_cast<void>(box.read()); }),
                   {file, "truncated"});
  }
  check_mentions(message_of<InputError>([] { read_with("openfoam", solid_sample("")); }),
                 {"no OpenFOAM mesh", "constant/polyMesh"});
}

BOOST_AUTO_TEST_SUITE_END()
