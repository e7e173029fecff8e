// VTK's legacy format, versions 2 to 5.1, as text or binary.
#include "vtk_piece.hpp"

#include <fmt/format.h>

#include <charconv>

namespace thermovem::readers {
namespace {

/// Names write a blank as %20.
std::string unescaped(std::string_view name) {
  std::string plain;
  for (std::size_t i = 0; i < name.size(); ++i) {
    unsigned code = 0;
    const char* digits = name.data() + i + 1;
    if (name[i] == '%' && i + 2 < name.size() &&
        std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2) {
      plain += static_cast<char>(code);
      i += 2;
    } else {
      plain += name[i];
    }
  }
  return plain;
}

class LegacyFile {
public:
  LegacyFile(std::string_view contents, const std::string& path) : in_(contents, path) {
    in_.at_end();
    in_.line();
    in_.line(); // The title, which may be empty.
    const std::string encoding = lower_case(in_.word());
    if (encoding != "ascii" && encoding != "binary") {
      in_.fail("expected ASCII or BINARY, but found " + quoted(encoding));
    }
    binary_ = encoding == "binary";
    in_.expect("DATASET");
    in_.word();
  }

  VtkPiece read(const std::string& labels) && {
    piece_.labels = labels;
    while (!in_.at_end()) {
      const std::string keyword = lower_case(in_.word());
      if (!read_geometry(keyword) && !read_grid(keyword) && !read_attribute(keyword)) {
        in_.fail("expected a keyword of VTK, but found " + quoted(keyword) +
                 "; check the count above");
      }
    }
    // Cell data follow this order, whatever that of the lists in the file.
    for (const int type : {vtk_poly_vertex, vtk_poly_line, vtk_polygon, vtk_strip}) {
      if (const auto list = lists_.find(type); list != lists_.end()) {
        piece_.add_cells(type, list->second.ends, list->second.connectivity);
      }
    }
    if (dimensions_[0] > 0) {
      add_grid();
    }
    return std::move(piece_);
  }

private:
  /// The values start on the next line.
  VtkArray read_array(std::int64_t size, std::string_view type_name) {
    const bool bits = type_name == "bit";
    const std::optional<NumberType> type = NumberType::named(bits ? "char" : type_name);
    if (!type) {
      in_.fail("the data type " + quoted(type_name) + " is not supported");
    }
    if (binary_) {
      in_.line();
      const int count = in_.checked_count(bits ? (size + 7) / 8 : size, "values", int(type->bytes));
      VtkArray values = type->decode(in_.bytes(count * type->bytes), std::endian::big);
      return bits ? VtkArray{} : values;
    }
    VtkArray values(in_.checked_count(size, "values", 2));
    std::generate(values.begin(), values.end(), [&] { return in_.number(); });
    return values;
  }
  std::int64_t count() { return in_.count("items", 1); }

  /// Metadata end at an empty line, but a component without a name has an empty line too.
  void skip_metadata(std::int64_t components) {
    if (Scanner ahead = in_; lower_case(ahead.peek()) != "metadata") {
      return;
    }
    in_.word();
    in_.line();
    for (std::string_view line = in_.line(); !line.empty(); line = in_.line()) {
      if (lower_case(line) == "component_names") {
        for (int left = in_.checked_count(components, "names", 1); left > 0; --left) {
          in_.line();
        }
      }
    }
  }

  VtkArray read_tuples(std::int64_t tuples, std::int64_t components, std::string_view type) {
    VtkArray values = read_array(tuples * components, type);
    skip_metadata(components);
    return values;
  }

  void read_cells(int type) {
    VtkPiece& target = type < 0 ? piece_ : lists_[type];
    const std::int64_t cells = count();
    const std::int64_t size = count();
    if (Scanner ahead = in_; lower_case(ahead.peek()) == "offsets") {
      in_.word();
      const VtkArray offsets = read_tuples(cells, 1, in_.word());
      in_.expect("CONNECTIVITY");
      target.add_cells(-1, std::span(offsets).subspan(offsets.empty() ? 0 : 1),
                       read_tuples(size, 1, in_.word()));
      return;
    }
    // Before version 5, each cell is its number of nodes and then the nodes.
    const VtkArray list = read_tuples(size, 1, "int");
    std::span<const double> rest = list;
    for (std::int64_t cell = 0; cell < cells; ++cell) {
      if (rest.empty() || !(rest[0] >= 0 && rest[0] < static_cast<double>(rest.size()))) {
        in_.fail(fmt::format("cell {} runs past the end of the list of cells", cell + 1));
      }
      const auto nodes = static_cast<std::size_t>(rest[0]);
      target.add_cells(-1, rest.first(1), rest.subspan(1, nodes));
      rest = rest.subspan(1 + nodes);
    }
  }

