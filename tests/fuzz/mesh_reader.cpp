// The libFuzzer target of whichever mesh reader it is linked with. What a reader accepts goes on
// through the kernel's repairs, and must come out as cells of positive area or volume.
#include "framework/repair/solid_draft.hpp"
#include "plugins/mesh_readers/matlab_envelope.hpp"
#include "plugins/mesh_readers/reader.hpp"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace {

using namespace thermovem;

/// Some readers open files themselves. A zero byte parts Triangle's files, and this OpenFOAM's.
constexpr std::string_view next_file = "@FILE@";

std::string_view put_on_disk(std::string_view input, const std::string& folder) {
  const auto put = [&](const char* name, std::string_view contents) {
    std::remove((folder + name).c_str()); // Truncating would wait for the disk.
    std::ofstream(folder + name, std::ios::binary) << contents;
  };
  const auto next_part = [&](std::string_view mark) {
    const std::string_view part = input.substr(0, input.find(mark));
    input.remove_prefix(std::min(input.size(), part.size() + mark.size()));
    return part;
  };
  const std::string_view summary = readers::format.summary;
  if (summary.find("MATLAB") != std::string_view::npos) {
    put("mesh.in", input);
  }
  if (summary.find("OpenFOAM") != std::string_view::npos) {
    for (const char* name :
         {"points", "faces", "owner", "neighbour", "boundary", "cellZones", "faceZones"}) {
      put(name, next_part(next_file));
    }
    return "";
  }
  if (summary.find("Triangle") == std::string_view::npos) {
    return input;
  }
  const std::string_view zero("\0", 1);
  const std::string_view nodes = next_part(zero);
  put("mesh.ele", next_part(zero));
  const std::string_view sides = next_part(zero);
  put("mesh.edge", sides);
  put("mesh.face", sides);
  return nodes;
}

bool is_sound(const CurvedMeshData& data) {
  const Mesh mesh = build_mesh(data.polygons, "input", {});
  bool sound = true;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    sound = sound && signed_area(mesh.polygon(cell)) > 0;
  }
  return sound;
}

bool is_sound(const SolidMeshData& data) {
  const SolidMesh mesh = build_solid(data, "input", {});
  bool sound = true;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    sound = sound && volume_of(mesh, cell) > 0;
  }
  return sound;
}

/// One line of a VTK file can rightly ask for millions of cells, which only slows the search.
bool asks_for_large_grid(std::string_view input) {
  const std::size_t at = readers::lower_case(input).find("dimensions");
  if (at == std::string::npos) {
    return false;
  }
  readers::Scanner in(input.substr(at), "");
  in.word();
  return in.number() * in.number() * in.number() > 3e3;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::string folder = "scratch_" + std::to_string(::getpid()) + "/";
  std::filesystem::create_directory(folder);
  const std::string_view input = put_on_disk({reinterpret_cast<const char*>(data), size}, folder);
  try {
    // HDF5 is parsed by its own library, which leaks on damaged files.
    if (readers::format.recognises(input) && !asks_for_large_grid(input) &&
        !readers::is_hdf5_mat_file(input)) {
      if (!std::visit([](const auto& found) { return is_sound(found); },
                      readers::format.read(input, folder + "mesh.in"))) {
        std::abort();
      }
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
