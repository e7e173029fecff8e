// Scripts and CAD files that Gmsh fills with polyhedra.
#include "tests/plugins/mesh_readers/solids.hpp"

#include <boost/test/unit_test.hpp>

#include <cmath>
#include <filesystem>
#include <numbers>
#include <string>

using namespace thermovem;
using namespace thermovem::test;

BOOST_AUTO_TEST_SUITE(solid_geometries, *boost::unit_test::tolerance(1e-9))

BOOST_AUTO_TEST_CASE(a_script_gives_every_kind_of_cell_and_its_names) {
  const SolidMeshData mesh = read_solid("geo", solid_sample("box.geo"));
  const SolidMeshData fine = read_solid("geo", solid_sample("box.geo"), "refinements = 1");
  BOOST_TEST(fine.cell_faces.size() >= 8 * mesh.cell_faces.size());
  for (const SolidMeshData& box : {mesh, fine}) {
    BOOST_TEST(surface_area(box) == 22.0);
    BOOST_TEST(region_volume(box, "fluid") == 3.0);
    BOOST_TEST(region_volume(box, "2") == 3.0);
    BOOST_TEST(boundary_area(box, "interface") == 3.0);
    BOOST_TEST(joined(box.notices) == "");
  }
}

BOOST_AUTO_TEST_CASE(only_physical_volumes_count) {
  Scratch scratch;
  const SolidMeshData mesh = read_solid("geo", scratch.write("a.geo", R"(SetFactory("OpenCASCADE");
    Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {2, 0, 0, 1, 1, 2};
    Physical Volume("tall") = {2}; Mesh.MeshSizeMin = 9;)"));
  BOOST_TEST(total_volume(mesh) == 2.0);
  BOOST_TEST(mesh.boundaries.size() == 6);
  check_mentions(joined(mesh.notices), {"7: x = 2, y from 0 to 1, z from 0 to 2"});
}

BOOST_AUTO_TEST_CASE(one_script_leaves_nothing_to_the_next) {
  Scratch scratch;
  const std::size_t before = read_solid("geo", solid_sample("box.geo")).vertices.size();
  for (const int height : {1, 2}) {
    const std::string script = "SetFactory('OpenCASCADE'); Mesh.MeshSizeMax = 0.5;"
                               "DefineConstant[h = {" +
                               std::to_string(height) +
                               ", Name 'h'}];"
                               "Box(1) = {0, 0, 0, 1, 1, h};";
    BOOST_TEST(total_volume(read_solid("geo", scratch.write("a.geo", script))) == double(height));
  }
  BOOST_TEST(read_solid("geo", solid_sample("box.geo")).vertices.size() == before);
}

BOOST_AUTO_TEST_CASE(the_solids_of_a_step_file_are_joined_and_numbered) {
  const SolidMeshData mesh = read_solid("geo", solid_sample("halves.step"), "size = 1");
  BOOST_TEST(surface_area(mesh) == 22.0);
  BOOST_TEST(region_volume(mesh, "2") == 3.0);
  BOOST_TEST(mesh.boundaries.size() == 11);
  BOOST_TEST(boundary_area(mesh, "1") == 3.0);
  check_mentions(joined(mesh.notices), {"millimetres", "2 x 1 x 3", "1: x = 0, y from 0 to 1"});
}

BOOST_AUTO_TEST_CASE(the_faces_of_an_iges_file_are_sewn) {
  const SolidMeshData mesh = read_solid("geo", solid_sample("faces.igs"), "size = 2");
  BOOST_TEST(total_volume(mesh) == 6.0);
  BOOST_TEST(surface_area(mesh) == 22.0);
}

BOOST_AUTO_TEST_CASE(a_round_wall_is_followed_however_large_the_cells) {
  const SolidMeshData mesh = read_solid("geo", solid_sample("cylinder.brep"), "size = 2");
  BOOST_TEST(std::abs(total_volume(mesh) / (3 * std::numbers::pi) - 1) < 0.03);
  check_mentions(joined(mesh.notices), {"faces are flat", "1 curved surface;"});
}

BOOST_AUTO_TEST_CASE(a_flat_drawing_gives_polygons) {
  const CurvedMeshData disk = std::get<CurvedMeshData>(read_with("geo", solid_sample("disk.brep")));
  BOOST_TEST(disk.polygons.boundaries.at("1").size() == disk.curves.size());
  BOOST_TEST(std::hypot(disk.curves.at(0)[1].x, disk.curves.at(0)[1].y) == 2.0);
}

BOOST_AUTO_TEST_CASE(mistakes_are_refused_before_meshing) {
  Scratch scratch;
  const auto refusal = [](const std::string& path, const std::string& keys) {
    return message_of<InputError>([&] { read_with("geo", path, keys); });
  };
  check_mentions(refusal(solid_sample("halves.step"), "size = 0.001"), {"size", "limit"});
  check_mentions(refusal(solid_sample("box.geo"), "size = 0.001"), {"size", "limit"});
  check_mentions(refusal(solid_sample("box.geo"), "refinements = 7"), {"refinements", "limit"});
  const std::string script = read_bytes(solid_sample("box.geo"));
  check_mentions(refusal(scratch.write("a.geo", script + "Mesh 3;"), "size = 1"), {"`Mesh`"});
  check_mentions(refusal(scratch.write("a.step", script), ""), {"a.step", "does not start"});
  for (const std::string name : {"halves.step", "cylinder.brep", "faces.igs"}) {
    const std::string whole = read_bytes(solid_sample(name));
    for (std::size_t size = 100; size < whole.size(); size += whole.size() / 9) {
      check_mentions(refusal(scratch.write(name, whole.substr(0, size)), ""), {name, "truncated"});
    }
  }
  std::string step = read_bytes(solid_sample("halves.step"));
  check_mentions(refusal(scratch.write("b.step", step.replace(step.find("#52 ="), 3, "#9999")), ""),
                 {"b.step:", "#52 is missing"});
}

BOOST_AUTO_TEST_SUITE_END()
