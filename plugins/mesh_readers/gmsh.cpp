// Gmsh's MSH formats 2.2 and 4.1, as text or binary.
#include "gmsh_elements.hpp"
#include "reader.hpp"

#include <fmt/format.h>

#include <cmath>

namespace thermovem::readers {
namespace {

/// An entity or a physical group: its dimension and its tag.
using Key = std::pair<std::int64_t, std::int64_t>;

class GmshFile {
public:
  GmshFile(std::string_view contents, const std::string& path) : in_(contents, path) {}

  AnyMeshData read() && {
    while (!in_.at_end()) {
      const std::string_view section = in_.word();
      if (!section.starts_with('$')) {
        in_.fail("expected a section such as $Nodes, but found " + quoted(section));
      }
      in_.line();
      const std::string end = fmt::format("$End{}", section.substr(1));
      if (read_section(section)) {
        in_.expect(end);
      } else {
        in_.skip_past(end);
      }
    }
    if (found_.mesh.cell_count() == 0 && found_.solid_count() == 0) {
      in_.fail("there are no 2D cells and no 3D ones; mesh with `gmsh -2` or `gmsh -3`, and if "
               "there are physical groups, add a Physical Surface or a Physical Volume");
    }
    if (has_volumes_ && found_.solid_count() == 0 && !is_flat()) {
      in_.fail("it holds only the surfaces of a 3D geometry; mesh with `gmsh -3`, and if there "
               "are physical groups, add a Physical Volume");
    }
    name_groups(1, curves_, found_.mesh.boundaries);
    name_groups(2, surfaces_, found_.mesh.regions);
    name_groups(3, volumes_, found_.volumes);
    return std::move(found_).finish();
  }

private:
  /// Whether the polygons lie at one z, as far as is plain to see. The kernel looks more closely.
  [[nodiscard]] bool is_flat() const {
    const MeshData& mesh = found_.mesh;
    const auto spread = [&](const auto& coordinate) {
      const auto [low, high] = std::ranges::minmax(mesh.cell_vertices, {}, coordinate);
      return coordinate(high) - coordinate(low);
    };
    return spread([&](int vertex) { return mesh.z[vertex]; }) <=
           1e-2 * (spread([&](int vertex) { return mesh.vertices[vertex].x; }) +
                   spread([&](int vertex) { return mesh.vertices[vertex].y; }));
  }

  bool read_section(std::string_view section) {
    if (section == "$MeshFormat") {
      read_format();
    } else if (section == "$PhysicalNames") {
      read_names();
    } else if (section == "$Entities" || section == "$PartitionedEntities") {
      read_entities(section != "$Entities");
    } else if (section == "$Nodes" || section == "$ParametricNodes") {
      version_ == 2 ? read_nodes_2(section != "$Nodes") : read_nodes_4();
      std::sort(nodes_.begin(), nodes_.end());
      const auto twice = std::adjacent_find(nodes_.begin(), nodes_.end(),
                                            [](auto a, auto b) { return a.first == b.first; });
      if (twice != nodes_.end()) {
        in_.fail(fmt::format("node {} is defined twice", twice->first));
      }
    } else if (section == "$Elements") {
      version_ == 2 ? read_elements_2() : read_elements_4();
    } else {
      return false;
    }
    return true;
  }

  std::int64_t integer() { return binary_ ? in_.binary<std::int32_t>() : in_.integer(); }
  /// What the format calls size_t.
  std::int64_t size() { return binary_ && wide_ ? in_.binary<std::int64_t>() : integer(); }
  double number() { return binary_ ? in_.binary<double>() : in_.number(); }
  double coordinate() { return binary_ ? in_.binary<double>() : in_.coordinate(); }
  int count(const char* items, int bytes_each) {
    return in_.checked_count(size(), items, bytes_each);
  }

  void read_format() {
    const double version = in_.number();
    if (!(version >= 2 && version < 3) && version != 4.1) {
      in_.fail(fmt::format(
          "MSH version {} is not supported; save as 4.1 or 2.2 (gmsh -format msh41)", version));
    }
    version_ = static_cast<int>(version);
    binary_ = in_.integer() != 0;
    wide_ = in_.integer() == 8 && version_ == 4;
    in_.line();
    if (binary_ && in_.binary<std::int32_t>() != 1) {
      in_.order = std::endian::big;
    }
  }

