// Gmsh's .geo scripts and CAD files, meshed by the Gmsh library.
#include "geo/drawing.hpp"
#include "geo/drawing_text.hpp"
#include "geo/groups.hpp"
#include "geo/model.hpp"
#include "geo/script.hpp"
#include "geo/size.hpp"
#include "geo/solid_model.hpp"

#include <thermovem/error.hpp>

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <optional>
#include <sstream>
#include <streambuf>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace thermovem::outline {
namespace {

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

/// OpenCASCADE reports on standard output, which may have to hold nothing but JSON.
class MutedOutput {
public:
  MutedOutput() : before_(std::cout.rdbuf(&discarded_)) {}
  MutedOutput(const MutedOutput&) = delete;
  MutedOutput& operator=(const MutedOutput&) = delete;
  ~MutedOutput() { std::cout.rdbuf(before_); }

private:
  std::stringbuf discarded_;
  std::streambuf* before_;
};

class GeoReader : public AnyMeshReader {
public:
  static void declare(Declaration& declaration) {
    declaration.summary = "Meshes a Gmsh .geo file, or a STEP, BREP or IGES file";
    LargestSize::declare(declaration);
    Refinements::declare(declaration);
  }
  explicit GeoReader(const Settings& settings) : size_(settings), refinements_(settings) {}

  /// It is asked only about files with the extensions of geometries, so any text but a mesh will
  /// do.
  [[nodiscard]] bool recognises(std::string_view contents) const override {
    return drawing_format(contents) ||
           (contents.find('\0') == contents.npos && contents.find_first_of("=;") != contents.npos &&
            contents.find_first_of("$<#") != 0);
  }

  [[nodiscard]] AnyMeshData read_any(std::string_view contents,
                                     const std::string& path) const override {
    const std::optional<std::string> format = format_of(contents, path);
    const Script script = format ? Script{} : checked_script(contents, path);
    const GmshScope scope;
    const MutedOutput muted;
    const GmshLog log(script, path);
    std::vector<std::string> notices = script.notices;
    AnyMeshData data;
    try {
      if (format) {
        notices = open_drawing(path, *format, size_.value());
      } else {
        GmshScope::run(script.text);
      }
      log.check();
      const int dimension = entities_of(3).empty() ? 2 : 3;
      make_mesh(dimension, log);
      if (dimension == 3 || format) {
        number_unless_named(dimension - 1, notices);
        number_unless_named(dimension, notices);
      }
      data = dimension == 3 ? AnyMeshData(solid_of_model(path)) : mesh_of_model();
    } catch (const InputError&) {
      throw;
    } catch (...) { // Some of Gmsh's exceptions are not standard ones, but all are logged.
      log.check();
      throw;
    }
    log.check();
    auto* plane = std::get_if<CurvedMeshData>(&data);
    if (plane != nullptr && plane->polygons.cell_count() == 0) {
      throw InputError(path +
                       ": there is no surface to mesh; add a Curve Loop and a Plane Surface");
    }
    auto& told = plane != nullptr ? plane->polygons.notices : std::get<SolidMeshData>(data).notices;
    for (const std::vector<std::string>& more : {notices, log.warnings()}) {
      told.insert(told.end(), more.begin(), more.end());
    }
    return data;
  }

private:
  /// That of a CAD file, or nothing for a script. Only a file that is named as one runs as one.
  static std::optional<std::string> format_of(std::string_view contents, const std::string& path) {
    const std::string extension = std::filesystem::path(path).extension().string();
    if (extension.starts_with(".g") || extension.starts_with(".G") || extension.empty()) {
      return std::nullopt;
    }
    std::optional<std::string> format = drawing_format(contents);
    if (!format) {
      throw InputError(path + ": it does not start as a STEP, BREP or IGES file does; export it "
                              "again, as text");
    }
    check_drawing(contents, *format, path);
    return format;
  }

  /// A script that says `Mesh 2;`, or in 3D `Mesh 3;`, keeps the mesh that it has made.
  void make_mesh(int dimension, const GmshLog& log) const {
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, dimension);
    size_.apply(dimension, !types.empty());
    gmsh::option::setNumber("Mesh.ElementOrder", 1);
    types.empty() ? gmsh::model::mesh::generate(dimension) : gmsh::model::mesh::setOrder(1);
    log.check();
    refinements_.apply();
  }

  LargestSize size_;
  Refinements refinements_;
};

} // namespace
} // namespace thermovem::outline

THERMOVEM_MESH_READER(thermovem::outline::GeoReader)
