#include "framework/repair/read_mesh_file.hpp"

#include <thermovem/files.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <set>
#include <system_error>

namespace thermovem {
namespace {

constexpr std::string_view reader_prefix = "read_";
/// It only names formats that no other reader takes, and says how to convert them.
constexpr std::string_view foreign_reader = "read_foreign";

/// Likely readers come first, so that the libraries behind the others are not loaded.
std::vector<std::string> reader_names(const Loader& loader, const std::string& path) {
  std::vector<std::string> names = loader.available();
  std::erase_if(names, [](const std::string& name) { return !name.starts_with(reader_prefix); });
  std::string extension = path.substr(path.find_last_of("./") + 1);
  for (char& letter : extension) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  if (!is_geometry_extension(extension)) { // It would load Gmsh, which is slow.
    std::erase(names, "read_geo");
  }
  std::ranges::stable_sort(names, {}, [&](const std::string& name) {
    const bool is_likely =
        name == "read_geo" || name.find(extension, reader_prefix.size()) != std::string::npos;
    return name == foreign_reader ? 2 : (is_likely ? 0 : 1);
  });
  return names;
}

/// Text as UTF-8, and a binary file as it is. Every binary format holds zero bytes.
std::string read_contents(const std::string& path) {
  std::string bytes = read_bytes(path);
  const auto is_printable = [](unsigned char byte) { return byte >= ' ' && byte <= '~'; };
  const bool is_wide =
      bytes.size() >= 2 &&
      (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") ||
       (bytes[0] == 0 && is_printable(bytes[1])) || (bytes[1] == 0 && is_printable(bytes[0])));
  const bool has_accents =
      bytes.find('\0') == std::string::npos &&
      std::any_of(bytes.begin(), bytes.end(), [](unsigned char byte) { return byte >= 0x80; });
  // A pipe cannot be read twice.
  if ((is_wide || has_accents) && std::filesystem::is_regular_file(path)) {
    return read_text(path);
  }
  return bytes;
}

/// These keys go to the readers that declare them.
Settings reader_settings(const Plugin& plugin, const Settings& mesh) {
  Value table;
  for (const auto& [key, purpose] :
       {std::pair{"labels", "names a cell array of a VTK file"},
        std::pair{"refinements", "refines the mesh of a .geo file"},
        std::pair{"size", "sets the size of the cells of a .geo or CAD file"}}) {
    if (!mesh.has(key)) {
      continue;
    }
    if (std::ranges::count(plugin.declaration.parameters, key, &Parameter::name) == 0) {
      mesh.fail(key, fmt::format("{}, and this file is in another format; remove it", purpose));
    }
    table.items.push_back(mesh.value(key));
  }
  return {plugin.declaration, table};
}

AnyMeshData read_with(const MeshReader& reader, std::string_view contents,
                      const std::string& path) {
  if (const auto* any = dynamic_cast<const AnyMeshReader*>(&reader)) {
    return any->read_any(contents, path);
  }
  const auto* curved = dynamic_cast<const CurvedMeshReader*>(&reader);
  return curved != nullptr ? curved->read_curved(contents, path)
                           : CurvedMeshData{reader.read(contents, path), {}};
}

} // namespace

bool is_geometry_extension(const std::string& extension) {
  return std::set<std::string>{"geo", "geo_unrolled", "step", "stp", "brep", "iges", "igs"}
      .contains(extension);
}

AnyMeshData read_mesh_file(const Settings& settings, Loader& loader) {
  std::string path = settings.path("file");
  std::error_code unreadable; // read_contents reports it.
  const bool is_folder = std::filesystem::is_directory(path, unreadable);
  path += is_folder && !path.ends_with('/') ? "/" : "";
  std::string contents = is_folder ? "" : read_contents(path);
  if (path.ends_with(".foam")) {
    contents.clear();
  } else if (contents.empty() && !is_folder) {
    throw InputError(path + ": the file is empty");
  }
  std::string tried;
  std::string failures;
  for (const std::string& name : reader_names(loader, path)) {
    Value wanted = settings.value("file");
    wanted.text = name;
    std::unique_ptr<MeshReader> reader;
    const Plugin* plugin = nullptr;
    try {
      plugin = &loader.load(wanted, PluginKind::mesh_reader);
      reader = plugin->create<MeshReader>(Settings(plugin->declaration, Value{}));
    } catch (const InputError& error) { // One broken reader must not block every format.
      failures += fmt::format("\n  {}", error.what());
      continue;
    }
    try {
      // Only the readers that know of 3D meshes have been told to expect folders.
      const bool may_read =
          !contents.empty() || dynamic_cast<AnyMeshReader*>(reader.get()) != nullptr;
      if (may_read && reader->recognises(contents)) {
        reader = plugin->create<MeshReader>(reader_settings(*plugin, settings));
        return read_with(*reader, contents, path);
      }
    } catch (...) {
      rethrow_from_plugin(name);
    }
    if (name != foreign_reader) {
      tried += (tried.empty() ? "" : ", ") + name.substr(reader_prefix.size());
    }
  }
  if (is_folder) {
    throw InputError(fmt::format("{}: is a folder; name the mesh file in it{}", path, failures));
  }
  throw InputError(fmt::format("{}: not a mesh in a known format; convert it to one of: {}{}", path,
                               tried, failures));
}

} // namespace thermovem