  void read_names() {
    for (int left = in_.count("physical names", 4); left > 0; --left) {
      const std::int64_t dimension = in_.integer();
      const std::int64_t tag = in_.integer();
      std::string_view name = in_.line();
      if (name.size() >= 2 && name.starts_with('"') && name.ends_with('"')) {
        name = name.substr(1, name.size() - 2);
      }
      if (!name.empty()) {
        names_[{dimension, tag}] = name;
      }
    }
  }

  std::vector<std::int64_t> read_tags() {
    std::vector<std::int64_t> tags(count("tags", 2));
    std::generate(tags.begin(), tags.end(), [&] { return integer(); });
    return tags;
  }

  void read_entities(bool partitioned) {
    if (partitioned) {
      size();
      for (int left = 2 * count("ghost entities", 4); left > 0; --left) {
        integer();
      }
    }
    std::array<int, 4> counts{};
    std::generate(counts.begin(), counts.end(), [&] { return count("entities", 8); });
    has_volumes_ = has_volumes_ || counts[3] > 0;
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (int i = 0; i < counts[dimension]; ++i) {
        const std::int64_t tag = integer();
        // A cut between partitions carries the groups of the surface that it cuts.
        const bool is_cut = partitioned && integer() != dimension;
        if (partitioned) {
          integer();
          read_tags();
        }
        for (int bound = 0; bound < (dimension == 0 ? 3 : 6); ++bound) {
          number();
        }
        const std::vector<std::int64_t> groups = read_tags();
        if (groups.size() > 100) {
          in_.fail("an entity is in more than 100 physical groups");
        }
        if (!is_cut) {
          groups_[{dimension, tag}] = groups;
        }
        if (dimension > 0) {
          read_tags();
        }
      }
    }
  }

  void read_position() {
    const double x = coordinate();
    const double y = coordinate();
    add_vertex(found_.mesh, x, y, coordinate());
  }

  /// In version 2 a section's count is text, even in a binary file.
  int count_2(const char* items) {
    const int total = in_.count(items, 6);
    in_.line();
    return total;
  }

  void read_nodes_2(bool parametric) {
    for (int left = count_2("nodes"); left > 0; --left) {
      nodes_.emplace_back(integer(), nodes_.size());
      read_position();
      if (parametric) { // Its entity, then its place on that if it is a curve or a surface.
        const std::int64_t dimension = integer();
        integer();
        for (int i = 0; i < dimension && dimension < 3; ++i) {
          number();
        }
      }
    }
  }

  /// The number of blocks; the totals and the range of tags after it add nothing.
  int count_blocks(const char* items) {
    const int blocks = count("blocks", 8);
    count(items, 2);
    size();
    size();
    return blocks;
  }

  void read_nodes_4() {
    for (int blocks = count_blocks("nodes"); blocks > 0; --blocks) {
      const std::int64_t dimension = integer();
      integer();
      const std::int64_t parameters = integer() != 0 ? dimension : 0;
      const int total = count("nodes", 8);
      for (int i = 0; i < total; ++i) {
        nodes_.emplace_back(size(), nodes_.size());
      }
      for (int i = 0; i < total; ++i) {
        read_position();
        for (int j = 0; j < parameters; ++j) {
          number();
        }
      }
    }
  }

  GmshElement read_type() {
    const std::int64_t type = integer();
    for (const GmshElement& element : gmsh_elements) {
      if (element.type == type) {
        return element;
      }
    }
    in_.fail(fmt::format("element type {} is not supported", type));
  }

  int read_node() {
    const std::int64_t tag = size();
    // Tags usually run from 1 without gaps.
    if (tag >= 1 && tag <= std::ssize(nodes_) && nodes_[tag - 1].first == tag) {
      return nodes_[tag - 1].second;
    }
    const auto found = std::lower_bound(nodes_.begin(), nodes_.end(), std::pair(tag, 0));
    if (found == nodes_.end() || found->first != tag) {
      in_.fail(fmt::format("node index {} is out of range: $Nodes does not define it", tag));
    }
    return found->second;
  }

