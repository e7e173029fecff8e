#include "vtk_piece.hpp"

#include "convex_hull.hpp"
#include "gmsh_elements.hpp"

#include <fmt/format.h>

#include <cmath>

namespace thermovem::readers {
namespace {

/// What Gmsh, meshio, MFEM, SfePy and others call the array of group numbers, the most telling
/// first.
constexpr std::array label_names{"gmsh:physical", "cellentityids", "medit:ref",      "material",
                                 "materialids",   "attribute",     "region",         "subdomain",
                                 "label",         "marker",        "marker_cell_2d", "cell_tags",
                                 "tag",           "ref",           "mat_id",         "matid",
                                 "material_id",   "materialid",    "region_id"};
constexpr std::string_view boundary_prefix = "boundary:";
constexpr std::string_view region_prefix = "region:";

template <class Type> VtkArray decode_as(std::string_view data, std::endian order) {
  VtkArray values(data.size() / sizeof(Type));
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = static_cast<double>(from_bytes<Type>(data.data() + i * sizeof(Type), order));
  }
  return values;
}

bool is_index(double value, std::size_t size) {
  return value >= 0 && value < static_cast<double>(size) && value == std::floor(value);
}

bool is_one_of(int type, std::initializer_list<int> types) {
  return std::find(types.begin(), types.end(), type) != types.end();
}

/// A Lagrange quadrilateral may have an order for each axis. Its last two sides run with the axes.
std::vector<Layout> lagrange_quadrilateral_layouts(int nodes) {
  std::vector<Layout> layouts;
  for (int across = 2; across <= max_curve_points; ++across) {
    if (const int up = nodes / across; up * across == nodes && up >= 2 && up <= max_curve_points) {
      Layout& layout = layouts.emplace_back(layout_in_turn(4, {across - 1, up - 1}));
      for (std::vector<int>& side : std::span(layout).last(2)) {
        std::reverse(side.begin() + 1, side.end() - 1);
      }
    }
  }
  return layouts;
}

/// None for Bezier cells, whose nodes do not lie on their sides.
std::vector<Layout> vtk_layouts(int type, int corners, int nodes) {
  if (is_one_of(type, {75, 76, 77})) {
    return {};
  }
  if (is_one_of(type, {62, 70})) {
    return lagrange_quadrilateral_layouts(nodes);
  }
  if (type == 30 && nodes == 6) { // Quadratic in one direction only.
    return {layout_in_turn(4, {2, 1})};
  }
  if ((type == 36 && corners >= 3) || (corners == 3 && nodes == 7)) {
    return {layout_in_turn(corners, {2, 2})};
  }
  return gmsh_layouts(corners, nodes);
}

/// The corners of a type of volume cell, or 0 for any other type and for those of no fixed shape.
int solid_corners(int type) {
  if (is_one_of(type, {10, 24, 64, 71, 78})) {
    return 4;
  }
  if (is_one_of(type, {14, 27, 37, 66, 74, 81})) {
    return 5;
  }
  if (is_one_of(type, {13, 26, 31, 32, 65, 73, 80})) {
    return 6;
  }
  if (is_one_of(type, {vtk_voxel, 12, 25, 29, 33, 67, 72, 79})) {
    return 8;
  }
  return type == 15 ? 10 : (type == 16 ? 12 : 0);
}

int type_of(double stored) { return is_index(stored, 256) ? static_cast<int>(stored) : -1; }

bool is_solid(int type) {
  return solid_corners(type) > 0 || type == vtk_polyhedron || type == vtk_convex_points;
}

/// Where a cell of the file went: the piece's segments, or the polygons or polyhedra, in
/// [begin, end).
struct Placement {
  int dimension = 1;
  int begin = 0, end = 0;
};

class PieceReader {
public:
  /// `dimension` is that of the whole mesh.
  PieceReader(const VtkPiece& piece, int dimension, FoundCells& found, const std::string& path)
      : piece_(piece), dimension_(dimension), found_(found), mesh_(found.mesh), path_(path),
        base_(static_cast<int>(mesh_.vertices.size())) {}

