#include "solvers/linear/matrix_assembly.hpp"

#include "framework/support/assertion.hpp"
#include "solvers/linear/sparsity.hpp"

#include <algorithm>
#include <bitset>

namespace thermovem {
namespace {

/// For each unknown, whether some vertex was found that all its cells have. Only the first 64
/// vertices of its first cell are tried; a vertex that is missed costs time, but does no harm.
std::vector<bool> have_common_vertex(const AnyMesh& mesh,
                                     std::span<const std::span<const int>> unknowns, int size) {
  struct Candidates {
    int first_cell = -1;
    std::bitset<64> vertices;
  };
  std::vector<Candidates> candidates(size);
  std::vector<int> last_cell_at(mesh.vertex_count(), -1);
  for (int cell = 0; cell < std::ssize(unknowns); ++cell) {
    for (const int vertex : mesh.vertices_of(cell)) {
      last_cell_at[vertex] = cell;
    }
    for (const int unknown : unknowns[cell]) {
      Candidates& left = candidates[unknown];
      const bool is_first = left.first_cell < 0;
      left.first_cell = is_first ? cell : left.first_cell;
      const std::span<const int> vertices = mesh.vertices_of(left.first_cell);
      for (std::size_t i = 0; i < std::min(vertices.size(), left.vertices.size()); ++i) {
        left.vertices[i] = (is_first || left.vertices[i]) && last_cell_at[vertices[i]] == cell;
      }
    }
  }
  std::vector<bool> found(size);
  for (int unknown = 0; unknown < size; ++unknown) {
    found[unknown] = candidates[unknown].vertices.any();
  }
  return found;
}

} // namespace

MatrixAssembly::MatrixAssembly(const AnyMesh& mesh, std::vector<std::span<const int>> unknowns,
                               int size, int threads)
    : unknowns_(std::move(unknowns)), hints_(threads) {
  assert(std::ssize(unknowns_) == mesh.cell_count());
  build_pattern(size, unknowns_, matrix_);
  if (threads == 1) {
    return;
  }
  const std::vector<bool> is_safe = have_common_vertex(mesh, unknowns_, size);
  for (int cell = 0; cell < std::ssize(unknowns_); ++cell) {
    for (const int unknown : unknowns_[cell]) {
      if (!is_safe[unknown]) {
        aside_.push_back({cell, unknown, {}});
      }
    }
  }
}

void MatrixAssembly::start() {
  matrix_.values.assign(matrix_.columns.size(), 0);
  for (RowAside& row : aside_) {
    row.values.assign(unknowns_[row.cell].size(), 0);
  }
}

void MatrixAssembly::add(int cell, View cell_matrix, int thread) {
  assert(is_index(thread, std::ssize(hints_)) && cell_matrix.rows >= std::ssize(unknowns_[cell]));
  const std::span<const int> unknowns = unknowns_[cell];
  hints_[thread].places.assign(unknowns.size(), 0);
  auto aside = std::ranges::lower_bound(aside_, cell, {}, &RowAside::cell);
  for (int i = 0; i < std::ssize(unknowns); ++i) {
    if (aside != aside_.end() && aside->cell == cell && aside->unknown == unknowns[i]) {
      std::copy_n(cell_matrix[i], unknowns.size(), aside->values.begin());
      ++aside;
    } else {
      add_row(unknowns[i], unknowns, cell_matrix[i], hints_[thread]);
    }
  }
}

void MatrixAssembly::finish() {
  for (const RowAside& row : aside_) {
    hints_[0].places.assign(row.values.size(), 0);
    add_row(row.unknown, unknowns_[row.cell], row.values.data(), hints_[0]);
  }
}

inline void MatrixAssembly::add_row(int unknown, std::span<const int> columns, const double* row,
                                    Hints& hints) {
  const std::int64_t start = matrix_.row_start[unknown];
  const int length = static_cast<int>(matrix_.row_start[unknown + 1] - start);
  const std::int64_t* pattern = &matrix_.columns[start];
  double* values = &matrix_.values[start];
  int* places = hints.places.data();
  int place = 0;
  for (std::size_t j = 0; j < columns.size(); ++j, ++place) {
    // Most rows have the pattern of the row before.
    if (places[j] < length && pattern[places[j]] == columns[j]) {
      place = places[j];
    } else {
      while (pattern[place] != columns[j]) {
        ++place;
      }
      places[j] = place;
    }
    assert(is_index(place, length));
    values[place] += row[j];
  }
}

} // namespace thermovem
