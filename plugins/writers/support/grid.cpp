#include "support/grid.hpp"

#include "support/markup.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <bit>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <new>
#include <type_traits>
#include <utility>

namespace thermovem::writers {
namespace {

template <class T> std::string_view bytes_of(std::span<const T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

/// Appends a zlib stream, and returns its length.
std::size_t compress(std::string_view block, int strategy, std::string& packed) {
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS, 8, strategy) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::size_t start = packed.size();
  packed.resize(start + deflateBound(&stream, block.size()));
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(block.data()));
  stream.avail_in = block.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data() + start);
  stream.avail_out = packed.size() - start;
  deflate(&stream, Z_FINISH);
  packed.resize(start + stream.total_out);
  deflateEnd(&stream);
  return packed.size() - start;
}

/// The number of blocks, their size, the last one's if it is shorter, and each one's compressed
/// size; then, encoded apart, the blocks.
std::string encode(std::string_view bytes, int strategy) {
  constexpr std::size_t block_size = std::size_t{1} << 20U;
  std::vector<std::uint64_t> header{(bytes.size() + block_size - 1) / block_size, block_size,
                                    bytes.size() % block_size};
  std::string packed;
  for (std::size_t start = 0; start < bytes.size(); start += block_size) {
    header.push_back(compress(bytes.substr(start, block_size), strategy, packed));
  }
  return base64(bytes_of<std::uint64_t>(header)) + base64(packed);
}

/// A line for each point, or for each 24 single values.
template <class T> std::string as_text(std::span<const T> values, int components) {
  const std::size_t per_line = components > 1 ? components : 24;
  std::string text = "\n";
  for (std::size_t i = 0; i < values.size(); ++i) {
    fmt::format_to(std::back_inserter(text), "{}{}", values[i],
                   (i + 1) % per_line == 0 || i + 1 == values.size() ? '\n' : ' ');
  }
  return text;
}

template <class T>
pugi::xml_node set_array(pugi::xml_node parent, Encoding encoding, const std::string& name,
                         std::span<const T> values, int components = 1) {
  constexpr bool is_real = std::is_same_v<T, double>;
  parent.remove_child(parent.find_child_by_attribute("Name", name.c_str()));
  pugi::xml_node array = parent.append_child("DataArray");
  const char* integer = sizeof(T) == 1 ? "UInt8" : (sizeof(T) == 4 ? "Int32" : "Int64");
  array.append_attribute("type") = is_real ? "Float64" : integer;
  array.append_attribute("Name") = name.c_str();
  if (components > 1) {
    array.append_attribute("NumberOfComponents") = components;
  }
  array.append_attribute("format") = encoding == Encoding::text ? "ascii" : "binary";
  // Searching real numbers for repeats takes most of zlib's time and finds few.
  const std::string contents = encoding == Encoding::text
                                   ? as_text(values, components)
                                   : encode(bytes_of(values), is_real ? Z_RLE : Z_DEFAULT_STRATEGY);
  if (!array.text().set(contents.c_str())) {
    throw std::bad_alloc();
  }
  return array;
}

std::uint8_t cell_type(int corners, CellKinds kinds, bool is_line) {
  constexpr std::uint8_t line = 3, triangle = 5, polygon = 7, quadrilateral = 9, curve = 68;
  if (is_line) {
    return corners == 2 ? line : curve;
  }
  if (kinds != CellKinds::polygons && corners == 3) {
    return triangle;
  }
  return kinds == CellKinds::simple ? quadrilateral : polygon;
}

std::vector<std::uint8_t> cell_types(std::span<const int> ends, CellKinds kinds,
                                     std::size_t lines) {
  std::vector<std::uint8_t> types;
  int start = 0;
  for (const int end : ends) {
    types.push_back(cell_type(end - start, kinds, types.size() + lines >= ends.size()));
    start = end;
  }
  return types;
}

} // namespace

pugi::xml_node start_vtk_file(pugi::xml_document& document, const std::string& type,
                              Encoding encoding) {
  pugi::xml_node file = document.append_child("VTKFile");
  file.append_attribute("type") = type.c_str();
  file.append_attribute("version") = encoding == Encoding::binary ? "1.0" : "0.1";
  file.append_attribute("byte_order") =
      std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian";
  if (encoding == Encoding::binary) {
    file.append_attribute("header_type") = "UInt64";
    file.append_attribute("compressor") = "vtkZLibDataCompressor";
  }
  return file.append_child(type.c_str());
}