  void run() {
    if (piece_.types.size() != piece_.ends.size()) {
      throw InputError(fmt::format("{}: there are {} cells but {} cell types; the file is "
                                   "truncated or damaged",
                                   path_, piece_.ends.size(), piece_.types.size()));
    }
    for (std::size_t i = 0; i + 2 < piece_.points.size(); i += 3) {
      add_vertex(mesh_, piece_.points[i], piece_.points[i + 1], piece_.points[i + 2]);
    }
    for (cell_ = 0; cell_ < piece_.ends.size(); ++cell_) {
      if (cell_ > 0 && !piece_.face_ends.empty() &&
          is_index(piece_.face_ends[cell_ - 1], piece_.faces.size() + 1)) {
        faces_read_ = std::max(faces_read_, piece_.face_ends[cell_ - 1]);
      }
      const int type = type_of(piece_.types[cell_]);
      if (is_solid(type)) {
        add_solid(type);
        placements_.push_back({3, found_.solid_count() - 1, found_.solid_count()});
        continue;
      }
      read_nodes(listed());
      const int cells_before = mesh_.cell_count();
      const int segments_before = static_cast<int>(segments_.size());
      add_cell(type);
      placements_.push_back(
          mesh_.cell_count() > cells_before
              ? Placement{2, cells_before, mesh_.cell_count()}
              : Placement{1, segments_before, static_cast<int>(segments_.size())});
    }
    add_names();
    add_numbers();
  }

private:
  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(fmt::format("{}: cell {}: {}", path_, cell_ + 1, message));
  }

  [[nodiscard]] std::span<const double> part_of(const VtkArray& array, double begin,
                                                double end) const {
    if (!is_index(end, array.size() + 1) || end < begin) {
      fail(fmt::format("its offset {} is out of range", end));
    }
    return std::span(array).first(static_cast<std::size_t>(end)).subspan(std::size_t(begin));
  }

  /// The cell's part of the connectivity.
  [[nodiscard]] std::span<const double> listed() const {
    return part_of(piece_.connectivity, cell_ == 0 ? 0 : piece_.ends[cell_ - 1],
                   piece_.ends[cell_]);
  }

  void read_nodes(std::span<const double> indices) {
    nodes_.clear();
    for (const double index : indices) {
      if (!is_index(index, piece_.points.size() / 3)) {
        fail(fmt::format("vertex index {} is out of range: there are {} vertices, counted from 0",
                         index, piece_.points.size() / 3));
      }
      nodes_.push_back(base_ + static_cast<int>(index));
    }
  }

  void require_nodes(std::size_t count) const {
    if (nodes_.size() < count) {
      fail(fmt::format("its type needs {} vertices, but it has {}", count, nodes_.size()));
    }
  }

  void add_polyhedron(std::span<const double> stream) {
    const auto next_count = [&] {
      if (stream.empty() || !is_index(stream[0], stream.size())) {
        fail("the counts in its list of faces do not fit the list; the file is damaged");
      }
      return static_cast<std::size_t>(std::exchange(stream, stream.subspan(1))[0]);
    };
    for (std::size_t left = next_count(); left > 0; --left) {
      const std::size_t count = next_count();
      read_nodes(std::exchange(stream, stream.subspan(count)).first(count));
      found_.add_face(nodes_);
    }
    found_.end_solid();
  }

  void add_convex_points() {
    require_nodes(4);
    if (nodes_.size() > max_hull_points) {
      fail(fmt::format("a convex point set may have {} points; save it as a polyhedron",
                       max_hull_points));
    }
    std::vector<Position> points;
    for (const int node : nodes_) {
      points.emplace_back(mesh_.vertices[node].x, mesh_.vertices[node].y, mesh_.z[node]);
    }
    for (std::vector<int>& face : convex_hull(points)) {
      std::ranges::transform(face, face.begin(), [&](int point) { return nodes_[point]; });
      found_.add_face(face);
    }
    found_.end_solid();
  }

  void add_solid(int type) {
    const std::span<const double> indices = listed();
    if (type == vtk_polyhedron) {
      add_polyhedron(piece_.face_ends.empty()
                         ? indices
                         : part_of(piece_.faces, faces_read_, piece_.face_ends[cell_]));
      return;
    }
    read_nodes(indices);
    if (type == vtk_convex_points) {
      add_convex_points();
      return;
    }
    require_nodes(solid_corners(type));
    if (type == vtk_voxel) {
      std::swap(nodes_[2], nodes_[3]);
      std::swap(nodes_[6], nodes_[7]);
    }
    found_.add_solid(nodes_, solid_corners(type));
  }

