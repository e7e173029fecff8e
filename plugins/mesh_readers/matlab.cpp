// MATLAB .mat files, as PolyMesher, mVEM, iFEM, DistMesh and the PDE Toolbox save meshes.
#include "matlab_envelope.hpp"
#include "vtk_piece.hpp"

#include <fmt/format.h>
#include <matio.h>

#include <cmath>
#include <memory>

namespace thermovem::readers {
namespace {

// In lower case, the most telling first.
constexpr std::array vertex_names{"node",   "nodes",  "vertices", "coordinates",
                                  "coords", "points", "p",        "v"};
constexpr std::array cell_names{"elem",  "element",   "elements", "elems", "cells",
                                "faces", "triangles", "t",        "f"};

using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

/// Stored by columns.
struct Matrix {
  std::size_t rows = 0, columns = 0;
  std::vector<double> values;
  bool transposed = false;

  double operator()(std::size_t row, std::size_t column) const {
    return transposed ? values[row * columns + column] : values[column * rows + row];
  }
  void transpose() {
    std::swap(rows, columns);
    transposed = !transposed;
  }
};

class MatFile {
public:
  MatFile(const std::string& path, std::size_t size) : path_(path), budget_(unpacking_limit(size)) {
    Mat_LogInitFunc("thermovem", [](int /*level*/, char* /*message*/) {});
    const std::unique_ptr<mat_t, decltype(&Mat_Close)> file(Mat_Open(path.c_str(), MAT_ACC_RDONLY),
                                                            Mat_Close);
    if (!file) {
      fail("the MAT-file is truncated or damaged");
    }
    std::vector<std::string> wanted;
    while (const Variable variable{Mat_VarReadNextInfo(file.get()), Mat_VarFree}) {
      const std::string name = variable->name == nullptr ? "" : variable->name;
      listing_ += (listing_.empty() ? "" : ", ") + quoted(name);
      if (variable->class_type == MAT_C_STRUCT || is_mesh_name(lower_case(name))) {
        spend(*variable);
        wanted.push_back(name);
      }
    }
    if (listing_.empty()) {
      fail("no variable can be read; the MAT-file is empty, truncated or damaged");
    }
    for (const std::string& name : wanted) {
      add(name, owned_.emplace_back(Mat_VarRead(file.get(), name.c_str()), Mat_VarFree).get());
    }
  }

  CurvedMeshData read() && {
    Matrix nodes = matrix(find(vertex_names), "the vertices");
    // The PDE Toolbox has a column for each vertex, triangle and edge.
    const bool by_columns = nodes.columns > 3 || (nodes.rows == 2 && nodes.columns == 3);
    if (by_columns) {
      nodes.transpose();
    }
    if (nodes.columns != 2 && nodes.columns != 3) {
      fail("the vertices must be a matrix with 2 columns, or 3 with a constant z");
    }
    for (std::size_t i = 0; i < nodes.rows; ++i) {
      add_vertex(mesh_, nodes(i, 0), nodes(i, 1), nodes.columns == 3 ? nodes(i, 2) : 0);
    }
    matvar_t* cells = find(cell_names);
    if (cells->class_type == MAT_C_CELL) {
      for (int i = 0; i < entries(*cells); ++i) {
        add_cell(matrix(Mat_VarGetCell(cells, i), "each cell").values);
      }
    } else {
      add_cell_table(matrix(cells, "the cells"), by_columns);
    }
    if (by_columns && variables_.contains("e")) {
      add_toolbox_edges(matrix(variables_["e"], "the edges"));
    }
    return std::move(sides_).with(std::move(mesh_));
  }

private:
  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(path_ + ": " + message);
  }

  static bool is_mesh_name(const std::string& name) {
    return name == "e" || std::count(vertex_names.begin(), vertex_names.end(), name) > 0 ||
           std::count(cell_names.begin(), cell_names.end(), name) > 0;
  }

  static double entries(const matvar_t& variable) {
    double count = variable.dims == nullptr ? 0 : 1;
    for (int i = 0; i < variable.rank && count > 0; ++i) {
      count *= static_cast<double>(variable.dims[i]);
    }
    return count;
  }

