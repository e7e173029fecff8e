#include "framework/assembly/batches.hpp"

#include "framework/support/disjoint_sets.hpp"
#include "framework/support/parallel.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace thermovem {

void add_patch(std::vector<PatchBatch>& batches, int zone, Patch patch) {
  constexpr int usual_points = 120;
  if (batches.empty() || batches.back().zone != zone ||
      batches.back().points + patch.rule->size() > usual_points) {
    batches.push_back({zone, 0, {}});
  }
  batches.back().points += patch.rule->size();
  batches.back().patches.push_back(patch);
}

int register_stride(std::span<const PatchBatch> batches) {
  int points = 0;
  for (const PatchBatch& batch : batches) {
    points = std::max(points, batch.points);
  }
  return (points + block_length - 1) / block_length * block_length;
}

void read_batch(const PatchBatch& batch, FieldReader& reader, LocalState& state,
                Program::Registers rows) {
  int first = 0;
  for (const Patch& patch : batch.patches) {
    reader.read(patch, state, rows, first);
    first += patch.rule->size();
  }
}

CellBatches::CellBatches(const Discretisation& discretisation)
    : threads_(discretisation.threads()) {
  find_zones(discretisation);
  std::vector<int> cells = discretisation.domain().own_cells;
  if (zone_count() > 1) {
    std::ranges::stable_sort(cells, {}, [&](int cell) { return zone_of_[cell]; });
  }
  for (const int cell : cells) {
    add_patch(batches_, zone_of_[cell], {cell, &discretisation.shape(cell).rule});
  }
  if (threads_ > 1) {
    colour(discretisation.mesh());
  }
}

void CellBatches::find_zones(const Discretisation& discretisation) {
  Model& model = discretisation.model();
  std::vector<std::vector<char>> masks;
  std::set<int> regions;
  for (const Physics& physics : model.physics()) {
    masks.push_back(physics.active);
    for (const Variable variable : variables_of(model, physics)) {
      if (variable.kind == Variable::Kind::region && regions.insert(variable.index).second) {
        std::vector<char>& mask = masks.emplace_back(physics.active.size());
        for (const int cell : model.region_cells(variable.index)) {
          mask[cell] = 1;
        }
      }
    }
  }
  std::map<std::string, int> zones;
  zone_of_.assign(discretisation.mesh().cell_count(), -1);
  for (const int cell : discretisation.domain().own_cells) {
    std::string signature;
    for (const std::vector<char>& mask : masks) {
      signature += mask[cell];
    }
    const auto [zone, is_new] = zones.try_emplace(signature, zone_count());
    if (is_new) {
      zone_examples_.push_back(cell);
    }
    zone_of_[cell] = zone->second;
  }
}

/// Colours runs of consecutive batches: a run is a compact piece of the mesh.
void CellBatches::colour(const AnyMesh& mesh) {
  const int count = static_cast<int>(batches_.size());
  run_length_ = std::clamp(count / (32 * threads_), 1, 32);
  std::vector<int> waiting;
  for (int first = 0; first < count; first += run_length_) {
    waiting.push_back(first);
  }
  DisjointSets same(mesh.vertex_count()); // A vertex and its periodic images.
  for (const auto& [facet, image] : mesh.images()) {
    const std::span<const int> corners = mesh.corners_of(facet);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      same.join(corners[i], mesh.corners_of(image)[corners.size() - 1 - i]);
    }
  }
  std::vector<std::size_t> taken(mesh.vertex_count());
  const auto every_vertex = [&](int first, auto test) {
    for (int batch = first; batch < std::min(count, first + run_length_); ++batch) {
      for (const Patch& patch : batches_[batch].patches) {
        if (!std::ranges::all_of(mesh.vertices_of(patch.cell), test)) {
          return false;
        }
      }
    }
    return true;
  };
  while (!waiting.empty()) {
    std::vector<int>& runs = colours_.emplace_back();
    std::vector<int> later;
    for (const int first : waiting) {
      if (every_vertex(first,
                       [&](int vertex) { return taken[same.find(vertex)] != colours_.size(); })) {
        every_vertex(first, [&](int vertex) {
          taken[same.find(vertex)] = colours_.size();
          return true;
        });
        runs.push_back(first);
      } else {
        later.push_back(first);
      }
    }
    waiting = std::move(later);
  }
}

void CellBatches::for_each(const std::function<void(int, int)>& body) const {
  const int count = static_cast<int>(batches_.size());
  if (colours_.empty()) {
    parallel_for(count, 1, body);
  }
  for (const std::vector<int>& runs : colours_) {
    parallel_for(static_cast<int>(runs.size()), threads_, [&](int run, int thread) {
      for (int batch = runs[run]; batch < std::min(count, runs[run] + run_length_); ++batch) {
        body(batch, thread);
      }
    });
  }
}

} // namespace thermovem
