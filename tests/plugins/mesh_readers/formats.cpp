// make_samples.py says what the samples hold.
#include "tests/framework/repair/fixture.hpp"

#include <thermovem/files.hpp>

#include <boost/test/unit_test.hpp>

#include <filesystem>
#include <set>

using namespace thermovem;
using namespace thermovem::test;

namespace {

std::vector<std::string> samples_starting(const std::string& prefix) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(sample_path(""))) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with(prefix) && name != "tri.edge") {
      names.push_back(name);
    }
  }
  return names;
}

void check_sample(const std::string& name, int cells) {
  const std::set<std::string> unnumbered{"mixed.typ2",       "mixed_cells.mat", "mixed_padded.mat",
                                         "mixed_meshio.obj", "tri_meshio.off",  "grid.vtk",
                                         "tri_hdf5.mat"};
  BOOST_TEST_CONTEXT(name) {
    const Loaded loaded = load_file(sample_path(name));
    const Mesh& mesh = loaded.mesh;
    BOOST_TEST(mesh.cell_count() == cells);
    BOOST_TEST(mesh.vertices.size() == 9);
    BOOST_TEST(total_area(mesh) == 2.0);
    BOOST_TEST(loaded.notices.find("straight") == std::string::npos);
    if (!unnumbered.contains(name)) {
      BOOST_TEST(region_area(mesh, "1") == 1.0);
      BOOST_TEST(centroid(mesh.polygon(mesh.regions.at("2")[0])).x > 1);
      BOOST_TEST(boundary_length(mesh, "3") == 1.0);
      BOOST_TEST(mesh.edges[mesh.boundaries.at("4")[0]].cells[1] >= 0);
    }
    if (name.ends_with(".msh") && name != "tri_freefem.msh") {
      BOOST_TEST(mesh.regions.at("solid wall") == mesh.regions.at("2"));
      BOOST_TEST(mesh.boundaries.at("inlet") == mesh.boundaries.at("3"));
    }
  }
}

} // namespace

BOOST_AUTO_TEST_SUITE(formats, *boost::unit_test::tolerance(1e-10))

BOOST_AUTO_TEST_CASE(every_sample_gives_the_same_mesh) {
  BOOST_TEST(samples_starting("mixed").size() > 25);
  for (const std::string& name : samples_starting("mixed")) {
    check_sample(name, 6);
  }
  for (const std::string& name : samples_starting("tri")) {
    check_sample(name, 8);
  }
  check_sample("grid.vtk", 4);
}

BOOST_AUTO_TEST_CASE(the_content_decides_the_format) {
  Scratch scratch;
  for (const std::string& name : samples_starting("mixed")) {
    const std::string misnamed = scratch.write("mesh.off", read_bytes(sample_path(name)));
    BOOST_TEST(load_file(misnamed).mesh.cell_count() == 6, name);
  }
  check_mentions(refusal_of_contents("solid cube\n"), {"known format", "gmsh", "vtu"});
  check_mentions(refusal_of_contents(""), {"empty"});
  check_mentions(refusal("file = 'absent.msh'"), {"absent.msh"});
}

BOOST_AUTO_TEST_CASE(only_the_likely_reader_is_loaded) {
  for (const char* name : {"tri.msh", "tri_meshio.off", "mixed_gmsh.mesh", "mixed_meshio.vtu"}) {
    BOOST_TEST(load_file(sample_path(name)).plugins.size() == 1, name);
  }
}

BOOST_AUTO_TEST_CASE(a_file_in_no_known_format_does_not_load_gmsh) {
  BOOST_TEST(refusal_of_contents("a = 1;\n").find("known format") != std::string::npos);
}

BOOST_AUTO_TEST_CASE(text_may_be_saved_by_any_editor) {
  Scratch scratch;
  std::string text = read_bytes(sample_path("mixed_2.2_text.msh"));
  text.replace(text.find("inlet"), 5, "entr\xE9\x65");
  std::string windows;
  std::string wide = "\xFF\xFE";
  for (const char letter : text) {
    windows += letter == '\n' ? "\r\n" : std::string(1, letter);
    wide += {letter, '\0'};
  }
  for (const std::string& contents : {windows, wide}) {
    BOOST_TEST(boundary_length(load_file(scratch.write("a.msh", contents)).mesh, "entrée") == 1.0);
  }
}

BOOST_AUTO_TEST_CASE(dialects_are_understood) {
  Scratch scratch;
  const Mesh off =
      load_file(scratch.write("a", "\xEF\xBB\xBF# made by hand\nCOFF 3 1 0\n0 0 0 1 1 1 1\n"
                                   "+2.0D+00 0 0 1 1 1 1 # red\n\n0 1 0 1 1 1 1\n"
                                   "3 0 1 2 255 0 0"))
          .mesh;
  BOOST_TEST(total_area(off) == 1.0);
  const Mesh obj = load_file(scratch.write("b", "v 0 0 0\nv 2 0 0\nv 0 1 0\ng solid\n"
                                                "f -3/1/1 -2//1 \\\n -1/1\ng floor\nl 1 2\n"))
                       .mesh;
  BOOST_TEST(region_area(obj, "solid") == 1.0);
  BOOST_TEST(boundary_length(obj, "floor") == 2.0);
}