  /// Version 7.3 is HDF5, whose sizes are known only from matio's description.
  void spend(const matvar_t& variable) {
    const double size = variable.class_type == MAT_C_SPARSE ? 0 : 8 * entries(variable);
    if (size > static_cast<double>(budget_)) {
      fail("the data would unpack to more than the limit for a file of this size");
    }
    budget_ -= static_cast<std::size_t>(size);
    if ((variable.class_type == MAT_C_CELL || variable.class_type == MAT_C_STRUCT) &&
        variable.data != nullptr) {
      for (const matvar_t* part :
           std::span(static_cast<matvar_t**>(variable.data), variable.nbytes / sizeof(matvar_t*))) {
        if (part != nullptr) {
          spend(*part);
        }
      }
    }
  }

  /// The fields of a structure, such as mesh.node, count as variables.
  void add(const std::string& name, matvar_t* variable) {
    if (variable == nullptr) {
      return;
    }
    if (variable->class_type != MAT_C_STRUCT) {
      variables_.emplace(lower_case(name), variable);
      return;
    }
    char* const* fields = Mat_VarGetStructFieldnames(variable);
    if (entries(*variable) != 1 || variable->data == nullptr || fields == nullptr) {
      return;
    }
    for (unsigned i = 0; i < Mat_VarGetNumberOfFields(variable); ++i) {
      add(fields[i] == nullptr ? "" : fields[i], Mat_VarGetStructFieldByIndex(variable, i, 0));
    }
  }

  [[nodiscard]] matvar_t* find(std::span<const char* const> names) const {
    for (const char* name : names) {
      if (const auto found = variables_.find(name); found != variables_.end()) {
        return found->second;
      }
    }
    fail("found no mesh; save the vertices as 'node' and the cells as 'elem'. The variables are: " +
         listing_);
  }

  [[nodiscard]] Matrix matrix(const matvar_t* variable, const char* what) const {
    if (variable == nullptr || variable->class_type < MAT_C_DOUBLE ||
        variable->class_type > MAT_C_UINT64 || variable->isComplex != 0 || variable->rank != 2 ||
        variable->data == nullptr) {
      fail(fmt::format("{} must be a matrix of real numbers", what));
    }
    // The classes run: double, single, then signed and unsigned integers of growing size.
    const int index = variable->class_type - MAT_C_DOUBLE;
    const NumberType type{index < 2        ? NumberType::Kind::real
                          : index % 2 == 0 ? NumberType::Kind::whole
                                           : NumberType::Kind::natural,
                          Mat_SizeOfClass(variable->class_type)};
    Matrix result{variable->dims[0], variable->dims[1],
                  type.decode({static_cast<const char*>(variable->data), variable->nbytes},
                              std::endian::native)};
    if (static_cast<double>(result.values.size()) != entries(*variable)) {
      fail(fmt::format("the data of {} are damaged", what));
    }
    return result;
  }

  [[nodiscard]] int vertex(double number, const std::string& owner) const {
    if (!(number >= 1 && number <= static_cast<double>(mesh_.vertices.size())) ||
        number != std::floor(number)) {
      fail(fmt::format("{}: vertex index {} is out of range: there are {} vertices, counted from 1",
                       owner, number, mesh_.vertices.size()));
    }
    return static_cast<int>(number) - 1;
  }

  void add_cell(std::span<const double> numbers) {
    const std::string owner = fmt::format("cell {}", mesh_.cell_count() + 1);
    std::vector<int> corners;
    for (const double number : numbers) {
      corners.push_back(vertex(number, owner));
    }
    mesh_.add_cell(corners);
  }

