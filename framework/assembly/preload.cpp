#include "framework/assembly/preload.hpp"

namespace thermovem {
namespace {

/// Reads a byte of each cache line. The processor drops most prefetch instructions that come in
/// such numbers.
template <class Item> void touch(const Item* items, std::size_t count = 1) {
  constexpr std::size_t cache_line = 64;
  const auto* bytes = reinterpret_cast<const volatile char*>(items);
  for (std::size_t i = 0; i < count * sizeof(Item); i += cache_line) {
    static_cast<void>(bytes[i]);
  }
}

void touch(View matrix) {
  touch(matrix.data, static_cast<std::size_t>(matrix.rows) * matrix.stride);
}

} // namespace

void preload(const Discretisation& discretisation, const PatchBatch& batch,
             std::span<const int> read, std::span<const int> tested) {
  // A lone cell is a large one, whose long tables the processor follows by itself.
  if (batch.patches.size() == 1) {
    return;
  }
  for (const int field : read) {
    const DofMap& map = discretisation.dofs(field);
    for (const Patch& patch : batch.patches) {
      const std::span<const int> dofs = map.of_cell(patch.cell);
      touch(dofs.data(), dofs.size());
    }
  }
  if (batch.patches.front().rule == batch.patches.back().rule) {
    return;
  }
  // Each loop reads the addresses that the one before has loaded.
  for (const auto [cell, rule] : batch.patches) {
    touch(&discretisation.shape(cell).metric);
    touch(&discretisation.shape(cell).elements);
    touch(&rule->points);
    touch(&rule->basis);
    touch(discretisation.mesh().vertices_of(cell).data());
  }
  for (const auto [cell, rule] : batch.patches) {
    const std::vector<Element>& elements = discretisation.shape(cell).elements;
    touch(elements.data(), elements.size());
    touch(rule->points.data(), rule->points.size());
    touch(rule->weights.data(), rule->weights.size());
    touch(rule->normals.data(), rule->normals.size());
  }
  if (batch.patches[0].rule->on_facets()) {
    return;
  }
  for (const auto [cell, rule] : batch.patches) {
    touch(rule->basis.by_function);
    touch(rule->basis.by_point);
    for (const int field : read) {
      if (discretisation.space(field).layout().element >= 0 &&
          discretisation.dofs(field).has_cell(cell)) {
        touch(discretisation.element(field, cell).projections);
      }
    }
    for (const int field : tested) {
      const Element& element = discretisation.element(field, cell);
      touch(element.basis_at_nodes);
      touch(element.node_weights.data(), element.node_weights.size());
      touch(element.inner_defects);
    }
  }
}

} // namespace thermovem
