#include "simulation/state/state_file.hpp"

#include "framework/repair/cell_shell.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

namespace thermovem {
namespace {

static_assert(std::endian::native == std::endian::little, "state files are little-endian");

constexpr std::string_view signature = "thermovem state\n";
/// A plane state needs nothing of version 3, and is written as earlier programs read it.
constexpr std::uint32_t plane_version = 2, latest_version = 3;

std::uint32_t checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

[[noreturn]] void refuse_damaged(const std::string& origin, const std::string& reason) {
  throw InputError(origin + ": the state file is damaged: " + reason +
                   "; restart from another copy, or run without --restart");
}

struct Encoder {
  std::string bytes;

  template <class T> void number(const T& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  template <class List> void length(const List& list) { number(std::uint64_t{list.size()}); }
  template <class List> void list(const List& list) {
    length(list);
    bytes.append(reinterpret_cast<const char*>(list.data()), list.size() * sizeof list[0]);
  }
};

struct Decoder {
  std::string_view bytes;
  const std::string& origin;

  void take(void* into, std::size_t size) {
    if (size > bytes.size()) {
      refuse_damaged(origin, "it ends too soon");
    }
    std::copy_n(bytes.data(), size, static_cast<char*>(into));
    bytes.remove_prefix(size);
  }
  template <class T> void number(T& value) { take(&value, sizeof value); }
  template <class List> void length(List& list) {
    std::uint64_t count = 0;
    number(count);
    if (count > bytes.size() / std::min<std::size_t>(sizeof list[0], 16)) {
      refuse_damaged(origin, "a list is longer than the file");
    }
    list.resize(count);
  }
  template <class List> void list(List& list) {
    length(list);
    take(list.data(), list.size() * sizeof list[0]);
  }
};

/// The layout, for writing and for reading. Each version only adds to the end of the one before.
template <class Coder, class Stored>
void layout(Coder& coder, Stored& state, std::uint32_t version) {
  coder.number(state.order);
  coder.number(state.step_number);
  coder.number(state.time);
  coder.number(state.next_step);
  coder.list(state.vertices);
  coder.list(state.cell_start);
  coder.list(state.cell_vertices);
  coder.length(state.fields);
  for (auto& field : state.fields) {
    coder.list(field.name);
    coder.number(field.kind);
    coder.list(field.start);
    coder.list(field.values);
    coder.list(field.rates);
  }
  if (version == 1) {
    return;
  }
  coder.number(state.radial);
  coder.length(state.arcs);
  for (auto& arc : state.arcs) {
    coder.number(arc.corner);
    coder.list(arc.bulge);
  }
  coder.length(state.integrals);
  for (auto& [name, value] : state.integrals) {
    coder.list(name);
    coder.number(value);
  }
  if (version == 2) {
    return;
  }
  coder.list(state.solid.vertices);
  for (auto* lists : {&state.solid.faces, &state.solid.cell_faces}) {
    coder.list(lists->start);
    coder.list(lists->items);
  }
  coder.list(state.solid.face_cells);
}

/// Whether `start` cuts `total` items into one list or more, none shorter than `least`.
bool cuts_into_lists(const std::vector<int>& start, std::size_t total, int least) {
  return start.size() > 1 && start[0] == 0 && std::size_t(start.back()) == total &&
         std::ranges::adjacent_find(start, [&](int a, int b) { return b < a || b - a < least; }) ==
             start.end();
}

bool are_indices(const std::vector<int>& items, std::ptrdiff_t count) {
  return std::ranges::all_of(items, [&](int item) { return is_index(item, count); });
}

using EntityCounts = std::vector<std::array<int, 3>>;

/// The vertices, edges and faces of each cell; none if the mesh is not sound.
EntityCounts counts_of_polygons(const StoredState& state) {
  if (!cuts_into_lists(state.cell_start, state.cell_vertices.size(), 3) ||
      !are_indices(state.cell_vertices, std::ssize(state.vertices)) ||
      !std::ranges::all_of(state.vertices, [](Point at) { return std::isfinite(at.x + at.y); })) {
    return {};
  }
  EntityCounts counts;
  for (std::size_t cell = 0; cell + 1 < state.cell_start.size(); ++cell) {
    const int sides = state.cell_start[cell + 1] - state.cell_start[cell];
    counts.push_back({sides, sides, 0});
  }
  return counts;
}

EntityCounts counts_of_polyhedra(const SolidMesh& mesh) {
  const auto is_cell = [&](int cell) { return cell >= -1 && cell < mesh.cell_count(); };
  if (!cuts_into_lists(mesh.faces.start, mesh.faces.items.size(), 3) ||
      !cuts_into_lists(mesh.cell_faces.start, mesh.cell_faces.items.size(), 4) ||
      !are_indices(mesh.faces.items, std::ssize(mesh.vertices)) ||
      !are_indices(mesh.cell_faces.items, mesh.faces.size()) ||
      std::ssize(mesh.face_cells) != mesh.faces.size() ||
      !std::ranges::all_of(mesh.face_cells,
                           [&](auto cells) { return is_cell(cells[0]) && is_cell(cells[1]); }) ||
      !std::ranges::all_of(mesh.vertices,
                           [](Position at) { return std::isfinite(at.x + at.y + at.z); })) {
    return {};
  }
  const AnyMesh whole(ShapedSolid{mesh, {}});
  EntityCounts counts;
  CellShell shell;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    if (!shell.pair_edges(mesh, cell)) {
      return {};
    }
    counts.push_back({int(whole.vertices_of(cell).size()), int(whole.edges_of(cell).size()),
                      int(whole.facets_of(cell).size())});
  }
  return counts;
}

bool is_consistent(const StoredState& state) {
  const auto finite = [](double value) { return std::isfinite(value); };
  const bool is_plane = state.dimension() == 2;
  const EntityCounts counts =
      is_plane ? counts_of_polygons(state) : counts_of_polyhedra(state.solid);
  if (counts.empty() || state.order < lowest_order ||
      state.order > (is_plane ? highest_order : highest_solid_order) ||
      !finite(state.time + state.next_step) || state.next_step < 0) {
    return false;
  }
  const auto is_sound = [&](const StoredState::StoredArc& arc) {
    return is_index(arc.corner, std::ssize(state.cell_vertices)) &&
           std::ranges::all_of(arc.bulge, [&](Point point) { return finite(point.x + point.y); });
  };
  if (!is_index(state.radial + 1, 3) || !std::ranges::all_of(state.arcs, is_sound) ||
      !std::ranges::all_of(state.integrals, finite, &Named<double>::value_type::second)) {
    return false;
  }
  return std::ranges::all_of(state.fields, [&](const StoredState::StoredField& field) {
    bool sound = field.kind >= 0 && field.kind <= static_cast<int>(SpaceKind::amount) &&
                 cuts_into_lists(field.start, field.values.size(), 0) &&
                 field.start.size() == counts.size() + 1 &&
                 std::ranges::all_of(field.values, finite) &&
                 (field.rates.empty() || field.rates.size() == field.values.size()) &&
                 std::ranges::all_of(field.rates, finite);
    for (std::size_t cell = 0; sound && cell + 1 < field.start.size(); ++cell) {
      const int count = field.start[cell + 1] - field.start[cell];
      sound = count == 0 || count == dof_count(SpaceKind{field.kind}, state.order, counts[cell]);
    }
    return sound;
  });
}

void capture_polygons(const AnyMesh& mesh, StoredState& state) {
  const ShapedMesh& plane = *mesh.plane();
  state.vertices = plane.vertices;
  state.cell_start = plane.cell_start;
  state.cell_vertices = plane.cell_vertices;
  state.radial = plane.radial.value_or(-1);
  for (const auto& [edge, bulge] : plane.arcs) {
    const Side side = side_of(mesh, edge, plane.edges[edge].cells[0]);
    state.arcs.push_back({plane.cell_start[side.cell] + side.index, bulge});
  }
}

} // namespace

StoredState capture_state(const Equations& equations, const Clock& clock) {
  const Discretisation& discretisation = equations.discretisation();
  const AnyMesh& mesh = discretisation.mesh();
  StoredState state{"the earlier solution",
                    discretisation.order(),
                    clock.number,
                    clock.time,
                    clock.next_step,
                    {},
                    {},
                    {},
                    {}};
  if (mesh.plane() != nullptr) {
    capture_polygons(mesh, state);
  } else {
    const SolidMesh& solid = *mesh.solid();
    state.solid = {solid.vertices, solid.faces, solid.face_cells, solid.cell_faces, {}, {}};
  }
  const std::vector<Field>& fields = discretisation.model().fields();
  for (int index = 0; index < std::ssize(fields); ++index) {
    if (fields[index].role == Field::Role::derived) {
      continue;
    }
    auto& stored = state.fields.emplace_back(
        StoredState::StoredField{fields[index].name, fields[index].family, {0}, {}, {}});
    const DofMap& map = discretisation.dofs(index);
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      stored.start.push_back(stored.start.back() +
                             map.layout().count_in(*fields[index].topology, cell));
    }
    const auto by_cell = [&](std::span<const double> vector) {
      std::vector<double> whole(vector.empty() ? 0 : stored.start.back());
      for (const int cell :
           vector.empty() ? std::span<const int>() : discretisation.domain().own_cells) {
        std::ranges::transform(map.of_cell(cell), whole.begin() + stored.start[cell],
                               [&](int dof) { return vector[dof]; });
      }
      discretisation.team().sum(whole);
      return whole;
    };
    stored.values = by_cell(equations.values);
    stored.rates = by_cell(clock.rates);
  }
  return state;
}