  std::span<const int> corners(int type, std::size_t count) {
    require_nodes(count);
    if (nodes_.size() > count && dimension_ == 2) {
      const auto [known, is_new] = layouts_.try_emplace({type, nodes_.size()});
      if (is_new) {
        known->second = vtk_layouts(type, static_cast<int>(count), static_cast<int>(nodes_.size()));
      }
      if (known->second.empty()) {
        tell(fmt::format("cells of type {} with {} nodes are taken by their corners, with straight "
                         "sides; Lagrange cells up to order {} keep their curves",
                         type, nodes_.size(), max_curve_points - 1));
      }
      found_.sides.add(nodes_, known->second, mesh_.vertices);
    }
    return std::span(nodes_).first(count);
  }

  /// The numbers are those of vtkCellType.h.
  void add_cell(int type) {
    if (is_one_of(type, {5, 22, 34, 61, 69, 76})) {
      mesh_.add_cell(corners(type, 3));
    } else if (is_one_of(type, {vtk_quad, 23, 28, 30, 62, 70, 77})) {
      mesh_.add_cell(corners(type, 4));
    } else if (type == vtk_polygon || type == 36) {
      mesh_.add_cell(corners(type, nodes_.size() / (type == vtk_polygon ? 1 : 2)));
    } else if (type == 8) {
      const std::span<const int> pixel = corners(type, 4);
      mesh_.add_cell(std::array{pixel[0], pixel[1], pixel[3], pixel[2]});
    } else if (type == vtk_strip) {
      for (std::size_t i = 2; i < nodes_.size(); ++i) {
        mesh_.add_cell(std::array{nodes_[i - 2 + i % 2], nodes_[i - 1 - i % 2], nodes_[i]});
      }
    } else if (is_one_of(type, {3, vtk_poly_line, 21, 35, 60, 68, 75})) {
      add_polyline(segments_, corners(type, type == vtk_poly_line ? nodes_.size() : 2));
    } else if (!is_one_of(type, {0, 1, vtk_poly_vertex})) {
      fail(fmt::format("cell type {} is not supported", piece_.types[cell_]));
    }
  }

  void add_to_group(const std::string& name, Placement place) {
    for (int i = place.begin; i < place.end; ++i) {
      if (place.dimension == 1) {
        mesh_.boundaries[name].push_back(segments_[i]);
      } else {
        (place.dimension == 2 ? mesh_.regions : found_.volumes)[name].push_back(i);
      }
    }
  }

  void add_names() {
    for (const auto& [title, members] : piece_.cell_data) {
      const bool of_sides = title.starts_with(boundary_prefix);
      if (!of_sides && !title.starts_with(region_prefix)) {
        continue;
      }
      const std::string name = title.substr(title.find(':') + 1);
      for (std::size_t i = 0; i < std::min(members.size(), placements_.size()); ++i) {
        if (members[i] != 0 && placements_[i].dimension == dimension_ - (of_sides ? 1 : 0)) {
          add_to_group(name, placements_[i]);
        }
      }
    }
  }

  [[nodiscard]] bool can_label(const VtkArray& labels) const {
    return labels.size() == placements_.size() && std::ranges::all_of(labels, [](double label) {
             return is_index(std::abs(label), INT32_MAX);
           });
  }

  /// The name of the array that numbers the groups, or empty.
  [[nodiscard]] std::string choose_labels() const {
    if (!piece_.labels.empty()) {
      const auto found = piece_.cell_data.find(piece_.labels);
      if (found == piece_.cell_data.end() || !can_label(found->second)) {
        const std::string others = integer_arrays_besides(piece_.labels);
        throw InputError(fmt::format(
            "{}: mesh.labels: there is no cell array {} with one whole number for each cell; {}",
            path_, quoted(piece_.labels),
            others.empty() ? "remove the key" : "the file has " + others));
      }
      return piece_.labels;
    }
    for (const char* wanted : label_names) {
      for (const auto& [title, labels] : piece_.cell_data) {
        if (lower_case(title) == wanted && can_label(labels)) {
          return title;
        }
      }
    }
    return {};
  }

  [[nodiscard]] std::string integer_arrays_besides(const std::string& chosen) const {
    std::string list;
    for (const std::string& name : piece_.integer_arrays) {
      list += name == chosen ? "" : (list.empty() ? "" : ", ") + quoted(name);
    }
    return list;
  }

  void add_numbers() {
    const std::string chosen = choose_labels();
    for (std::size_t i = 0; !chosen.empty() && i < placements_.size(); ++i) {
      add_to_group(std::to_string(static_cast<int>(piece_.cell_data.at(chosen)[i])),
                   placements_[i]);
    }
    if (const std::string ignored = integer_arrays_besides(chosen);
        !ignored.empty() && piece_.labels.empty()) {
      tell(fmt::format("{}ignored the integer cell data {}; to number the regions and boundaries "
                       "by an array, name it in mesh.labels",
                       chosen.empty() ? "" : "took the groups from " + quoted(chosen) + " and ",
                       ignored));
    }
  }

