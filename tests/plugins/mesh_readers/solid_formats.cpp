// make_solid_samples.py says what the samples hold.
#include "tests/framework/repair/solid_fixture.hpp"
#include "tests/plugins/mesh_readers/solids.hpp"

#include <boost/test/unit_test.hpp>

#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// The files that hold the box, each with its reader.
std::map<std::string, std::string> box_samples() {
  const std::map<std::string, std::string> readers{
      {".msh", "gmsh"},         {".vtk", "vtk"},          {".vtu", "vtu"},
      {".mesh", "medit_mesh"},  {".meshb", "medit_mesh"}, {".node", "triangle_node"},
      {".ele", "triangle_node"}};
  std::map<std::string, std::string> samples;
  for (const auto& entry : std::filesystem::directory_iterator(solid_sample(""))) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with("box") && readers.contains(entry.path().extension())) {
      samples[name] = readers.at(entry.path().extension());
    }
  }
  return samples;
}

SolidMeshData solid_of_text(const std::string& reader, const std::string& text) {
  Scratch scratch;
  return read_solid(reader, scratch.write("input", text));
}

std::string solid_refusal(const std::string& reader, const std::string& text) {
  return message_of<InputError>([&] { solid_of_text(reader, text); });
}

/// Two tetrahedra of volumes 1/6 and 1/3 on one triangle, as polyhedra in the layout of VTK 9.4.
std::string shared_faces(const std::string& faces_of_cells) {
  return R"(<VTKFile type="UnstructuredGrid"><UnstructuredGrid>
    <Piece NumberOfPoints="5" NumberOfCells="3">
    <Points><DataArray>0 0 0 1 0 0 0 1 0 0 0 1 0 0 -2</DataArray></Points>
    <CellData><DataArray Name="boundary:middle">0 1 0</DataArray>
    <DataArray Name="region:low">0 0 1</DataArray></CellData>
    <Cells><DataArray Name="connectivity">0 1 2 3 0 1 2 0 1 2 4</DataArray>
    <DataArray Name="offsets">4 7 11</DataArray><DataArray Name="types">42 7 42</DataArray>
    <DataArray Name="face_connectivity">0 1 2 0 1 3 1 2 3 2 0 3 0 1 4 1 2 4 2 0 4</DataArray>
    <DataArray Name="face_offsets">3 6 9 12 15 18 21</DataArray>
    <DataArray Name="polyhedron_offsets">4 4 8</DataArray><DataArray Name="polyhedron_to_faces">)" +
         faces_of_cells + "</DataArray></Cells></Piece></UnstructuredGrid></VTKFile>";
}

/// One cell of a legacy file, on the corners of a cube of side 2 in the order of a voxel.
std::string on_cube(int type, int count, const std::string& nodes) {
  return "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 9 float\n"
         "0 0 0 2 0 0 0 2 0 2 2 0 0 0 2 2 0 2 0 2 2 2 2 2 1 1 1\nCELLS 1 " +
         std::to_string(count + 1) + "\n" + std::to_string(count) + " " + nodes +
         "\nCELL_TYPES 1\n" + std::to_string(type) + "\n";
}

} // namespace

BOOST_AUTO_TEST_SUITE(solid_formats, *boost::unit_test::tolerance(1e-10))