  /// Whether every row lists so many corners and then a node near the middle of each side. Taken
  /// in that order, they would be no simple polygon.
  [[nodiscard]] bool is_quadratic(const Matrix& table, std::size_t corners) const {
    constexpr double reach = 0.25; // Of a side: further off, a curved element would fold.
    const auto is_vertex = [&](double number) {
      return number >= 1 && number <= static_cast<double>(mesh_.vertices.size());
    };
    std::vector<Point> nodes(2 * corners);
    for (std::size_t row = 0; row < table.rows; ++row) {
      for (std::size_t i = 0; i < nodes.size(); ++i) {
        if (!is_vertex(table(row, i))) {
          return false;
        }
        nodes[i] = mesh_.vertices[static_cast<std::size_t>(table(row, i)) - 1];
      }
      for (std::size_t i = 0; i < corners; ++i) {
        const Point side = nodes[(i + 1) % corners] - nodes[i];
        if (std::ranges::none_of(std::span(nodes).subspan(corners), [&](Point node) {
              const Point offset = node - nodes[i] - 0.5 * side;
              return dot(offset, offset) < reach * reach * dot(side, side);
            })) {
          return false;
        }
      }
    }
    return true;
  }

  void add_curved_sides(const Matrix& table, std::size_t corners) {
    const std::vector<Layout> layouts = quadratic_layouts(static_cast<int>(corners));
    std::vector<int> nodes(corners == 3 ? 6 : table.columns);
    for (std::size_t row = 0; row < table.rows; ++row) {
      const std::string owner = fmt::format("cell {}", row + 1);
      for (std::size_t i = 0; i < nodes.size(); ++i) {
        nodes[i] = vertex(table(row, i), owner);
      }
      sides_.add(nodes, layouts, mesh_.vertices);
    }
  }

  /// Short rows are padded with NaN or 0. The PDE Toolbox's last row is the subdomain.
  void add_cell_table(Matrix table, bool by_columns) {
    if (by_columns) {
      table.transpose();
    }
    const bool is_toolbox = by_columns && variables_.contains("t");
    std::size_t corners = table.columns;
    if ((corners == 6 || (is_toolbox && corners == 7)) && is_quadratic(table, 3)) {
      corners = 3;
    } else if ((corners == 8 || corners == 9) && is_quadratic(table, 4)) {
      corners = 4;
    }
    if (corners < table.columns) {
      add_curved_sides(table, corners);
    }
    const bool has_regions =
        is_toolbox && (table.columns == 4 || (table.columns == 7 && corners == 3));
    std::vector<double> numbers;
    for (std::size_t row = 0; row < table.rows; ++row) {
      numbers.clear();
      for (std::size_t column = 0; column < (has_regions ? 3 : corners); ++column) {
        numbers.push_back(table(row, column));
      }
      while (numbers.size() > 3 && (numbers.back() == 0 || std::isnan(numbers.back()))) {
        numbers.pop_back();
      }
      add_cell(numbers);
      if (has_regions) {
        mesh_.regions[fmt::format("{}", table(row, table.columns - 1))].push_back(
            static_cast<int>(row));
      }
    }
  }

  /// Rows 1 and 2 are the ends, and row 5 is the number of the geometry's edge.
  void add_toolbox_edges(const Matrix& edges) {
    for (std::size_t i = 0; edges.rows >= 5 && i < edges.columns; ++i) {
      const std::string owner = fmt::format("edge {}", i + 1);
      mesh_.boundaries[fmt::format("{}", edges(4, i))].push_back(
          {vertex(edges(0, i), owner), vertex(edges(1, i), owner)});
    }
  }

  const std::string& path_;
  std::size_t budget_;
  std::vector<Variable> owned_;
  std::map<std::string, matvar_t*> variables_;
  std::string listing_;
  MeshData mesh_;
  HighOrderSides sides_;
};

bool recognises(std::string_view contents) {
  return contents.starts_with("MATLAB ") || contents.starts_with("# Created by Octave");
}

AnyMeshData read(std::string_view contents, const std::string& path) {
  if (contents.starts_with('#')) {
    throw InputError(path + ": this is Octave's text format; save it with `save -v7`");
  }
  if (!is_hdf5_mat_file(contents)) {
    check_envelope(contents, path);
  }
  return MatFile(path, contents.size()).read();
}

} // namespace

const Format format{"Reads MATLAB .mat files", recognises, read};

} // namespace thermovem::readers