  void read_element(GmshElement element, std::span<const std::int64_t> groups) {
    element_nodes_.resize(element.nodes);
    std::ranges::generate(element_nodes_, [&] { return read_node(); });
    const auto corners = std::span(element_nodes_).first(element.corners);
    const bool is_polygon = !element.is_solid && element.corners > 2;
    if (element.is_solid) {
      found_.add_solid(element_nodes_, element.corners);
    } else if (is_polygon) {
      found_.mesh.add_cell(corners);
    }
    if (is_polygon && element.order > 1) {
      const Layout layout = layout_in_turn(element.corners, {element.order, element.order});
      found_.sides.add(element_nodes_, {&layout, 1}, found_.mesh.vertices);
    }
    for (const std::int64_t signed_group : groups) {
      // The sign gives an orientation.
      const std::int64_t group = std::abs(std::max(signed_group, -INT64_MAX));
      if (group != 0 && element.corners == 2) {
        curves_[group].push_back({corners[0], corners[1]});
      } else if (group != 0 && is_polygon) {
        surfaces_[group].push_back(found_.mesh.cell_count() - 1);
      } else if (group != 0 && element.is_solid) {
        volumes_[group].push_back(found_.solid_count() - 1);
      }
    }
  }

  void read_elements_2() {
    for (int left = count_2("elements"); left > 0;) {
      if (!binary_) {
        integer();
      }
      const GmshElement element = read_type();
      const int run = binary_ ? count("elements", 8) : 1;
      const int tags = count("tags", 2);
      for (int i = 0; i < run; ++i, --left) {
        if (binary_) {
          integer();
        }
        const std::int64_t group = tags > 0 ? integer() : 0;
        for (int tag = 1; tag < tags; ++tag) {
          integer();
        }
        read_element(element, {&group, 1});
      }
    }
  }

  void read_elements_4() {
    for (int blocks = count_blocks("elements"); blocks > 0; --blocks) {
      const std::int64_t dimension = integer();
      const std::vector<std::int64_t>& groups = groups_[{dimension, integer()}];
      const GmshElement element = read_type();
      for (int left = count("elements", 4); left > 0; --left) {
        size();
        read_element(element, groups);
      }
    }
  }

  /// Every group answers to its number, unless that is another group's name.
  template <class Members>
  void name_groups(int dimension, const std::map<std::int64_t, Members>& numbered,
                   std::map<std::string, Members>& named) const {
    for (const auto& [tag, members] : numbered) {
      if (const auto name = names_.find({dimension, tag}); name != names_.end()) {
        Members& all = named[name->second];
        all.insert(all.end(), members.begin(), members.end());
      }
    }
    for (const auto& [tag, members] : numbered) {
      named.try_emplace(std::to_string(tag), members);
    }
  }

  Scanner in_;
  FoundCells found_;
  int version_ = 2;
  bool binary_ = false, wide_ = false, has_volumes_ = false;
  std::vector<int> element_nodes_;
  std::vector<std::pair<std::int64_t, int>> nodes_; ///< Tags and indices.
  std::map<Key, std::string> names_;
  std::map<Key, std::vector<std::int64_t>> groups_; ///< Of each entity.
  std::map<std::int64_t, std::vector<std::array<int, 2>>> curves_;
  std::map<std::int64_t, std::vector<int>> surfaces_, volumes_;
};

bool is_mesh(std::string_view contents) {
  const std::string_view first = Scanner(contents, "").peek();
  return first == "$MeshFormat" || first == "$Comments";
}

/// A script under another name than .geo is recognised only to say what to do with it.
bool recognises(std::string_view contents) {
  const std::string_view start = contents.substr(0, 2048);
  return is_mesh(contents) || start.find("Point(") != std::string_view::npos ||
         start.find("SetFactory(") != std::string_view::npos;
}

AnyMeshData read(std::string_view contents, const std::string& path) {
  if (!is_mesh(contents)) {
    throw InputError(path + ": this is a Gmsh geometry; end its name with .geo, or mesh it with "
                            "`gmsh -2` or `gmsh -3`");
  }
  return GmshFile(contents, path).read();
}

} // namespace

const Format format{"Reads Gmsh MSH 2.2 and 4.1 files, as text or binary", recognises, read};

} // namespace thermovem::readers
