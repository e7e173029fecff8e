// A direct solver for sparse systems, named by `solver.linear`.
#pragma once

#include <thermovem/plugin.hpp>
#include <thermovem/team.hpp>

#include <array>
#include <cstdint>
#include <memory>

namespace thermovem {

/// A square matrix in compressed rows, with sorted columns and a symmetric pattern. The unknowns
/// come in an order that keeps the fill low. In a team, the matrix is the sum of the members'.
struct SparseMatrix {
  std::vector<std::int64_t> row_start{0};
  std::vector<std::int64_t> columns;
  std::vector<double> values;
  bool symmetric = false;    ///< To round-off.
  bool saddle_point = false; ///< Some diagonal entries are zero.
  /// Not zero if threads may be used. The unknowns then come as two halves, which end here and
  /// are not coupled to each other, and a small border.
  std::array<std::int64_t, 2> half_ends{};

  [[nodiscard]] std::int64_t size() const { return std::ssize(row_start) - 1; }
};

/// Serves matrices of one pattern, so it may keep its analysis.
class THERMOVEM_API Factorisation {
public:
  virtual ~Factorisation() = default;
  /// Returns false if the matrix is singular.
  virtual bool factorise(const SparseMatrix& matrix) = 0;
  /// Replaces the right-hand side, whole on every member of the team, by the solution.
  virtual void solve(std::span<double> vector) = 0;
};

class THERMOVEM_API LinearSolver : public Component {
public:
  [[nodiscard]] virtual std::unique_ptr<Factorisation> make_factorisation() const = 0;
  /// A distributed solver names the processes that it runs on.
  [[nodiscard]] virtual const Team& team() const {
    static const Team alone;
    return alone;
  }
};

} // namespace thermovem

/// Exports a class derived from LinearSolver. Its settings are the table `solver.NAME`.
#define THERMOVEM_LINEAR_SOLVER(TYPE) THERMOVEM_PLUGIN(linear_solver, TYPE)