std::string text_of(const pugi::xml_document& document) {
  struct Collector : pugi::xml_writer {
    std::string text;
    void write(const void* data, std::size_t size) override {
      text.append(static_cast<const char*>(data), size);
    }
  } collector;
  document.save(collector, " ");
  return std::move(collector.text);
}

Grid::Grid(std::span<const Point> points, std::span<const int> corners, std::span<const int> ends,
           CellKinds kinds, Encoding encoding, std::size_t lines)
    : Grid({{points.begin(), points.end()},
            {corners.begin(), corners.end()},
            {ends.begin(), ends.end()},
            cell_types(ends, kinds, lines),
            {},
            {}},
           encoding) {}

Grid::Grid(const GridCells& cells, Encoding encoding)
    : encoding_(encoding),
      piece_(start_vtk_file(document_, "UnstructuredGrid", encoding).append_child("Piece")) {
  piece_.append_attribute("NumberOfPoints") = cells.points.size();
  piece_.append_attribute("NumberOfCells") = cells.ends.size();
  std::vector<double> coordinates;
  coordinates.reserve(3 * cells.points.size());
  for (const Position point : cells.points) {
    coordinates.insert(coordinates.end(), {point.x, point.y, point.z});
  }
  set_array<double>(piece_.append_child("Points"), encoding_, "Points", coordinates, 3);
  const pugi::xml_node lists = piece_.append_child("Cells");
  set_array<int>(lists, encoding_, "connectivity", cells.corners);
  set_array<int>(lists, encoding_, "offsets", cells.ends);
  set_array<std::uint8_t>(lists, encoding_, "types", cells.types);
  if (!cells.face_ends.empty()) {
    set_array<std::int64_t>(lists, encoding_, "faces",
                            std::vector<std::int64_t>(cells.faces.begin(), cells.faces.end()));
    set_array<std::int64_t>(
        lists, encoding_, "faceoffsets",
        std::vector<std::int64_t>(cells.face_ends.begin(), cells.face_ends.end()));
  }
  piece_.append_child("PointData");
  piece_.append_child("CellData");
}

void Grid::set_point_data(const std::string& name,
                          std::span<const std::vector<double>> components) {
  const int width = components.size() == 1 ? 1 : 3;
  std::vector<double> values(width * components.front().size());
  for (std::size_t c = 0; c < components.size(); ++c) {
    for (std::size_t i = 0; i < components[c].size(); ++i) {
      values[width * i + c] = std::isfinite(components[c][i]) ? components[c][i] : 0;
    }
  }
  pugi::xml_node data = piece_.child("PointData");
  set_array<double>(data, encoding_, name, values, width);
  if (width == 3 && data.attribute("Vectors").empty()) {
    data.append_attribute("Vectors") = name.c_str();
  }
}

void Grid::set_cell_data(const std::string& name, std::span<const int> values) {
  set_array(piece_.child("CellData"), encoding_, name, values);
}

void Grid::set_cell_data(const std::string& name, std::span<const std::uint8_t> values) {
  set_array(piece_.child("CellData"), encoding_, name, values);
}

void Grid::set_field_data(const std::string& name, int value) {
  pugi::xml_node data = piece_.parent().child("FieldData");
  if (data.empty()) {
    data = piece_.parent().prepend_child("FieldData");
  }
  set_array<int>(data, encoding_, name, {&value, 1}).append_attribute("NumberOfTuples") = 1;
}

std::string Grid::index(const std::vector<std::string>& pieces) const {
  pugi::xml_document document;
  pugi::xml_node grid = start_vtk_file(document, "PUnstructuredGrid");
  grid.append_attribute("GhostLevel") = 0;
  for (const char* list : {"PPoints", "PPointData", "PCellData"}) {
    pugi::xml_node arrays = grid.append_child(list);
    for (const pugi::xml_node array : piece_.child(list + 1)) {
      pugi::xml_node entry = arrays.append_child("PDataArray");
      for (const pugi::xml_attribute attribute : array.attributes()) {
        entry.append_copy(attribute);
      }
      entry.remove_attribute("format");
    }
  }
  for (const std::string& piece : pieces) {
    grid.append_child("Piece").append_attribute("Source") = piece.c_str();
  }
  return text_of(document);
}

} // namespace thermovem::writers
