// Rarer forms that the formats allow, or that the programs behind them write.
#include "tests/framework/repair/fixture.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>

using namespace thermovem;
using namespace thermovem::test;

namespace {

Loaded load_text(const std::string& contents, const std::string& keys = "") {
  Scratch scratch;
  return load("file = '" + scratch.write("input", contents) + "'" + keys);
}

/// Cells of areas 1 and 2.
const std::string polydata = "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\n"
                             "POINTS 6 double\n0 0 0 1 0 0 3 0 0 0 1 0 1 1 0 3 1 0\n";
const std::string two_polygons = "POLYGONS 2 10\n4 0 1 4 3\n4 1 2 5 4\n";

} // namespace

BOOST_AUTO_TEST_SUITE(variants, *boost::unit_test::tolerance(1e-12))

BOOST_AUTO_TEST_CASE(cell_data_follow_vtks_order_of_lists) {
  std::array<std::string, 4> lists{"LINES 1 3\n2 0 3\n", "POLYGONS 1 5\n4 0 1 4 3\n",
                                   "TRIANGLE_STRIPS 1 5\n4 1 2 4 5\n", "VERTICES 1 2\n1 0\n"};
  do {
    const Mesh mesh = load_text(polydata + lists[0] + lists[1] + lists[2] + lists[3] +
                                "CELL_DATA 4\nSCALARS label int\nLOOKUP_TABLE default\n9 5 1 2\n")
                          .mesh;
    BOOST_TEST(boundary_length(mesh, "5") == 1.0);
    BOOST_TEST(region_area(mesh, "1") == 1.0);
    BOOST_TEST(region_area(mesh, "2") == 2.0);
  } while (std::next_permutation(lists.begin(), lists.end()));
}

BOOST_AUTO_TEST_CASE(components_may_lack_names) {
  const std::string names = "METADATA\nCOMPONENT_NAMES\n\nsecond\n\nINFORMATION 0\n\n";
  const Mesh mesh =
      load_text(polydata + names + two_polygons + "CELL_DATA 2\nVECTORS v float\n1 2 3 4 5 6\n" +
                names + "FIELD f 2\nu 3 2 double\n1 2 3 4 5 6\n" + names + "tag 1 2 int\n7 8\n")
          .mesh;
  BOOST_TEST(region_area(mesh, "8") == 2.0);
}

BOOST_AUTO_TEST_CASE(the_case_may_name_the_array_of_labels) {
  const std::string legacy =
      polydata + two_polygons +
      "CELL_DATA 2\nFIELD f 3\nzone 1 2 int\n3 4\nmat_id 1 2 int\n1 2\nT 1 2 float\n0.5 1\n";
  const std::string xml =
      R"(<VTKFile type="PolyData"><PolyData><Piece NumberOfPoints="6" NumberOfPolys="2">
    <Points><DataArray>0 0 0 1 0 0 3 0 0 0 1 0 1 1 0 3 1 0</DataArray></Points>
    <Polys><DataArray Name="offsets">4 8</DataArray>
    <DataArray Name="connectivity">0 1 4 3 1 2 5 4</DataArray></Polys>
    <CellData><DataArray Name="zone" type="Int32">3 4</DataArray>
    <DataArray Name="mat_id" type="UInt8">1 2</DataArray>
    <DataArray Name="T" type="Float32">0.5 1</DataArray></CellData></Piece></PolyData></VTKFile>)";
  for (const std::string& contents : {legacy, xml}) {
    const Loaded unasked = load_text(contents);
    check_mentions(unasked.notices,
                   {"from 'mat_id'", "ignored the integer cell data 'zone';", "mesh.labels"});
    BOOST_TEST(region_area(unasked.mesh, "2") == 2.0);
    const Loaded asked = load_text(contents, ", labels = 'zone'");
    BOOST_TEST(asked.notices == "");
    BOOST_TEST(asked.mesh.regions.size() == 2);
    BOOST_TEST(region_area(asked.mesh, "4") == 2.0);
    for (const std::string wrong : {"'T'", "'zones'"}) {
      check_mentions(message_of<InputError>([&] { load_text(contents, ", labels = " + wrong); }),
                     {"mesh.labels", wrong, "'zone', 'mat_id'"});
    }
  }
  check_mentions(refusal("labels = 'zone', file = '" + sample_path("tri.msh") + "'"),
                 {"mesh.labels", "VTK"});
}

BOOST_AUTO_TEST_CASE(medit_sections_come_in_any_order_and_shape) {
  const std::string head = "MeshVersionFormatted 2\nDimension 2\n";
  const std::string vertices = "Vertices 6\n0 0 0\n2 0 0\n0 2 0\n1 0 0\n1 1 0\n0 1 0\nEnd\n";
  const Loaded quadratic =
      load_text(head + "Edges\n1\n1 2 4 7\nTriangles\n1\n1 2 3 4 5 6 8\n" + vertices);
  BOOST_TEST(quadratic.notices == "");
  BOOST_TEST(boundary_length(quadratic.mesh, "7") == 2.0);
  BOOST_TEST(region_area(quadratic.mesh, "8") == 2.0);
  const Mesh on_one_line =
      load_text(head + "Triangles 1 1 2 3 8\nEdges 2\n1 2 7 3 1 7\n" + vertices).mesh;
  BOOST_TEST(boundary_length(on_one_line, "7") == 4.0);
  check_mentions(refusal_of_contents(head + "Triangles 1\n1 2 9 8\n" + vertices),
                 {"cell 1", "out of range"});
}

BOOST_AUTO_TEST_CASE(gmsh_nodes_may_be_parametric) {
  const Mesh mesh =
      load_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$ParametricNodes\n3\n1 0 0 0 0 1\n"
                "2 2 0 0 1 1 0.5\n3 0 3 0 2 1 0.1 0.2\n$EndParametricNodes\n"
                "$Elements\n1\n1 2 0 1 2 3\n$EndElements\n")
          .mesh;
  BOOST_TEST(total_area(mesh) == 3.0);
}

BOOST_AUTO_TEST_CASE(fvca_cells_may_be_called_control_volumes) {
  BOOST_TEST(
      total_area(load_text("Vertices\n3\n0 0\n2 0\n0 3\nControl volumes\n1\n3 1 2 3\n").mesh) ==
      3.0);
}

// The unit square as two triangles of six nodes, in the PDE Toolbox's p, e and t.
BOOST_AUTO_TEST_CASE(toolbox_triangles_may_be_quadratic) {
  const Loaded loaded = load_file(sample_path("quadratic_toolbox.mat"));
  BOOST_TEST(loaded.notices == "");
  BOOST_TEST(loaded.mesh.vertices.size() == 4);
  BOOST_TEST(region_area(loaded.mesh, "1") == 1.0);
  BOOST_TEST(boundary_length(loaded.mesh, "3") == 1.0);
}

BOOST_AUTO_TEST_SUITE_END()