std::string encode_state(const StoredState& state) {
  Encoder encoder{std::string(signature)};
  const std::uint32_t version = state.dimension() == 2 ? plane_version : latest_version;
  encoder.number(version);
  layout(encoder, state, version);
  encoder.number(checksum(encoder.bytes));
  return std::move(encoder.bytes);
}

StoredState decode_state(std::string_view bytes, const std::string& origin) {
  if (!bytes.starts_with(signature)) {
    throw InputError(origin + ": not a thermovem state file, or one whose start is damaged; give "
                              "--restart the results folder of an earlier run");
  }
  Decoder decoder{bytes.substr(signature.size()), origin};
  std::uint32_t version = 0;
  decoder.number(version);
  std::uint32_t stored_sum = 0;
  const std::string_view body = bytes.substr(0, bytes.size() - sizeof stored_sum);
  Decoder{bytes.substr(body.size()), origin}.number(stored_sum);
  if (version < 1 || version > latest_version) {
    throw InputError(
        fmt::format("{}: the state file has format version {}, and this thermovem reads "
                    "versions 1 to {}; it is damaged, or needs a later thermovem",
                    origin, version, latest_version));
  }
  if (stored_sum != checksum(body)) {
    refuse_damaged(origin, "its checksum does not match, so it was cut short or changed");
  }
  StoredState state;
  state.origin = origin;
  layout(decoder, state, version);
  if (decoder.bytes.size() != sizeof stored_sum || !is_consistent(state)) {
    refuse_damaged(origin, "its parts do not fit each other");
  }
  return state;
}

} // namespace thermovem