  bool read_geometry(const std::string& keyword) {
    static const std::map<std::string, int> lists{{"cells", -1},
                                                  {"vertices", vtk_poly_vertex},
                                                  {"lines", vtk_poly_line},
                                                  {"polygons", vtk_polygon},
                                                  {"triangle_strips", vtk_strip}};
    if (const auto list = lists.find(keyword); list != lists.end()) {
      read_cells(list->second);
    } else if (keyword == "points") {
      const std::int64_t points = count();
      piece_.points = read_tuples(points, 3, in_.word());
    } else if (keyword == "cell_types") {
      piece_.types = read_tuples(count(), 1, "int");
    } else {
      return false;
    }
    return true;
  }

  bool read_grid(const std::string& keyword) {
    if (keyword == "dimensions") {
      std::generate(dimensions_.begin(), dimensions_.end(), [&] { return in_.integer(); });
      const auto [nx, ny, nz] = dimensions_;
      if (nx < 2 || ny < 2 || nz < 1 ||
          nx - 1 > max_mesh_cells / (ny - 1) / std::max<std::int64_t>(nz - 1, 1)) {
        in_.fail(fmt::format("a grid must have from 1 to {} cells, and lie in a plane of constant "
                             "z unless it is 3D",
                             max_mesh_cells));
      }
    } else if (keyword == "origin" || keyword == "spacing" || keyword == "aspect_ratio") {
      (keyword == "origin" ? origin_ : spacing_) = {in_.coordinate(), in_.coordinate(),
                                                    in_.number()};
    } else if (keyword.ends_with("_coordinates") && keyword[1] == '_') {
      const std::int64_t size = count();
      lines_[keyword[0]] = read_tuples(size, 1, in_.word());
    } else {
      return false;
    }
    return true;
  }

  double grid_line(int axis, std::int64_t i) {
    if (dimensions_[axis] == 1) {
      return 0;
    }
    if (lines_.empty()) {
      return origin_[axis] + static_cast<double>(i) * spacing_[axis];
    }
    const VtkArray& lines = lines_["xyz"[axis]];
    if (std::ssize(lines) != dimensions_[axis]) {
      in_.fail("the coordinates do not match DIMENSIONS; the file is truncated or damaged");
    }
    return lines[i];
  }

  void add_grid() {
    const auto [nx, ny, nz] = dimensions_;
    const bool has_points = !piece_.points.empty();
    if (has_points && std::ssize(piece_.points) != 3 * nx * ny * nz) {
      in_.fail("the count of POINTS does not match DIMENSIONS");
    }
    for (std::int64_t point = 0; point < nx * ny * nz; ++point) {
      const std::int64_t column = point % nx;
      const std::int64_t row = point / nx % ny;
      const std::int64_t layer = point / nx / ny;
      if (!has_points) {
        piece_.points.insert(piece_.points.end(),
                             {grid_line(0, column), grid_line(1, row), grid_line(2, layer)});
      }
      if (row == 0 || column == 0) {
        continue;
      }
      const auto last = static_cast<double>(point);
      const double below = last - static_cast<double>(nx);
      if (nz == 1) {
        piece_.add_cells(vtk_quad, std::array{4.0}, std::array{below - 1, below, last, last - 1});
      } else if (layer > 0) {
        const auto back = static_cast<double>(nx * ny);
        piece_.add_cells(vtk_voxel, std::array{8.0},
                         std::array{below - back - 1, below - back, last - back - 1, last - back,
                                    below - 1, below, last - 1, last});
      }
    }
  }

