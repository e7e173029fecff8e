// Medit's .mesh (text) and .meshb (binary). References number the boundaries and regions.
#include "gmsh_elements.hpp"
#include "reader.hpp"

namespace thermovem::readers {
namespace {

using namespace std::string_view_literals;

enum class Content { dimension, vertices, elements, volumes, unsupported, end };

struct Keyword {
  std::string_view name;
  int code; ///< In binary files.
  Content content;
  int corners = 0, nodes = 0;
};

constexpr std::array keywords{
    Keyword{"dimension", 3, Content::dimension},
    Keyword{"vertices", 4, Content::vertices},
    Keyword{"edges", 5, Content::elements, 2, 2},
    Keyword{"triangles", 6, Content::elements, 3, 3},
    Keyword{"quadrilaterals", 7, Content::elements, 4, 4},
    Keyword{"quadrangles", 7, Content::elements, 4, 4},
    Keyword{"edgesp2", 25, Content::elements, 2, 3},
    Keyword{"trianglesp2", 24, Content::elements, 3, 6},
    Keyword{"quadrilateralsq2", 27, Content::elements, 4, 9},
    Keyword{"tetrahedra", 8, Content::volumes, 4, 4},
    Keyword{"pyramids", 49, Content::volumes, 5, 5},
    Keyword{"prisms", 9, Content::volumes, 6, 6},
    Keyword{"pentahedra", 9, Content::volumes, 6, 6},
    Keyword{"hexahedra", 10, Content::volumes, 8, 8},
    Keyword{"hexaedra", 10, Content::volumes, 8, 8},
    Keyword{"tetrahedrap2", 30, Content::volumes, 4, 10},
    Keyword{"tetrahedrap3", 96, Content::volumes, 4, 20},
    Keyword{"tetrahedrap4", 97, Content::volumes, 4, 35},
    Keyword{"pyramidsp2", 87, Content::volumes, 5, 14},
    Keyword{"pyramidsp3", 100, Content::volumes, 5, 30},
    Keyword{"pyramidsp4", 101, Content::volumes, 5, 55},
    Keyword{"prismsp2", 86, Content::volumes, 6, 18},
    Keyword{"prismsp3", 102, Content::volumes, 6, 40},
    Keyword{"prismsp4", 103, Content::volumes, 6, 75},
    Keyword{"hexahedraq2", 33, Content::volumes, 8, 27},
    Keyword{"hexahedraq3", 98, Content::volumes, 8, 64},
    Keyword{"hexahedraq4", 99, Content::volumes, 8, 125},
    Keyword{"polyhedra", 46, Content::unsupported},
    Keyword{"end", 54, Content::end},
};

/// The number 1, then a version from 1 to 4, in either byte order.
bool is_binary(std::string_view contents) {
  return contents.size() >= 8 &&
         ((contents.starts_with("\1\0\0\0"sv) && contents.substr(5, 3) == "\0\0\0"sv) ||
          contents.starts_with("\0\0\0\1\0\0\0"sv));
}

class MeditFile {
public:
  MeditFile(std::string_view contents, const std::string& path) : in_(contents, path, true) {
    if (is_binary(contents)) {
      in_.order = in_.bytes(4)[0] == 1 ? std::endian::little : std::endian::big;
      binary_version_ = std::max(in_.binary<std::int32_t>(), 1);
    } else {
      in_.word();
      in_.integer();
    }
  }

  AnyMeshData read() && {
    while (binary_version_ > 0 ? read_binary_section() : read_text_section()) {
    }
    add_curved_sides();
    return std::move(found_).finish();
  }

private:
  std::int64_t integer() {
    if (binary_version_ == 0) {
      return in_.integer();
    }
    return binary_version_ < 4 ? in_.binary<std::int32_t>() : in_.binary<std::int64_t>();
  }
  double coordinate() {
    if (binary_version_ == 0) {
      return in_.coordinate();
    }
    return binary_version_ == 1 ? in_.binary<float>() : in_.binary<double>();
  }

  bool read_text_section() {
    if (in_.at_end()) {
      found_.mesh.notices.emplace_back("the keyword End is missing; check that the file is whole");
      return false;
    }
    const std::string name = lower_case(in_.word());
    if (to_number(name)) {
      in_.fail("expected a keyword, but found " + quoted(name) + "; check the count above");
    }
    for (const Keyword& keyword : keywords) {
      if (keyword.name == name) {
        return read_content(keyword);
      }
    }
    in_.line();
    while (!in_.at_end() && (to_number(in_.peek()) || in_.peek().starts_with('"'))) {
      in_.line();
    }
    return true;
  }

