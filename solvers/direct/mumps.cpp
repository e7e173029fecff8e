// The default linear solver in three dimensions, where the factors have large dense blocks.
#include "blas.hpp"
#include "multifrontal.hpp"

#include <memory>

namespace {

using namespace thermovem;

/// Makes MUMPS call the BLAS.
void factorise_something() {
  constexpr int size = 200;
  SparseMatrix matrix;
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column) {
      matrix.columns.push_back(column);
      matrix.values.push_back(row == column ? size : 1);
    }
    matrix.row_start.push_back(std::ssize(matrix.columns));
  }
  make_multifrontal()->factorise(matrix);
}

class Mumps final : public LinearSolver {
public:
  static void declare(Declaration& d) {
    d.summary = "Multifrontal LU or LDL^T by MUMPS, in single precision where that is enough; one "
                "process";
  }
  explicit Mumps(const Settings& /*settings*/) { blas::prepare(factorise_something); }

  [[nodiscard]] std::unique_ptr<Factorisation> make_factorisation() const override {
    return make_multifrontal();
  }
};

} // namespace

THERMOVEM_LINEAR_SOLVER(Mumps)
