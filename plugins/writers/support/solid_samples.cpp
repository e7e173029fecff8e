#include "support/solid_samples.hpp"

#include "support/blocks.hpp"
#include "support/lagrange_nodes.hpp"
#include "support/point_means.hpp"
#include "support/samples.hpp"

#include <thermovem/error.hpp>

#include <algorithm>
#include <limits>
#include <unordered_map>

namespace thermovem::writers {
namespace {

/// Numbers the corners of blocks. Fields may jump at a border between regions or at a named
/// surface, so there each side has its own number for a vertex.
class CornerNumbers {
public:
  explicit CornerNumbers(const SolidMesh& mesh)
      : mesh_(mesh), is_border_(mesh.faces.size()), is_parted_(mesh.vertices.size()),
        count_(static_cast<int>(mesh.vertices.size())) {
    for (const auto& [name, faces] : mesh.boundaries) {
      // Some formats give the label 0 to every face that is in no group.
      for (const int face : name == "0" ? std::span<const int>() : faces) {
        is_border_[face] = 1;
      }
    }
    const std::vector<int> classes = region_classes(mesh.regions, mesh.cell_count());
    for (int face = 0; face < mesh.faces.size(); ++face) {
      const auto [one, other] = mesh.face_cells[face];
      is_border_[face] = char(other < 0 || is_border_[face] != 0 || classes[one] != classes[other]);
      for (const int corner :
           other >= 0 && is_border_[face] != 0 ? mesh.faces[face] : std::span<const int>()) {
        is_parted_[corner] = 1;
      }
    }
  }

  int of(int cell, const Block& block, std::size_t corner) {
    if (std::exchange(cell_, cell) != cell) {
      inner_.clear();
    }
    const int vertex = block.vertices[corner];
    if (vertex < 0) {
      const Position at = block.corners[corner];
      const auto [entry, is_new] = inner_.try_emplace({at.x, at.y, at.z}, count_);
      count_ += is_new ? 1 : 0;
      return entry->second;
    }
    if (is_parted_[vertex] != 0 && !sectors_.contains({vertex, cell})) {
      spread(vertex, cell, count_++);
    }
    return is_parted_[vertex] != 0 ? sectors_.at({vertex, cell}) : vertex;
  }

private:
  /// Gives the number to all cells round the vertex that no border parts from this one.
  void spread(int vertex, int cell, int number) {
    for (std::vector<int> waiting{cell}; !waiting.empty();) {
      cell = waiting.back();
      waiting.pop_back();
      if (!sectors_.try_emplace({vertex, cell}, number).second) {
        continue;
      }
      for (const int face : mesh_.cell_faces[cell]) {
        if (is_border_[face] == 0 && std::ranges::count(mesh_.faces[face], vertex) > 0) {
          waiting.insert(waiting.end(), mesh_.face_cells[face].begin(),
                         mesh_.face_cells[face].end());
        }
      }
    }
  }

  const SolidMesh& mesh_;
  std::vector<char> is_border_, is_parted_;
  std::map<std::pair<int, int>, int> sectors_;
  int count_, cell_ = -1;
  std::map<std::array<double, 3>, int> inner_;
};

/// A node that lies between four corners or fewer: their numbers and weights, sorted.
using NodeKey = std::array<std::pair<int, int>, 4>;

struct NodeHash {
  std::size_t operator()(const NodeKey& key) const {
    std::size_t hash = 0;
    for (const auto& [corner, weight] : key) {
      hash = (hash * 1000003 + corner) * 1009 + weight;
    }
    return hash;
  }
};

class SolidSampler {
public:
  SolidSampler(const AnySolution& solution, int degree, std::span<const std::string> formulas)
      : solution_(solution), mesh_(*solution.solid_mesh()), formulas_(formulas),
        degree_(degree), nodes_{tetrahedron_nodes(degree), hexahedron_nodes(degree)},
        numbers_(mesh_), means_(formulas.size()) {}