  bool read_binary_section() {
    const int code = in_.binary<std::int32_t>();
    if (code == keywords.back().code) {
      return false;
    }
    const std::int64_t next =
        binary_version_ < 3 ? in_.binary<std::int32_t>() : in_.binary<std::int64_t>();
    for (const Keyword& keyword : keywords) {
      if (keyword.code == code) {
        return read_content(keyword);
      }
    }
    if (next < static_cast<std::int64_t>(in_.position())) {
      in_.fail("a section ends before it begins; the file is damaged");
    }
    in_.bytes(next - in_.position());
    return true;
  }

  bool read_content(const Keyword& keyword) {
    if (keyword.content == Content::dimension) {
      dimension_ = binary_version_ > 0 ? in_.binary<std::int32_t>() : in_.integer();
      if (dimension_ != 2 && dimension_ != 3) {
        in_.fail("the dimension must be 2 or 3");
      }
    } else if (keyword.content == Content::vertices) {
      for (int left = in_.checked_count(integer(), "vertices", 6); left > 0; --left) {
        const double x = coordinate();
        const double y = coordinate();
        add_vertex(found_.mesh, x, y, dimension_ == 3 ? coordinate() : 0);
        integer();
      }
    } else if (keyword.content == Content::elements || keyword.content == Content::volumes) {
      read_elements(keyword);
    } else if (keyword.content == Content::unsupported && integer() != 0) {
      in_.fail("Medit's polyhedra are not supported; save the mesh as a .vtu file");
    }
    return keyword.content != Content::end;
  }

  /// Gmsh writes elements of high order under the plain keywords, each with all its nodes on a
  /// line.
  [[nodiscard]] int nodes_of_each(const Keyword& keyword, int elements) const {
    Scanner ahead = in_;
    if (binary_version_ > 0 || elements == 0 || ahead.at_end()) {
      return keyword.nodes;
    }
    int width = 0;
    for (; !ahead.at_line_end() && to_integer(ahead.peek()); ++width) {
      ahead.word();
    }
    const auto has_width = [&](const GmshElement& element) {
      return element.is_solid == (keyword.content == Content::volumes) &&
             element.corners == keyword.corners && element.nodes + 1 == width;
    };
    if (width <= keyword.nodes + 1 || std::ranges::none_of(gmsh_elements, has_width)) {
      return keyword.nodes;
    }
    // The line could also hold several plain elements, but then the section is shorter.
    std::int64_t numbers = width;
    for (; to_integer(ahead.peek()); ++numbers) {
      ahead.word();
    }
    return numbers > std::int64_t{elements} * (keyword.nodes + 1) ? width - 1 : keyword.nodes;
  }

  void read_elements(const Keyword& keyword) {
    const int elements = in_.checked_count(integer(), "elements", 6);
    std::vector<int> nodes(nodes_of_each(keyword, elements));
    // If the vertices come later, the kernel checks the indices.
    const std::size_t vertices =
        found_.mesh.vertices.empty() ? max_mesh_vertices : found_.mesh.vertices.size();
    for (int left = elements; left > 0; --left) {
      for (int& node : nodes) {
        node = in_.checked_vertex(integer(), vertices, 1);
      }
      const std::string reference = std::to_string(integer());
      if (keyword.content == Content::volumes) {
        found_.volumes[reference].push_back(found_.add_solid(nodes, keyword.corners));
        continue;
      }
      if (keyword.corners > 2 && std::ssize(nodes) > keyword.corners) {
        std::vector<int>& all = high_order_[{keyword.corners, nodes.size()}];
        all.insert(all.end(), nodes.begin(), nodes.end());
      }
      if (keyword.corners == 2) {
        found_.mesh.boundaries[reference].push_back({nodes[0], nodes[1]});
      } else {
        found_.mesh.regions[reference].push_back(
            found_.mesh.add_cell(std::span(nodes).first(keyword.corners)));
      }
    }
  }

  /// At the end, since the vertices may come last.
  void add_curved_sides() {
    for (const auto& [kind, all] : high_order_) {
      const auto [corners, count] = kind;
      static_cast<void>(
          in_.checked_vertex(std::ranges::max(all) + 1, found_.mesh.vertices.size(), 1));
      const std::vector<Layout> layouts = gmsh_layouts(corners, std::ptrdiff_t(count));
      for (std::size_t first = 0; first < all.size(); first += count) {
        found_.sides.add(std::span(all).subspan(first, count), layouts, found_.mesh.vertices);
      }
    }
  }

  Scanner in_;
  FoundCells found_;
  /// The nodes of elements, by the numbers of corners and of nodes that each has.
  std::map<std::pair<int, std::size_t>, std::vector<int>> high_order_;
  int binary_version_ = 0; ///< 0 for text.
  std::int64_t dimension_ = 2;
};

bool recognises(std::string_view contents) {
  return is_binary(contents) ||
         lower_case(Scanner(contents, "", true).peek()) == "meshversionformatted";
}

AnyMeshData read(std::string_view contents, const std::string& path) {
  return MeditFile(contents, path).read();
}

} // namespace

const Format format{"Reads Medit .mesh and .meshb files", recognises, read};

} // namespace thermovem::readers
