// Gmsh's .geo scripts, meshed by the Gmsh library.
#include "geo/model.hpp"
#include "geo/script.hpp"

#include <thermovem/error.hpp>

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

namespace thermovem::outline {
namespace {

/// Gmsh reads only files. In a folder of its own, it finds no others that it would read unasked.
class ScriptFile {
public:
  explicit ScriptFile(const std::string& text) {
    std::error_code unusable;
    const auto parent = std::filesystem::temp_directory_path(unusable);
    folder_ = ((unusable ? "/tmp" : parent) / "thermovem-XXXXXX").string();
    if (::mkdtemp(folder_.data()) == nullptr || !(std::ofstream(path()) << text).flush()) {
      throw SystemError("cannot write " + path() + " for Gmsh; set TMPDIR to a folder with room");
    }
  }
  ScriptFile(const ScriptFile&) = delete;
  ScriptFile& operator=(const ScriptFile&) = delete;
  ~ScriptFile() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] std::string path() const { return folder_ + "/script.geo"; }

private:
  std::string folder_;
};

/// Gmsh's messages from its making on, in terms of the user's files.
class GmshLog {
public:
  GmshLog(const Script& script, const std::string& path) : script_(script), path_(path) {
    gmsh::logger::start();
  }
  GmshLog(const GmshLog&) = delete;
  GmshLog& operator=(const GmshLog&) = delete;
  ~GmshLog() { gmsh::logger::stop(); }

  /// Throws the first error, from which the others usually follow. Its line may come after it.
  void check() const {
    const std::vector<std::string> errors = messages("Error");
    if (!errors.empty()) {
      const auto placed = std::ranges::find_if(
          errors, [&](const std::string& error) { return split(error).first != path_; });
      const std::string place = placed == errors.end() ? path_ : split(*placed).first;
      throw InputError(fmt::format("{}: Gmsh says: {}", place, split(errors[0]).second));
    }
    std::string unlogged; // A script may have silenced the log.
    gmsh::logger::getLastError(unlogged);
    if (!unlogged.empty()) {
      throw InputError(
          fmt::format("{}: Gmsh says: {}", split(unlogged).first, split(unlogged).second));
    }
  }

  [[nodiscard]] std::vector<std::string> warnings() const {
    constexpr std::size_t most = 3;
    std::vector<std::string> found = messages("Warning");
    found.resize(std::min(found.size(), most));
    for (std::string& text : found) {
      text = "Gmsh warns: " + split(text).second;
    }
    return found;
  }

private:
  static std::vector<std::string> messages(std::string_view level) {
    std::vector<std::string> all, found;
    gmsh::logger::get(all);
    for (const std::string& message : all) {
      if (message.starts_with(level)) {
        found.push_back(message.substr(message.find_first_not_of(": ", level.size())));
      }
    }
    return found;
  }

  /// The place and the rest of "'FILE', line 3: REST".
  [[nodiscard]] std::pair<std::string, std::string> split(const std::string& message) const {
    constexpr std::string_view marker = "script.geo', line ";
    const std::size_t at = message.find(marker);
    const std::size_t rest = message.find(": ", at);
    if (rest == std::string::npos || script_.places.empty()) {
      return {path_, message};
    }
    const long line = std::strtol(&message[at + marker.size()], nullptr, 10);
    return {script_.places[std::clamp<long>(line, 1, std::ssize(script_.places)) - 1],
            message.substr(rest + 2)};
  }

  const Script& script_;
  const std::string& path_;
};

bool has_entities(int dimension) {
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, dimension);
  return !entities.empty();
}

/// A script that says `Mesh 2;` keeps the mesh that it has made.
void mesh_unless_meshed() {
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, 2);
  gmsh::option::setNumber("Mesh.ElementOrder", 1);
  types.empty() ? gmsh::model::mesh::generate(2) : gmsh::model::mesh::setOrder(1);
}

class GeoReader : public CurvedMeshReader {
public:
  static void declare(Declaration& declaration) {
    declaration.summary = "Meshes a Gmsh .geo file, and keeps its curves";
    Refinements::declare(declaration);
  }
  explicit GeoReader(const Settings& settings) : refinements_(settings) {}

  /// It is asked only about files whose names end in .geo, so any text but a mesh will do.
  [[nodiscard]] bool recognises(std::string_view contents) const override {
    return contents.find('\0') == contents.npos && contents.find_first_of("=;") != contents.npos &&
           contents.find_first_of("$<#") != 0;
  }

  [[nodiscard]] CurvedMeshData read_curved(std::string_view contents,
                                           const std::string& path) const override {
    const Script script = checked_script(contents, path);
    const GmshScope scope;
    const GmshLog log(script, path);
    CurvedMeshData data;
    try {
      gmsh::open(ScriptFile(script.text).path());
      GmshScope::restrain();
      log.check();
      if (has_entities(3)) {
        throw InputError(path + ": this is a 3D geometry, with volumes; give surfaces in a plane "
                                "of constant z");
      }
      mesh_unless_meshed();
      log.check();
      refinements_.apply();
      data = mesh_of_model();
    } catch (const InputError&) {
      throw;
    } catch (...) { // Some of Gmsh's exceptions are not standard ones, but all are logged.
      log.check();
      throw;
    }
    log.check();
    if (data.polygons.cell_count() == 0) {
      throw InputError(path +
                       ": there is no surface to mesh; add a Curve Loop and a Plane Surface");
    }
    for (const std::vector<std::string>& notices : {script.notices, log.warnings()}) {
      data.polygons.notices.insert(data.polygons.notices.end(), notices.begin(), notices.end());
    }
    return data;
  }

private:
  Refinements refinements_;
};

} // namespace
} // namespace thermovem::outline

THERMOVEM_MESH_READER(thermovem::outline::GeoReader)
