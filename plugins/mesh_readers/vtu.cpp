// VTK's XML formats for unstructured grids (.vtu) and polygonal data (.vtp), in every encoding.
#include "vtk_piece.hpp"
#include "vtu_data.hpp"

#include <fmt/format.h>
#include <pugixml.hpp>

#include <cmath>
#include <new>

namespace thermovem::readers {
namespace {

/// Of the arrays that `thermovem mesh convert` writes for names; 3D meshes have 2.
constexpr int newest_format = 2;

class XmlFile {
public:
  XmlFile(std::string_view contents, const std::string& path) : contents_(contents), path_(path) {
    parse();
    const pugi::xml_node root = document_.child("VTKFile");
    if (root.attribute("byte_order").value() == std::string_view("BigEndian")) {
      layout_.order = std::endian::big;
    }
    layout_.wide_headers = root.attribute("header_type").value() == std::string_view("UInt64");
    layout_.compressor = root.attribute("compressor").value();
    layout_.budget = unpacking_limit(contents.size());
  }

  AnyMeshData read(const std::string& labels) {
    const pugi::xml_node root = document_.child("VTKFile");
    const std::string type = root.attribute("type").value();
    if (type != "UnstructuredGrid" && type != "PolyData") {
      fail(root, "the VTK type " + quoted(type) + " is not supported; save one .vtu file");
    }
    const pugi::xml_node data = root.child(type.c_str());
    check_format(data.child("FieldData").find_child_by_attribute("Name", "thermovem_mesh_format"));
    std::vector<VtkPiece> pieces;
    for (const pugi::xml_node piece : data.children("Piece")) {
      pieces.push_back(read_piece(piece, type == "PolyData", labels));
    }
    return mesh_of_pieces(pieces, path_);
  }

private:
  [[noreturn]] void fail(std::ptrdiff_t offset, const std::string& message) const {
    const std::string_view before = contents_.substr(0, std::max<std::ptrdiff_t>(offset, 0));
    throw InputError(fmt::format("{}:{}: {}", path_,
                                 1 + std::count(before.begin(), before.end(), '\n'), message));
  }
  [[noreturn]] void fail(pugi::xml_node node, const std::string& message) const {
    fail(node.offset_debug(), message);
  }

