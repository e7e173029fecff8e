#include "framework/assembly/stored_parts.hpp"

#include "framework/support/parallel.hpp"

#include <algorithm>

namespace thermovem {

StoredParts::StoredParts(const Discretisation& discretisation,
                         std::span<const Expression> expressions,
                         const std::vector<PatchBatch>& batches, int zone)
    : discretisation_(discretisation), batches_(batches), zone_(zone),
      parts_(discretisation.model().expressions().stateless_parts(expressions)),
      values_(batches.size()) {}

void StoredParts::refresh(const State& state, int threads) {
  Model& model = discretisation_.model();
  if (parts_.empty() || revision_ == model.revision()) {
    return;
  }
  const Program program(model.expressions(), parts_);
  const int stride = register_stride(batches_);
  std::vector<FieldReader> readers(threads, FieldReader(discretisation_, program.leaves()));
  std::vector<Matrix> registers(threads, Matrix(program.row_count(), stride));
  for (const Matrix& rows : registers) {
    program.prepare({rows.data, stride},
                    [&](Variable variable) { return discretisation_.uniform(variable, state); });
  }
  parallel_for(static_cast<int>(batches_.size()), threads, [&](int index, int thread) {
    const PatchBatch& batch = batches_[index];
    if (batch.zone != zone_) {
      return;
    }
    const Program::Registers rows{registers[thread].data, stride};
    read_batch(batch, readers[thread], state, {}, rows);
    program.run(rows, batch.points);
    values_[index].resize(static_cast<int>(parts_.size()), batch.points);
    for (int part = 0; part < std::ssize(parts_); ++part) {
      std::copy_n(rows[program.output_rows()[part]], batch.points, values_[index][part]);
    }
  });
  revision_ = model.revision();
}

} // namespace thermovem
