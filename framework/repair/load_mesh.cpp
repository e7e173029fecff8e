#include "framework/repair/load_mesh.hpp"

#include "framework/kernel/mesh/polygon.hpp"
#include "framework/repair/baffles.hpp"
#include "framework/repair/curves.hpp"
#include "framework/repair/dual_mesh.hpp"
#include "framework/repair/extrude.hpp"
#include "framework/repair/read_mesh_file.hpp"
#include "framework/repair/solid_draft.hpp"
#include "framework/support/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace thermovem {
namespace {

using LoadedMesh = std::variant<ShapedMesh, ShapedSolid>;

/// Adds the kernel's keys to a generator's.
Declaration with_common_keys(Declaration declaration) {
  declaration.flag("dual", "Replace triangles by their polygonal dual").optional();
  declaration.any("boundaries", "Names for edges or faces, by a condition on x, y and z")
      .optional();
  declaration.any("regions", "Names for cells, by a condition on x, y and z").optional();
  // A released generator may have a key of its own with one of the next names, and keeps it.
  Declaration shaping;
  shaping.flag("curved", "Circles and high-order elements keep their shape").optional();
  shaping.number("scale", "Multiplies the coordinates").above(0).optional();
  shaping.text("axis", "The axis round which the mesh turns").one_of({"x", "y"}).optional();
  shaping.any("periodic", "Pairs of boundaries").optional();
  shaping.any("extrude", "The depth and the layers of prisms along z").optional();
  for (const Parameter& key : shaping.parameters) {
    if (std::ranges::count(declaration.parameters, key.name, &Parameter::name) == 0) {
      declaration.parameters.push_back(key);
    }
  }
  return declaration;
}

/// Applies the keys `curved` and `scale`.
CurvedMeshData as_asked(CurvedMeshData data, const Value& keys) {
  if (const Value* curved = keys.find("curved"); curved != nullptr && curved->number == 0) {
    data.curves.clear();
  }
  if (const Value* scale = keys.find("scale")) {
    const auto multiply = [&](Point& at) { at = scale->number * at; };
    std::ranges::for_each(data.polygons.vertices, multiply);
    std::ranges::for_each(data.polygons.z, [&](double& z) { z *= scale->number; });
    for (std::vector<Point>& curve : data.curves) {
      std::ranges::for_each(curve, multiply);
    }
  }
  return data;
}

/// Applies the key `scale`.
SolidMeshData as_asked(SolidMeshData data, const Value& keys) {
  if (const Value* scale = keys.find("scale")) {
    std::ranges::for_each(data.vertices, [&](Position& at) { at = scale->number * at; });
  }
  return data;
}

LoadedMesh build_as_asked(AnyMeshData data, const Value& keys, const std::string& source,
                          const Notice& notice, const SlitChoice& slits = {}) {
  if (auto* solid = std::get_if<SolidMeshData>(&data)) {
    return ShapedSolid{build_solid(as_asked(std::move(*solid), keys), source, notice, slits), {}};
  }
  return build_shaped_mesh(as_asked(std::get<CurvedMeshData>(std::move(data)), keys), source,
                           notice, slits);
}

/// Refuses the keys that have no meaning for a source of polyhedra, or for an extruded mesh.
void refuse_plane_keys(const Value& keys, bool is_extruded) {
  if (const Value* axis = keys.find("axis")) {
    axis->fail(is_extruded ? "a mesh either turns round an axis or is extruded; remove one key"
                           : "only a 2D mesh can turn round an axis, and this one is 3D; remove "
                             "the key, or give the mesh of a section through the axis");
  }
  for (const auto& [key, reason] :
       {std::pair{"dual", "needs a 2D mesh of triangles, and this mesh is 3D"},
        std::pair{"curved", "the faces of a 3D mesh are always flat"},
        std::pair{"extrude", "needs a 2D mesh, and this one is 3D already"}}) {
    const Value* given = is_extruded ? nullptr : keys.find(key);
    if (given != nullptr && (given->type != Value::Type::flag || given->number != 0)) {
      given->fail(fmt::format("{}; remove the key", reason));
    }
  }
}

/// The names in a key that holds one or a list. Mistakes in it are reported where it is used.
std::set<std::string> names_in(const Value& key) {
  std::set<std::string> names;
  for (const Value& name : key.type == Value::Type::list ? key.items : std::vector{key}) {
    names.insert(name.type == Value::Type::number ? fmt::format("{}", name.number) : name.text);
  }
  return names;
}

SlitChoice slit_choice(const Settings& settings, const Value& physics) {
  SlitChoice choice;
  if (settings.has("slits")) {
    choice.listed = names_in(settings.value("slits"));
  }
  for (const Value& component : physics.items) {
    std::vector<std::set<std::string>>& entries = choice.conditions.emplace_back();
    if (const Value* boundary = component.find("boundary")) {
      for (const Value& entry : boundary->items) {
        if (const Value* on = entry.find("on")) {
          entries.push_back(names_in(*on));
        }
      }
    }
  }
  return choice;
}

void check_listed_slits(const Settings& settings, const LoadedMesh& mesh) {
  if (!settings.has("slits")) {
    return;
  }
  const auto* plane = std::get_if<ShapedMesh>(&mesh);
  const auto* solid = std::get_if<ShapedSolid>(&mesh);
  const Parts& boundaries = plane != nullptr ? plane->boundaries : solid->boundaries;
  const std::vector<int> open = plane != nullptr ? slit_edges(*plane) : slit_faces(*solid);
  const auto is_open = [&](int edge) { return std::ranges::binary_search(open, edge); };
  const std::string kind = plane != nullptr ? "curve" : "surface";
  std::vector<std::string> known;
  for (const auto& boundary : boundaries) {
    known.push_back(boundary.first);
  }
  for (const std::string& name : names_in(settings.value("slits"))) {
    if (name.empty()) {
      settings.fail("slits", R"(expected a list of names, such as ["plate"], or [] for none)");
    }
    if (!boundaries.contains(name)) {
      settings.fail("slits", fmt::format("the file has no {} '{}'; {}", kind, name,
                                         suggest(name, known, kind + "s")));
    }
    if (std::ranges::none_of(boundaries.at(name), is_open)) {
      settings.fail("slits",
                    fmt::format("'{}' cannot be a slit: it must lie inside the mesh{}", name,
                                plane != nullptr
                                    ? ", and be longer than one edge or touch the outline"
                                    : ""));
    }
  }
}

LoadedMesh mesh_from_file(Value& table, Loader& loader, const Settings::Evaluator& evaluator,
                          const Notice& notice, const Value& physics) {
  Declaration declaration;
  declaration.path("file", "A mesh file");
  declaration.text("labels", "The cell array of a VTK file that numbers its groups").optional();
  declaration.integer("refinements", "How often the cells of a .geo file are split").optional();
  declaration.number("size", "The largest cell size for a .geo, STEP, BREP or IGES file")
      .above(0)
      .optional();
  declaration.any("slits", "The file's curves that are thin walls with two sides").optional();
  const Settings settings(with_common_keys(declaration), table, evaluator);
  const std::string path = settings.path("file");
  LoadedMesh mesh = build_as_asked(read_mesh_file(settings, loader), settings.resolved(), path,
                                   notice, slit_choice(settings, physics));
  check_listed_slits(settings, mesh);
  table = settings.resolved();
  for (Value& entry : table.items) {
    if (entry.name == "file") {
      entry.text = std::filesystem::absolute(path).string();
    }
  }
  return mesh;
}

AnyMeshData generate_with(const MeshGenerator& generator, const SpaceFormulas& formulas) {
  if (const auto* any = dynamic_cast<const AnyMeshGenerator*>(&generator)) {
    return any->generate_any(formulas);
  }
  const PositionFormulas in_plane = [&](const Value& formula) { return formulas(formula); };
  const auto* curved = dynamic_cast<const CurvedMeshGenerator*>(&generator);
  return curved != nullptr ? curved->generate_curved(in_plane)
                           : CurvedMeshData{generator.generate(in_plane), {}};
}

LoadedMesh generated_mesh(Value& table, Loader& loader, const Settings::Evaluator& evaluator,
                          const Notice& notice, const SpaceFormulas& formulas) {
  const Plugin& plugin = loader.load(*table.find("generator"), PluginKind::mesh_generator);
  Declaration declaration = plugin.declaration;
  declaration.text("generator", "The generator's name");
  const Settings settings(with_common_keys(declaration), table, evaluator);
  const SpaceFormulas constants = [&](const Value& value) -> std::function<double(Position)> {
    if (value.type != Value::Type::number && !evaluator) {
      value.fail("expected a number");
    }
    const double number = value.type == Value::Type::number ? value.number : evaluator(value);
    return [number](Position) { return number; };
  };
  AnyMeshData data;
  try {
    data = generate_with(*plugin.create<MeshGenerator>(settings), formulas ? formulas : constants);
  } catch (...) {
    rethrow_from_plugin(plugin.name);
  }
  table = settings.resolved();
  try {
    return build_as_asked(std::move(data), kernel_keys(table, loader),
                          "generator '" + plugin.name + "'", notice);
  } catch (const InputError& error) {
    table.fail(fmt::format(
        "these settings give a faulty mesh; try milder ones, or another seed ({})", error.what()));
  }
}

ShapedMesh dual_of_triangles(const Value& key, const ShapedMesh& mesh, const Notice& notice) {
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    if (mesh.vertices_of(cell).size() != 3) {
      key.fail(fmt::format("needs a mesh of triangles, but the cell at {} has {} corners",
                           to_text(centroid(mesh.polygon(cell))), mesh.vertices_of(cell).size()));
    }
  }
  return build_shaped_mesh(dual_mesh(mesh, mesh.arcs), "the dual mesh", notice);
}

} // namespace