  void add(int cell) {
    GridCells& pieces = samples_.pieces;
    for (const Block& block : blocks_of(mesh_, cell)) {
      const bool is_hexahedron = block.corners.size() == 8;
      std::array<int, 8> corners{};
      for (std::size_t i = 0; i < block.corners.size(); ++i) {
        corners[i] = numbers_.of(cell, block, i);
      }
      for (const NodeWeights& weights : nodes_[is_hexahedron ? 1 : 0]) {
        const int point = point_at(block, corners, weights);
        if (std::exchange(last_cell_[point], cell) != cell) {
          requests_.push_back({cell, side_of(cell, block, weights), pieces.points[point]});
          targets_.push_back(point);
        }
        pieces.corners.push_back(point);
      }
      if (pieces.corners.size() > std::numeric_limits<int>::max()) {
        throw InputError("output.subdivisions: the cells would have more points than a .vtu file "
                         "can hold; use fewer");
      }
      pieces.end_cell(degree_ == 1    ? (is_hexahedron ? vtk_hexahedron : vtk_tetrahedron)
                      : is_hexahedron ? vtk_lagrange_hexahedron
                                      : vtk_lagrange_tetrahedron);
      samples_.cells.push_back(cell);
    }
    if (requests_.size() >= points_per_call) {
      evaluate();
    }
  }

  SolidSamples finish() {
    evaluate();
    samples_.values = means_.finish();
    return std::move(samples_);
  }

private:
  int point_at(const Block& block, const std::array<int, 8>& corners, const NodeWeights& weights) {
    std::vector<Position>& points = samples_.pieces.points;
    const int next = static_cast<int>(points.size());
    if (std::ranges::count(weights, 0) >= 4) {
      NodeKey key{};
      for (std::size_t i = 0, used = 0; i < weights.size(); ++i) {
        if (weights[i] > 0) {
          key[used++] = {corners[i], weights[i]};
        }
      }
      std::ranges::sort(key);
      if (const auto [known, is_new] = shared_.try_emplace(key, next); !is_new) {
        return known->second;
      }
    }
    // Counted from the nearest corner, so that a vertex is exact, and so is a flat wall.
    const Position nearest = block.corners[std::ranges::max_element(weights) - weights.begin()];
    Position offset;
    for (std::size_t i = 0; i < block.corners.size(); ++i) {
      offset = offset + weights[i] * (block.corners[i] - nearest);
    }
    points.push_back(nearest + (1.0 / (degree_ * degree_ * degree_)) * offset);
    last_cell_.push_back(-1);
    return next;
  }

  /// A face of the cell that has all the corners between which the node lies, or -1. One on the
  /// surface is preferred, since a condition there is then met exactly.
  [[nodiscard]] int side_of(int cell, const Block& block, const NodeWeights& weights) const {
    int found = -1;
    const std::span<const int> faces = mesh_.cell_faces[cell];
    for (int side = 0; side < std::ssize(faces); ++side) {
      bool has_all = found < 0 || mesh_.face_cells[faces[side]][1] < 0;
      for (std::size_t i = 0; has_all && i < block.vertices.size(); ++i) {
        has_all =
            weights[i] == 0 || std::ranges::count(mesh_.faces[faces[side]], block.vertices[i]) > 0;
      }
      found = has_all ? side : found;
    }
    return found;
  }

  void evaluate() {
    means_.add(solution_.evaluate_at(formulas_, requests_), targets_,
               samples_.pieces.points.size());
    requests_.clear();
    targets_.clear();
  }

  const AnySolution& solution_;
  const SolidMesh& mesh_;
  std::span<const std::string> formulas_;
  int degree_;
  std::array<std::vector<NodeWeights>, 2> nodes_; ///< Of a tetrahedron and of a hexahedron.
  CornerNumbers numbers_;
  std::unordered_map<NodeKey, int, NodeHash> shared_;
  std::vector<int> last_cell_; ///< By point: the last cell that asked for its value.
  SolidSamples samples_;
  PointMeans means_;
  std::vector<Location> requests_;
  std::vector<int> targets_;
};

} // namespace

SolidSamples sample_solid(const AnySolution& solution, int degree,
                          std::span<const std::string> formulas) {
  SolidSampler sampler(solution, degree, formulas);
  for (const int cell : solution.own_cells()) {
    sampler.add(cell);
  }
  return sampler.finish();
}

} // namespace thermovem::writers
