// The libFuzzer target of whichever mesh reader it is linked with. What a reader accepts goes on
// through the kernel's repairs, and must come out as cells of positive area.
#include "framework/repair/draft.hpp"
#include "plugins/mesh_readers/matlab_envelope.hpp"
#include "plugins/mesh_readers/reader.hpp"

#include <unistd.h>

#include <cstdlib>
#include <fstream>

namespace {

using namespace thermovem;

/// Some readers open files themselves. A zero byte parts Triangle's three.
std::string_view put_on_disk(std::string_view input, const std::string& stem) {
  const auto put = [&](const char* extension, std::string_view contents) {
    std::remove((stem + extension).c_str()); // Truncating would wait for the disk.
    std::ofstream(stem + extension, std::ios::binary) << contents;
  };
  const std::string_view summary = readers::format.summary;
  if (summary.find("MATLAB") != std::string_view::npos) {
    put(".in", input);
  }
  if (summary.find("Triangle") == std::string_view::npos) {
    return input;
  }
  const auto next_part = [&] {
    const std::string_view part = input.substr(0, input.find('\0'));
    input.remove_prefix(std::min(input.size(), part.size() + 1));
    return part;
  };
  const std::string_view nodes = next_part();
  put(".ele", next_part());
  put(".edge", next_part());
  return nodes;
}

/// One line of a VTK file can rightly ask for millions of cells, which only slows the search.
bool asks_for_large_grid(std::string_view input) {
  const std::size_t at = readers::lower_case(input).find("dimensions");
  if (at == std::string::npos) {
    return false;
  }
  readers::Scanner in(input.substr(at), "");
  in.word();
  return in.number() * in.number() > 1e4;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::string stem = "scratch_" + std::to_string(::getpid());
  const std::string_view input = put_on_disk({reinterpret_cast<const char*>(data), size}, stem);
  try {
    // HDF5 is parsed by its own library, which leaks on damaged files.
    if (readers::format.recognises(input) && !asks_for_large_grid(input) &&
        !readers::is_hdf5_mat_file(input)) {
      const Mesh mesh = build_mesh(readers::format.read(input, stem + ".in").polygons, "input", {});
      for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        if (!(signed_area(mesh.polygon(cell)) > 0)) {
          std::abort();
        }
      }
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
