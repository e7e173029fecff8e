#include "tests/framework/repair/fixture.hpp"
#include "tests/framework/repair/solid_fixture.hpp"

#include <thermovem/files.hpp>

#include <boost/test/unit_test.hpp>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iterator>

using namespace thermovem;
using namespace thermovem::test;

BOOST_AUTO_TEST_SUITE(mesh_command, *boost::unit_test::tolerance(1e-11))

BOOST_AUTO_TEST_CASE(info_gives_counts_names_and_quality) {
  const std::string file = sample_path("mixed_4.1_text.msh");
  const auto info = nlohmann::json::parse(command({"mesh", "info", file, "--json"}).out);
  BOOST_TEST(info["cells"].dump() == "6");
  BOOST_TEST(info["vertices"].dump() == "9");
  BOOST_TEST(info["edges"].dump() == "14");
  BOOST_TEST(info["area"].get<double>() == 2.0);
  BOOST_TEST(info["boundaries"]["inlet"]["edges"].dump() == "2");
  BOOST_TEST(info["regions"]["solid wall"]["area"].get<double>() == 1.0);
  // A right triangle with legs 1 and 1/2.
  BOOST_TEST(std::abs(info["quality"]["aspect_ratio"]["worst"][0]["value"].get<double>() - 2.5) <
             1e-9);
  check_mentions(command({"mesh", "info", file}).out,
                 {"6 cells", "inlet = 3", "(2 inside)", "(no name)", "2.5 at (1."});
}

BOOST_AUTO_TEST_CASE(make_and_convert_lose_nothing) {
  Scratch scratch;
  const std::string case_file = scratch.write("a.toml", R"(
    parameters.n = 5
    [mesh]
    generator = "cvt"
    cells = ["n", 3]
    regions = { "<é & \"b\">" = "x < 0.5" })");
  BOOST_TEST(command({"mesh", "make", case_file, scratch.path("a.vtu")}).status == 0);
  const Outcome to_off = command({"mesh", "convert", scratch.path("a.vtu"), scratch.path("a.off")});
  check_mentions(to_off.err, {"OFF has no names"});
  const Mesh made = load("generator = 'cvt', cells = [5, 3]").mesh;
  for (const char* name : {"a.vtu", "a.off"}) {
    const Mesh read = load_file(scratch.path(name)).mesh;
    BOOST_TEST(read.cell_vertices == made.cell_vertices);
    BOOST_TEST(std::equal(read.vertices.begin(), read.vertices.end(), made.vertices.begin(),
                          [](Point a, Point b) { return a.x == b.x && a.y == b.y; }));
  }
  const Mesh named = load_file(scratch.path("a.vtu")).mesh;
  BOOST_TEST((named.boundaries == made.boundaries));
  BOOST_TEST(named.regions.contains("<é & \"b\">"));
}

BOOST_AUTO_TEST_CASE(polyhedra_are_written_and_read_back_whole) {
  Scratch scratch;
  const std::string file = scratch.path("a.vtu");
  for (const std::string generator : {"voronoi", "hexes", "tets"}) {
    BOOST_TEST(command({"mesh", "make", generator, file, "--set", "mesh.cells=[2,3,2]", "--set",
                        "mesh.regions={near='z > 0.5'}"})
                   .status == 0);
    const SolidMesh made =
        load_solid_table("generator = '" + generator + "', cells = [2, 3, 2]").mesh;
    const Solid read = load_solid_table("file = '" + file + "'");
    BOOST_TEST(read.notices == "");
    BOOST_TEST(std::ranges::equal(read.mesh.vertices, made.vertices,
                                  [](Position a, Position b) { return length(a - b) == 0; }));
    BOOST_REQUIRE(read.mesh.cell_count() == made.cell_count());
    for (int cell = 0; cell < made.cell_count(); ++cell) {
      BOOST_TEST(vertices_of_cell(read.mesh, cell) == vertices_of_cell(made, cell));
      BOOST_TEST(std::ranges::count(read.mesh.regions.at("near"), cell) ==
                 (centroid_of(made, cell).z > 0.5));
    }
    for (const auto& [name, faces] : made.boundaries) {
      BOOST_TEST(read.mesh.boundaries.at(name).size() == faces.size());
      BOOST_TEST(area_of_faces(read.mesh, read.mesh.boundaries.at(name)) == 1.0);
    }
  }
}

BOOST_AUTO_TEST_CASE(info_on_a_stored_mesh_of_polyhedra) {
  // A horseshoe of height 2, and the cell between its arms.
  const std::string stored = source_path("tests/framework/repair/format_2.vtu");
  const auto info = nlohmann::json::parse(command({"mesh", "info", stored, "--json"}).out);
  BOOST_TEST(info["dimension"].dump() == "3");
  BOOST_TEST(info["faces"].dump() == "13");
  BOOST_TEST(info["box"].dump() == "[0.0,0.0,0.0,1.0,1.0,2.0]");
  BOOST_TEST(info["volume"].get<double>() == 2.0);
  BOOST_TEST(info["boundaries"]["front"]["area"].get<double>() == 1.0);
  BOOST_TEST(info["regions"]["core"]["volume"].get<double>() == 0.76);
  BOOST_TEST(info["quality"]["non_convex_cells"].dump() == "1");
  check_mentions(command({"mesh", "info", stored}).out,
                 {"13 flat faces", "Volume 2", "6 to 10 faces"});
}

BOOST_AUTO_TEST_CASE(a_generator_needs_no_case_file) {
  Scratch scratch;
  const Outcome made = command({"mesh", "make", "triangles", scratch.path("a.off"), "--set",
                                "mesh.cells=[3,2]", "--set", "mesh.dual=true"});
  check_mentions(made.out, {"12 cells"});
  BOOST_TEST(load_file(scratch.path("a.off")).mesh.cell_count() == 12);
}

BOOST_AUTO_TEST_CASE(mistakes_leave_earlier_files_alone) {
  Scratch scratch;
  const std::string earlier = scratch.write("a.vtu", "earlier");
  for (const auto& [words, cause] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"mesh", "convert", sample_path("volume.msh"), scratch.path("a.off")}, "3D"},
           {{"mesh", "convert", sample_path("volume.msh"), earlier, "--set", "mesh.axis=x"},
            "only a 2D mesh"},
           {{"mesh", "convert", sample_path("volume.msh"), earlier, "--set", "mesh.dual=true"},
            "mesh.dual"},
           {{"mesh", "convert", earlier, earlier}, "replace the input"},
           {{"mesh", "convert", sample_path("tri.msh"), scratch.path("a.stl")}, ".off"},
           {{"mesh", "make", "quad", earlier}, "quads"},
           {{"mesh", "inof"}, "info"}}) {
    const Outcome outcome = command(words);
    BOOST_TEST(outcome.status == 2);
    check_mentions(outcome.err, {cause});
  }
  BOOST_TEST(read_bytes(earlier) == "earlier");
  BOOST_TEST(std::distance(std::filesystem::directory_iterator(scratch.path()), {}) == 1);
}

BOOST_AUTO_TEST_CASE(the_stored_format_has_a_version) {
  const std::string stored = source_path("tests/framework/repair/format_1.vtu");
  const Mesh mesh = load_file(stored).mesh;
  BOOST_TEST(boundary_length(mesh, "interface") == 1.0);
  BOOST_TEST(region_area(mesh, "solid wall") == 1.0);
  std::string newer = read_bytes(stored);
  newer.replace(newer.find(">1<"), 3, ">3<");
  check_mentions(refusal_of_contents(newer), {"newer", "format 3"});
}

BOOST_AUTO_TEST_SUITE_END()
