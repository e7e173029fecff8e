// Well-known formats that are not read. They are recognised only to say how to convert them.
#include "reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <initializer_list>
#include <string>
#include <string_view>

namespace thermovem::readers {
namespace {

/// A file, with tests of how it looks. Text is compared in lower case.
class Look {
public:
  using Words = std::initializer_list<std::string_view>;

  explicit Look(std::string_view contents)
      : all_(contents),
        head_(std::string(1, '\n').append(lower_case(contents.substr(0, head_size)))) {}

  /// Whether the text starts so, after any blanks.
  [[nodiscard]] bool starts(Words words) const {
    const std::size_t first = std::min(head_.find_first_not_of(" \t\r\n"), head_.size());
    return std::ranges::any_of(
        words, [&](auto word) { return std::string_view(head_).substr(first).starts_with(word); });
  }
  [[nodiscard]] bool has(Words words) const {
    return std::ranges::any_of(words, [&](auto word) { return head_.find(word) != head_.npos; });
  }
  [[nodiscard]] bool is_hdf5() const { return all_.starts_with("\x89HDF"); }
  /// Whether it is an HDF5 or a netCDF file that holds an object of this name.
  [[nodiscard]] bool stores(std::string_view name) const {
    return (is_hdf5() || all_.starts_with("CDF")) && all_.find(name) != all_.npos;
  }
  /// It has a header of 80 bytes, a count, and 50 bytes for each triangle.
  [[nodiscard]] bool is_binary_stl() const {
    return all_.size() > 84 && all_.size() == 84 + 50 * std::size_t{from_bytes<std::uint32_t>(
                                                            all_.data() + 80, std::endian::little)};
  }

private:
  /// Enough to get past the comments and the solver's settings that may come first.
  static constexpr std::size_t head_size = 1 << 16;

  std::string_view all_;
  std::string head_;
};

struct Foreign {
  bool matches;
  std::string_view what, remedy;
};

constexpr std::string_view
    by_meshio = "convert it with `meshio convert FILE mesh.vtu`",
    by_paraview = "to convert it, open it in ParaView, apply Merge Blocks and save a .vtu file",
    by_filling = "it has no cells, so convert it to a volume mesh with Gmsh, TetGen or "
                 "snappyHexMesh, or name the part's STEP file",
    by_unpacking = "unpack it to convert it to the mesh that it holds";

/// The first that matches, so the surest signs come first.
Foreign identify(std::string_view contents) {
  const Look file(contents);
  const auto formats = std::to_array<Foreign>({
      {file.stores("CGNSLibraryVersion") || (file.has({"adf database version"})), "a CGNS mesh",
       by_paraview},
      {file.stores("ENS_MAA"), "a MED mesh, from Salome", by_meshio},
      {file.stores("num_el_blk") || file.stores("connect1"), "an Exodus II mesh", by_meshio},
      {file.stores("tstt"), "a MOAB mesh (H5M)", by_meshio},
      {file.stores("VTKHDF"), "a VTKHDF file", by_paraview},
      {file.stores("zoneTopology"), "a Fluent mesh in HDF5", by_paraview},
      {file.is_hdf5(), "an HDF5 file, as of CGNS, Exodus, MED or XDMF", by_paraview},
      {file.starts({"cdf\1", "cdf\2", "cdf\5"}), "a netCDF file, as of Exodus II", by_meshio},
      {file.is_binary_stl() || (file.starts({"solid"}) && file.has({"facet"})), "an STL surface",
       by_filling},
      {file.starts({"\x1F\x8B", "pk\3\4", "\xFD\x37zxz", "bzh"}), "a compressed file",
       by_unpacking},
      {file.starts({"ply\n", "ply\r"}), "a PLY surface", by_meshio},
      {file.starts({"iso-10303-21"}), "a STEP geometry",
       "end its name with .step, and Gmsh will convert it to a mesh"},
      {file.starts({"(0 ", "(0\n", "(0\"", "(1 ", "(2 ", "(4 ", "(10 "}), "a Fluent mesh",
       "convert it with OpenFOAM's fluent3DMeshToFoam, or fluentMeshToFoam if it is 2D, and name "
       "the case's folder"},
      {file.starts({"control info"}), "a Gambit neutral file",
       "convert it with OpenFOAM's gambitToFoam, and name the case's folder"},
      {file.starts({"-1\n", "-1\r", "-1 "}), "an I-DEAS universal file (UNV)",
       "convert it with OpenFOAM's ideasUnvToFoam, or open it in Gmsh and save a .msh file"},
      {file.starts({"mesh3d"}), "a Netgen mesh", by_meshio},
      {file.starts({"mfem "}), "an MFEM mesh", "convert it with MFEM's Mesh::PrintVTU"},
      {file.has({"<xdmf"}), "an XDMF file", by_meshio},
      {file.has({"<dolfin"}), "a DOLFIN XML mesh", by_meshio},
      {file.has({"created by comsol"}), "a COMSOL mesh",
       "export it from COMSOL as Nastran, and convert that with `meshio convert FILE mesh.vtu`"},
      {file.has({"\nndime=", "\nndime =", "\nnzone="}), "an SU2 mesh", by_meshio},
      {file.has({"\n*keyword"}), "an LS-DYNA deck", by_paraview},
      {file.has({"\n*heading", "\n*node", "\n*part"}), "an Abaqus or CalculiX input file",
       by_meshio},
      {file.has({"\nbegin bulk", "\ncend", "\ngrid ", "\ngrid*", "\ngrid,"}), "a Nastran bulk file",
       by_meshio},
      {file.has({"\n/prep7", "\nnblock,"}), "an Ansys archive (CDB)",
       "export it from Ansys as Nastran, and convert that with `meshio convert FILE mesh.vtu`"},
      {file.starts({"#!tdv"}) || (file.has({"variables"}) && file.has({"\nzone", " zone "})),
       "a Tecplot file", by_paraview},
      {file.has({"type: ensight", "type:  ensight", "type:\tensight"}), "an EnSight case",
       by_paraview},
  });
  const auto* found = std::ranges::find(formats, true, &Foreign::matches);
  return found == formats.end() ? Foreign{} : *found;
}

bool recognises(std::string_view contents) { return identify(contents).matches; }

AnyMeshData read(std::string_view contents, const std::string& path) {
  const Foreign file = identify(contents);
  throw InputError(fmt::format("{}: this is {}, which thermovem does not read; {}", path, file.what,
                               file.remedy));
}

} // namespace

const Format format{"Names well-known formats that are not read, and says how to convert them",
                    recognises, read};

} // namespace thermovem::readers