LoadedMesh load_any_mesh(Value& table, Loader& loader, const Settings::Evaluator& evaluator,
                         const Notice& notice, const SpaceFormulas& formulas,
                         const Value& physics) {
  const Value* generator = table.find("generator");
  if (generator != nullptr && table.find("file") != nullptr) {
    table.fail("give `file` or `generator`, not both; --set 'mesh={file=\"...\"}' replaces the "
               "whole table");
  }
  if (generator == nullptr && table.find("file") == nullptr) {
    for (const Value& entry : table.items) {
      const std::string hint = suggest(entry.name, {"file", "generator"}, "sources of a mesh");
      if (hint.starts_with("did you mean")) {
        entry.fail("unknown key; " + hint);
      }
    }
    table.fail("give a `file`, or a `generator` such as \"quads\"");
  }
  LoadedMesh mesh = generator != nullptr
                        ? generated_mesh(table, loader, evaluator, notice, formulas)
                        : mesh_from_file(table, loader, evaluator, notice, physics);
  const Value keys = kernel_keys(table, loader);
  auto* plane = std::get_if<ShapedMesh>(&mesh);
  if (plane == nullptr) {
    refuse_plane_keys(keys, false);
    return mesh;
  }
  if (const Value* dual = table.find("dual"); dual != nullptr && dual->number != 0) {
    *plane = dual_of_triangles(*dual, *plane, notice);
  }
  if (const Value* layers = keys.find("extrude")) {
    refuse_plane_keys(keys, true);
    return extrude(*plane, *layers, evaluator, notice);
  }
  return mesh;
}

Value kernel_keys(Value table, Loader& loader) {
  if (const Value* generator = table.find("generator")) {
    const Declaration& own = loader.load(*generator).declaration;
    std::erase_if(table.items, [&](const Value& key) {
      return std::ranges::count(own.parameters, key.name, &Parameter::name) > 0;
    });
  }
  return table;
}

} // namespace thermovem