  void read_data(std::string_view name, std::int64_t tuples, std::int64_t components,
                 std::string_view type) {
    VtkArray values = read_tuples(tuples, components, type);
    if (const std::string plain = unescaped(name);
        of_cells_ && components == 1 && piece_.wants(plain, type)) {
      piece_.cell_data[plain] = std::move(values);
    }
  }

  /// One to a line as text. In binary, the top two bits of a length tell how many bytes it has.
  void skip_strings(std::int64_t strings) {
    in_.line();
    for (int left = in_.checked_count(strings, "strings", 1); left > 0; --left) {
      if (!binary_) {
        in_.line();
        continue;
      }
      const unsigned first = in_.binary<std::uint8_t>();
      std::size_t size = first & 63U;
      for (unsigned more = (8U >> (first >> 6U)) - 1; more > 0; --more) {
        size = (size << 8U) | in_.binary<std::uint8_t>();
      }
      in_.bytes(size);
    }
  }

  void read_field() {
    in_.word();
    for (std::int64_t left = count(); left > 0; --left) {
      const std::string_view name = in_.word();
      if (name == "NULL_ARRAY") {
        continue;
      }
      const std::int64_t components = count();
      const std::int64_t tuples = count();
      if (const std::string_view type = in_.word(); type.ends_with("string")) {
        skip_strings(tuples * components);
        skip_metadata(components);
      } else {
        read_data(name, tuples, components, type);
      }
    }
  }

  void read_scalars() {
    const std::string_view name = in_.word();
    const std::string_view type = in_.word();
    const std::int64_t components = in_.at_line_end() ? 1 : count();
    if (Scanner ahead = in_; lower_case(ahead.peek()) == "lookup_table") {
      in_.word();
      in_.word();
    }
    read_data(name, tuples_, components, type);
  }

  bool read_attribute(const std::string& keyword) {
    static const std::map<std::string, int> components{
        {"vectors", 3},    {"normals", 3},      {"tensors", 9},   {"tensors6", 6},
        {"global_ids", 1}, {"pedigree_ids", 1}, {"edge_flags", 1}};
    if (keyword == "point_data" || keyword == "cell_data") {
      of_cells_ = keyword == "cell_data";
      tuples_ = std::clamp<std::int64_t>(in_.integer(), 0, max_list_length);
    } else if (keyword == "field") {
      read_field();
    } else if (keyword == "scalars") {
      read_scalars();
    } else if (const auto found = components.find(keyword); found != components.end()) {
      in_.word();
      read_tuples(tuples_, found->second, in_.word());
    } else if (keyword == "texture_coordinates") {
      in_.word();
      const std::int64_t coordinates = count();
      read_tuples(tuples_, coordinates, in_.word());
    } else if (keyword == "color_scalars" || keyword == "lookup_table") {
      in_.word();
      const std::int64_t size = count();
      const bool is_table = keyword == "lookup_table";
      read_tuples(is_table ? size : tuples_, is_table ? 4 : size, "unsigned_char");
    } else {
      return false;
    }
    return true;
  }

  Scanner in_;
  bool binary_ = false;
  VtkPiece piece_;
  std::map<int, VtkPiece> lists_; ///< The cells of polygonal data, by type.
  bool of_cells_ = false; ///< Whether the attributes being read are, and how many tuples they have.
  std::int64_t tuples_ = 0;
  std::array<std::int64_t, 3> dimensions_{}; ///< Of a structured grid, as are the next.
  Position origin_, spacing_{1, 1, 1};
  std::map<char, VtkArray> lines_;
};

bool recognises(std::string_view contents) {
  Scanner in(contents.substr(0, 256), "");
  return !in.at_end() && lower_case(in.line()).starts_with("# vtk datafile");
}

AnyMeshData read_labelled(std::string_view contents, const std::string& path,
                          const std::string& labels) {
  const VtkPiece piece = LegacyFile(contents, path).read(labels);
  return mesh_of_pieces({&piece, 1}, path);
}

AnyMeshData read(std::string_view contents, const std::string& path) {
  return read_labelled(contents, path, "");
}

} // namespace

const Format format{"Reads VTK legacy files, as text or binary", recognises, read, read_labelled};

} // namespace thermovem::readers