BOOST_AUTO_TEST_CASE(triangle_marks_edges_by_their_vertices) {
  Scratch scratch;
  const std::string nodes =
      scratch.write("a.node", "5 2 0 1\n0 0 0 1\n1 1 0 7\n2 2 0 1\n3 2 1 1\n4 0 1 1\n");
  check_mentions(refusal("file = '" + nodes + "'"), {"a.ele"});
  scratch.write("a.ele", "3 3 0\n0 0 1 4\n1 1 2 3\n2 1 3 4\n");
  const Mesh mesh = load_file(nodes).mesh;
  BOOST_TEST(boundary_length(mesh, "7") == 2.0);
  BOOST_TEST(boundary_length(mesh, "1") == 4.0);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(damaged_files)

BOOST_AUTO_TEST_CASE(a_truncated_file_never_gives_part_of_a_mesh) {
  Scratch scratch;
  for (const std::string& name : samples_starting("mixed")) {
    if (name.ends_with(".obj") || name.ends_with(".mesh")) {
      continue; // These need not say how long they are.
    }
    const std::string whole = read_bytes(sample_path(name));
    for (std::size_t size = 7; size < whole.size(); size += whole.size() / 23) {
      try {
        const Mesh mesh = load_file(scratch.write(name, whole.substr(0, size))).mesh;
        BOOST_TEST(mesh.cell_count() == 6, name << " cut at " << size);
      } catch (const InputError& error) {
        check_mentions(error.what(), {name});
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(faults_name_their_line) {
  const std::string msh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n";
  for (const auto& [contents, words] :
       std::vector<std::pair<std::string, std::vector<std::string>>>{
           {"OFF\n3 1 0\n0 0 0\n1 nan 0\n0 1 0\n3 0 1 2\n", {"input:4:", "NaN"}},
           {"OFF\n3 1 0\n0 0 0\n1,5 0 0\n0 1 0\n3 0 1 2\n", {"input:4:", "'1,5'", "point"}},
           {"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 3\n", {"input:6:", "index 3 is out of range"}},
           {"OFF\n3 2 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", {"input:7:", "truncated"}},
           {"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n3 0 1 2\n", {"input:7:", "more faces"}},
           {"OFF\n2000000000 1 0\n", {"input:2:", "count of 2000000000 vertices"}},
           {msh + "99999999999999\n", {"input:5:", "count"}},
           {msh + "1\n1 0 0 0\n$EndNodes\n$Elements\n1\n1 2 0 1 1 9\n", {"input:10:", "index 9"}},
           {"$MeshFormat\n4 0 8\n$EndMeshFormat\n", {"version 4", "4.1"}},
           {"Point(1) = {0, 0, 0};\n", {"gmsh -2"}},
           {"v 0 0 0\n1 2 3\n", {"input:2:", "keyword"}},
           {"v 0 0 0\nf 1 2 3\n", {"input:2:", "out of range"}},
           {"Vertices\n-1\n", {"input:2:", "negative"}},
           {"MeshVersionFormatted 2\nVertices\n1\n0 0 0\n1 0 0\n", {"input:5:", "count"}},
           {"# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA\nPOINTS 9999999 float\n",
            {"input:5:", "count"}}}) {
    check_mentions(refusal_of_contents(contents), words);
  }
}

BOOST_AUTO_TEST_CASE(what_the_fuzzers_found_is_refused) {
  for (const auto& entry :
       std::filesystem::directory_iterator(source_path("tests/fuzz/findings"))) {
    if (entry.path().has_extension()) {
      check_mentions(refusal("file = '" + entry.path().string() + "'"), {entry.path().filename()});
    }
  }
}

BOOST_AUTO_TEST_CASE(compressed_data_are_bounded_before_unpacking) {
  const std::array<std::uint32_t, 4> header{1, 4'000'000'000U, 0, 1};
  check_mentions(
      refusal_of_contents(
          "<VTKFile type='UnstructuredGrid' compressor='vtkZLibDataCompressor'><UnstructuredGrid>\n"
          "<Piece NumberOfPoints='3'><Points><DataArray type='Float64' format='appended'/></Points>"
          "</Piece></UnstructuredGrid><AppendedData encoding='raw'>_" +
          std::string(reinterpret_cast<const char*>(header.data()), sizeof header) + "x"),
      {"input:2:", "unpack", "limit"});
  // The rows of the first matrix follow the header, its tag, its flags and the dimensions' tag.
  std::string matrices = read_bytes(sample_path("tri_toolbox.mat"));
  matrices[128 + 8 + 16 + 8 + 3] = 0x70;
  check_mentions(refusal_of_contents(matrices), {"count of entries"});
  // A header's text must not switch those checks off.
  check_mentions(refusal_of_contents(matrices.replace(0, 10, "MATLAB 7.3")), {"count of entries"});
}

BOOST_AUTO_TEST_SUITE_END()