BOOST_AUTO_TEST_CASE(every_sample_gives_the_same_box) {
  BOOST_TEST(box_samples().size() >= 18);
  for (const auto& [name, reader] : box_samples()) {
    BOOST_TEST_CONTEXT(name) {
      const SolidMeshData mesh = read_solid(reader, solid_sample(name));
      BOOST_TEST(total_volume(mesh) == 6.0);
      BOOST_TEST(surface_area(mesh) == 22.0);
      BOOST_TEST(region_volume(mesh, "1") == 3.0);
      BOOST_TEST(region_volume(mesh, "2") == 3.0);
      BOOST_TEST(boundary_area(mesh, "3") == 3.0);
      BOOST_TEST(boundary_area(mesh, "4") == 3.0);
      BOOST_TEST(mean_corner(mesh, mesh.boundaries.at("4").items).x == 1.0);
      BOOST_TEST(mesh.vertices.size() < 30);
      BOOST_TEST((joined(mesh.notices).find("faces are flat") != std::string::npos) ==
                 name.starts_with("box_order"));
      if (reader == "gmsh") {
        BOOST_TEST(mesh.regions.at("solid wall") == mesh.regions.at("2"));
        BOOST_TEST(mesh.boundaries.at("inlet").items == mesh.boundaries.at("3").items);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_kernel_finds_each_reader_and_nothing_to_repair) {
  std::vector<std::string> names{"grid.vtk", "foam_packed"};
  for (const auto& sample : box_samples()) {
    names.push_back(sample.first);
  }
  for (const std::string& name : names) {
    const Solid solid = load_solid_table("file = '" + solid_sample(name) + "'");
    BOOST_TEST(total_volume(solid.mesh) == 6.0, name);
    BOOST_TEST((solid.notices.empty() || name.starts_with("box_order")), solid.notices);
  }
}

BOOST_AUTO_TEST_CASE(vtk_cells_of_every_type_fill_their_cube) {
  const SolidMeshData mesh = read_solid("vtu", solid_sample("types.vtu"));
  BOOST_TEST(mesh.regions.size() == 17);
  for (const auto& region : mesh.regions) {
    BOOST_TEST(region_volume(mesh, region.first) == 1.0, region.first);
  }
  const SolidMeshData grid = read_solid("vtk", solid_sample("grid.vtk"));
  BOOST_TEST(grid.cell_faces.size() == 12);
  BOOST_TEST(total_volume(grid) == 6.0);
  BOOST_TEST(surface_area(grid) == 22.0);
}

BOOST_AUTO_TEST_CASE(a_convex_point_set_becomes_its_hull) {
  const SolidMeshData cube = solid_of_text("vtk", on_cube(41, 9, "3 8 0 5 1 7 2 4 6"));
  BOOST_TEST(cube.faces.size() == 6);
  BOOST_TEST(surface_area(cube) == 24.0);
  BOOST_TEST(total_volume(solid_of_text("vtk", on_cube(41, 7, "0 1 2 3 4 5 6"))) == 8 - 8.0 / 6);
}

BOOST_AUTO_TEST_CASE(polyhedra_may_share_their_faces) {
  const SolidMeshData mesh = solid_of_text("vtu", shared_faces("0 1 2 3 0 4 5 6"));
  BOOST_TEST(total_volume(mesh) == 0.5);
  BOOST_TEST(region_volume(mesh, "low") == 1.0 / 3);
  BOOST_TEST(boundary_area(mesh, "middle") == 0.5);
}

BOOST_AUTO_TEST_CASE(each_piece_has_its_own_points) {
  std::string text = shared_faces("0 1 2 3 0 4 5 6");
  const std::size_t start = text.find("<Piece");
  std::string piece = text.substr(start, text.find("</UnstructuredGrid>") - start);
  text.insert(start, piece.replace(piece.find("-2"), 2, "-8"));
  BOOST_TEST(region_volume(solid_of_text("vtu", text), "low") == 5.0 / 3);
}

BOOST_AUTO_TEST_CASE(rf_and_freefem_are_read) {
  Scratch scratch;
  const std::string nodes = scratch.write(
      "a.node", "# a pyramid\n5 3 0 0\n0 0 0 0\n1 2 0 0\n2 2 2 0\n3 0 2 0\n4 0 0 3\n");
  const std::string cells = scratch.write(
      "a.ele",
      "# its faces\n1 0\n0 5\n 0 4 0 1 2 3\n 1 3 0 1 4\n 2 3 2 1 4\n 3 3 2 3 4\n 4 3 3 0 4\n");
  for (const std::string& path : {nodes, cells}) {
    BOOST_TEST(total_volume(read_solid("triangle_node", path)) == 4.0);
  }
  const SolidMeshData mesh =
      solid_of_text("freefem", "4 1 1\n0.0 0 0 1\n1 0 0 1\n0 2 0 1\n0 0 3 1\n1 2 3 4 7\n1 2 3 8\n");
  BOOST_TEST(region_volume(mesh, "7") == 1.0);
  BOOST_TEST(boundary_area(mesh, "8") == 1.0);
}

BOOST_AUTO_TEST_CASE(faults_in_cells_are_named) {
  check_mentions(solid_refusal("vtk", on_cube(12, 7, "0 1 2 3 4 5 6")), {"cell 1", "needs 8"});
  check_mentions(solid_refusal("vtk", on_cube(42, 5, "2 3 0 1 2")), {"cell 1", "list of faces"});
  check_mentions(solid_refusal("vtk", on_cube(42, 5, "1 3 0 1 9")), {"cell 1", "index 9"});
  check_mentions(solid_refusal("vtu", shared_faces("0 1 2 3 0 4 5 7")), {"input:2:", "range"});
  check_mentions(solid_refusal("vtk", "# vtk DataFile Version 3.0\n\nASCII\nDATASET "
                                      "STRUCTURED_POINTS\nDIMENSIONS 999 999 999\n"),
                 {"input:5:", "cells"});
  std::string surfaces = read_bytes(solid_sample("box_4.1_text.msh"));
  surfaces.replace(surfaces.find("$Elements"), std::string::npos,
                   "$Elements\n1 1 1 1\n2 1 3 1\n1 1 2 7 8\n$EndElements\n");
  check_mentions(solid_refusal("gmsh", surfaces), {"only the surfaces", "Physical Volume"});
}

BOOST_AUTO_TEST_CASE(a_truncated_file_never_gives_part_of_a_box) {
  Scratch scratch;
  for (const auto& [name, reader] : box_samples()) {
    if (reader == "triangle_node" || name.ends_with(".mesh")) {
      continue; // The one is several files, and the other need not say how long it is.
    }
    const std::string whole = read_bytes(solid_sample(name));
    for (std::size_t size = 7; size < whole.size(); size += whole.size() / 7) {
      try {
        const AnyMeshData data = read_with(reader, scratch.write(name, whole.substr(0, size)));
        const auto* solid = std::get_if<SolidMeshData>(&data);
        BOOST_TEST((solid != nullptr ? std::abs(total_volume(*solid) - 6) < 1e-10
                                     : std::get<CurvedMeshData>(data).polygons.cell_count() == 0),
                   name << " cut at " << size);
      } catch (const InputError& error) {
        check_mentions(error.what(), {name});
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(other_formats_are_named) {
  std::string binary_stl(84 + 50, '\0');
  binary_stl[80] = 1;
  for (const auto& [contents, name] : std::vector<std::pair<std::string, std::string>>{
           {"** a comment\n*Heading\n", "Abaqus"},
           {"*KEYWORD\n*NODE\n", "LS-DYNA"},
           {"(0 \"a grid\")\n(2 3)\n", "Fluent"},
           {"$ a comment\nGRID    1       0       0.0\n", "Nastran"},
           {"\x89HDF\r\n CGNSLibraryVersion", "CGNS"},
           {"\x89HDF\r\n ENS_MAA", "MED"},
           {"CDF\2 num_el_blk", "Exodus"},
           {"%\nNDIME= 3\n", "SU2"},
           {"    -1\n  2411\n", "UNV"},
           {"solid part\n facet normal 0 0 1\n", "STL"},
           {binary_stl, "STL"},
           {"<?xml version='1.0'?>\n<Xdmf>", "XDMF"}}) {
    check_mentions(solid_refusal("foreign", contents), {name, "convert"});
  }
}

BOOST_AUTO_TEST_SUITE_END()
