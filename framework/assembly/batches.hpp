// This process's cells in batches of about a hundred quadrature points: enough to fill the vector
// units, few enough to stay in the cache.
#pragma once

#include "framework/assembly/field_reader.hpp"

namespace thermovem {

struct PatchBatch {
  int zone = 0;
  int points = 0;
  std::vector<Patch> patches;
};

/// Adds a patch to the last batch, or starts a new one.
void add_patch(std::vector<PatchBatch>& batches, int zone, Patch patch);

/// A length of row that holds any of the batches, for Program::Registers.
int register_stride(std::span<const PatchBatch> batches);

/// Fills a program's leaves at all the points of a batch.
void read_batch(const PatchBatch& batch, FieldReader& reader, LocalState& state,
                Program::Registers rows);

class CellBatches {
public:
  explicit CellBatches(const Discretisation& discretisation);

  [[nodiscard]] const std::vector<PatchBatch>& all() const { return batches_; }

  /// A zone is a set of cells with the same physics and the same coefficient formulas.
  [[nodiscard]] int zone_count() const { return static_cast<int>(zone_examples_.size()); }
  [[nodiscard]] int zone_of(int cell) const { return zone_of_[cell]; }
  [[nodiscard]] int example_cell(int zone) const { return zone_examples_[zone]; }

  /// Calls body(batch, thread) for each. Batches that share a vertex never run at the same time.
  void for_each(const std::function<void(int, int)>& body) const;

private:
  void find_zones(const Discretisation& discretisation);
  void colour(const AnyMesh& mesh);

  int threads_;
  std::vector<int> zone_of_, zone_examples_;
  std::vector<PatchBatch> batches_;
  std::vector<std::vector<int>> colours_; ///< The first batch of each run of one colour.
  int run_length_ = 1;
};

} // namespace thermovem