  /// Appended data are not XML, so the parser gets what stands before them.
  void parse() {
    const std::size_t appended = contents_.find("<AppendedData");
    xml_ = contents_.substr(0, appended);
    if (appended != std::string_view::npos) {
      const std::string_view rest = contents_.substr(appended);
      const std::size_t start = std::min(rest.find('_'), rest.size() - 1);
      appended_base64_ = rest.substr(0, start).find("base64") != std::string_view::npos;
      appended_ = rest.substr(start + 1);
      xml_ += "</VTKFile>";
    }
    const pugi::xml_parse_result result = document_.load_buffer_inplace(
        xml_.data(), xml_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (result.status == pugi::status_out_of_memory) {
      throw std::bad_alloc();
    }
    if (!result) {
      fail(result.offset, fmt::format("the XML is truncated or damaged: {}", result.description()));
    }
  }

  void check_format(pugi::xml_node array) {
    if (const double version = array.empty() ? 1 : read_array(array, 1)[0];
        version > newest_format) {
      fail(array, fmt::format("a newer thermovem wrote this mesh, in format {}; this one reads up "
                              "to format {}",
                              version, newest_format));
    }
  }

  /// The text may stand before or after child elements.
  static std::string_view text_of(pugi::xml_node array) { return array.text().get(); }

  VtkArray decode(pugi::xml_node array) {
    const std::string_view encoding = array.attribute("format").as_string("ascii");
    if (encoding == "ascii") {
      VtkArray values;
      for (Scanner in(text_of(array), path_); !in.at_end();) {
        const std::string_view word = in.word();
        const std::optional<double> value = to_number(word);
        if (!value) {
          throw DamagedArray("expected a number, but found " + quoted(word));
        }
        values.push_back(*value);
      }
      return values;
    }
    const std::optional<NumberType> type = NumberType::named(array.attribute("type").value());
    if (!type) {
      throw DamagedArray("its type " + quoted(array.attribute("type").value()) +
                         " is not a number");
    }
    if (encoding != "appended") {
      return type->decode(layout_.unpack(text_of(array), true), layout_.order);
    }
    const std::size_t offset = array.attribute("offset").as_ullong();
    return type->decode(
        layout_.unpack(appended_.substr(std::min(offset, appended_.size())), appended_base64_),
        layout_.order);
  }

  /// Without a count, all that it holds.
  VtkArray read_array(pugi::xml_node array, std::optional<double> wanted) {
    try {
      VtkArray values = decode(array);
      const double count = wanted.value_or(static_cast<double>(values.size()));
      if (!(count >= 0 && static_cast<double>(values.size()) >= count)) {
        throw DamagedArray(fmt::format("it has {} values, but the count asks for {}; the file is "
                                       "truncated or damaged",
                                       values.size(), count));
      }
      values.resize(static_cast<std::size_t>(count));
      return values;
    } catch (const DamagedArray& error) {
      fail(array, fmt::format("array {}: {}",
                              quoted(array.attribute("Name").as_string(array.parent().name())),
                              error.what()));
    }
  }

  VtkArray read_named(pugi::xml_node piece, const char* part, const char* name,
                      std::optional<double> count) {
    const pugi::xml_node array = piece.child(part).find_child_by_attribute("Name", name);
    if (array.empty()) {
      fail(piece, fmt::format("<{}> lacks the array '{}'", part, name));
    }
    return read_array(array, count);
  }

  [[nodiscard]] double count_of(pugi::xml_node piece, const std::string& part) const {
    const std::string name = "NumberOf" + part;
    const auto count = piece.attribute(name.c_str()).as_llong();
    if (count < 0 || count > max_mesh_vertices) {
      fail(piece, fmt::format("the count {} = {} is not within the limit of {}", name, count,
                              max_mesh_vertices));
    }
    return static_cast<double>(count);
  }

  void read_cells(pugi::xml_node node, const char* part, int type, VtkPiece& piece) {
    if (const double count = count_of(node, part); count > 0) {
      const VtkArray ends = read_named(node, part, "offsets", count);
      piece.add_cells(type, ends, read_named(node, part, "connectivity", ends.back()));
      if (type < 0) {
        piece.types = read_named(node, part, "types", count);
      }
    }
  }

  /// VTK 9.4 and later list the faces apart, and each polyhedron refers to some of them.
  void read_shared_faces(pugi::xml_node node, VtkPiece& piece) {
    const auto whole = [&](const char* name) { return read_named(node, "Cells", name, {}); };
    const VtkArray corners = whole("face_connectivity");
    const VtkArray corner_ends = whole("face_offsets");
    const VtkArray faces = whole("polyhedron_to_faces");
    const VtkArray ends =
        read_named(node, "Cells", "polyhedron_offsets", static_cast<double>(piece.ends.size()));
    const auto list = [&](const VtkArray& items, const VtkArray& list_ends, double index) {
      const bool exists = index >= 0 && index < static_cast<double>(list_ends.size());
      const double begin = exists && index >= 1 ? list_ends[std::size_t(index) - 1] : 0;
      const double end = exists ? list_ends[std::size_t(index)] : -1;
      if (!(begin >= 0 && begin <= end && end <= static_cast<double>(items.size()))) {
        fail(node, "an index or an offset of the polyhedra's faces is out of range");
      }
      piece.faces.push_back(std::floor(end) - std::floor(begin));
      return std::span(items).first(std::size_t(end)).subspan(std::size_t(begin));
    };
    // Two cells share a face, and ghost cells may repeat them. More could exhaust the memory.
    const std::size_t most = 8 * (corners.size() + corner_ends.size() + ends.size());
    for (std::size_t cell = 0; cell < ends.size(); ++cell) {
      for (const double face : list(faces, ends, static_cast<double>(cell))) {
        const std::span<const double> own = list(corners, corner_ends, face);
        piece.faces.insert(piece.faces.end(), own.begin(), own.end());
        if (piece.faces.size() > most) {
          fail(node, "many polyhedra have the same faces; the file is damaged");
        }
      }
      piece.face_ends.push_back(static_cast<double>(piece.faces.size()));
    }
  }

  void read_polyhedra(pugi::xml_node node, VtkPiece& piece) {
    if (!node.child("Cells").find_child_by_attribute("Name", "face_connectivity").empty()) {
      read_shared_faces(node, piece);
      return;
    }
    piece.faces = read_named(node, "Cells", "faces", {});
    piece.face_ends =
        read_named(node, "Cells", "faceoffsets", static_cast<double>(piece.ends.size()));
  }

  VtkArray read_points(pugi::xml_node node) {
    const pugi::xml_node array = node.child("Points").child("DataArray");
    const double count = count_of(node, "Points");
    if (array.empty() && count > 0) {
      fail(node, "<Points> is missing");
    }
    if (array.attribute("NumberOfComponents").as_int() != 2) {
      return count > 0 ? read_array(array, 3 * count) : VtkArray{};
    }
    const VtkArray planar = read_array(array, 2 * count);
    VtkArray points;
    for (std::size_t i = 0; i < planar.size(); i += 2) {
      points.insert(points.end(), {planar[i], planar[i + 1], 0});
    }
    return points;
  }

  VtkPiece read_piece(pugi::xml_node node, bool polygonal, const std::string& labels) {
    VtkPiece piece;
    piece.labels = labels;
    piece.points = read_points(node);
    if (polygonal) { // In the order of the cell data.
      read_cells(node, "Verts", vtk_poly_vertex, piece);
      read_cells(node, "Lines", vtk_poly_line, piece);
      read_cells(node, "Polys", vtk_polygon, piece);
      read_cells(node, "Strips", vtk_strip, piece);
    } else {
      read_cells(node, "Cells", -1, piece);
    }
    if (std::ranges::count(piece.types, double{vtk_polyhedron}) > 0) {
      read_polyhedra(node, piece);
    }
    for (const pugi::xml_node array : node.child("CellData").children("DataArray")) {
      const char* name = array.attribute("Name").value();
      if (array.attribute("NumberOfComponents").as_int(1) == 1 &&
          piece.wants(name, array.attribute("type").value())) {
        piece.cell_data[name] = read_array(array, static_cast<double>(piece.ends.size()));
      }
    }
    return piece;
  }

  std::string_view contents_, appended_;
  const std::string& path_;
  bool appended_base64_ = false;
  std::string xml_;
  pugi::xml_document document_;
  BinaryLayout layout_;
};

bool recognises(std::string_view contents) {
  return Scanner(contents, "").peek().starts_with('<') &&
         contents.substr(0, 4096).find("<VTKFile") != std::string_view::npos;
}

AnyMeshData read_labelled(std::string_view contents, const std::string& path,
                          const std::string& labels) {
  return XmlFile(contents, path).read(labels);
}

AnyMeshData read(std::string_view contents, const std::string& path) {
  return read_labelled(contents, path, "");
}

} // namespace

const Format format{"Reads VTK XML files, .vtu and .vtp", recognises, read, read_labelled};

} // namespace thermovem::readers