  /// Once, however many cells and pieces give cause.
  void tell(std::string_view notice) {
    if (std::ranges::count(mesh_.notices, notice) == 0) {
      mesh_.notices.emplace_back(notice);
    }
  }

  const VtkPiece& piece_;
  int dimension_;
  FoundCells& found_;
  MeshData& mesh_;
  std::map<std::pair<int, std::size_t>, std::vector<Layout>> layouts_; ///< By type and nodes.
  const std::string& path_;
  int base_;
  std::size_t cell_ = 0;
  double faces_read_ = 0; ///< Where the last cell that had faces ends in the piece's.
  std::vector<int> nodes_;
  std::vector<std::array<int, 2>> segments_;
  std::vector<Placement> placements_;
};

} // namespace

std::optional<NumberType> NumberType::named(std::string_view name) {
  static const std::map<std::string, NumberType, std::less<>> types{
      {"float", {Kind::real, 4}},   {"float32", {Kind::real, 4}},    {"double", {Kind::real, 8}},
      {"float64", {Kind::real, 8}}, {"char", {Kind::whole, 1}},      {"int8", {Kind::whole, 1}},
      {"short", {Kind::whole, 2}},  {"int16", {Kind::whole, 2}},     {"int", {Kind::whole, 4}},
      {"int32", {Kind::whole, 4}},  {"vtkidtype", {Kind::whole, 4}}, {"long", {Kind::whole, 8}},
      {"int64", {Kind::whole, 8}}};
  std::string base = lower_case(name);
  bool natural = false;
  for (const std::string_view prefix : {"vtktype", "signed_", "unsigned_", "u"}) {
    if (base.starts_with(prefix)) {
      base.erase(0, prefix.size());
      natural = prefix.starts_with('u');
    }
  }
  const auto found = types.find(base);
  if (found == types.end()) {
    return {};
  }
  return NumberType{natural ? Kind::natural : found->second.kind, found->second.bytes};
}

VtkArray NumberType::decode(std::string_view data, std::endian order) const {
  if (kind == Kind::real) {
    return bytes == 4 ? decode_as<float>(data, order) : decode_as<double>(data, order);
  }
  const bool natural = kind == Kind::natural;
  switch (bytes) {
  case 1:
    return natural ? decode_as<std::uint8_t>(data, order) : decode_as<std::int8_t>(data, order);
  case 2:
    return natural ? decode_as<std::uint16_t>(data, order) : decode_as<std::int16_t>(data, order);
  case 4:
    return natural ? decode_as<std::uint32_t>(data, order) : decode_as<std::int32_t>(data, order);
  default:
    return natural ? decode_as<std::uint64_t>(data, order) : decode_as<std::int64_t>(data, order);
  }
}

void VtkPiece::add_cells(int type, std::span<const double> list_ends,
                         std::span<const double> nodes) {
  for (const double end : list_ends) {
    ends.push_back(static_cast<double>(connectivity.size()) + end);
  }
  connectivity.insert(connectivity.end(), nodes.begin(), nodes.end());
  if (type >= 0) {
    types.resize(ends.size(), type);
  }
}

AnyMeshData mesh_of_pieces(std::span<const VtkPiece> pieces, const std::string& path) {
  const bool has_solids = std::ranges::any_of(pieces, [](const VtkPiece& piece) {
    return std::ranges::any_of(piece.types, is_solid, type_of);
  });
  FoundCells found;
  for (const VtkPiece& piece : pieces) {
    PieceReader(piece, has_solids ? 3 : 2, found, path).run();
  }
  return std::move(found).finish();
}

bool VtkPiece::wants(const std::string& name, std::string_view type) {
  if (name.starts_with(boundary_prefix) || name.starts_with(region_prefix)) {
    return true;
  }
  const std::optional<NumberType> number = NumberType::named(type);
  // VTK and thermovem keep their own books in these.
  const bool is_internal = name.starts_with("vtk") || name == "cell";
  if (number && number->kind != NumberType::Kind::real && !is_internal) {
    integer_arrays.push_back(name);
  }
  return name == labels || std::ranges::count(label_names, lower_case(name)) > 0;
}

} // namespace thermovem::readers
