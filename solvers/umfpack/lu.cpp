#include "factorisations.hpp"

#include <umfpack.h>

#include <algorithm>
#include <cmath>
#include <new>

namespace thermovem::suitesparse {
namespace {

/// UMFPACK takes columns, so it is given the transpose and solves with the transpose of that.
class Lu final : public Factorisation {
public:
  Lu() {
    umfpack_dl_defaults(control_.data());
    control_[UMFPACK_IRSTEP] = 0; // The caller's iteration refines.
  }
  Lu(const Lu&) = delete;
  Lu& operator=(const Lu&) = delete;
  ~Lu() override {
    umfpack_dl_free_numeric(&numeric_);
    umfpack_dl_free_symbolic(&symbolic_);
  }

  bool factorise(const SparseMatrix& matrix) override {
    umfpack_dl_free_numeric(&numeric_);
    const std::vector<double> values = equilibrate(matrix);
    if (symbolic_ == nullptr) {
      analyse(matrix, values);
    }
    return check(umfpack_dl_numeric(matrix.row_start.data(), matrix.columns.data(), values.data(),
                                    symbolic_, &numeric_, control_.data(), nullptr));
  }

  void solve(std::span<double> vector) override {
    std::ranges::transform(vector, scales_, right_.begin(), std::multiplies());
    check(umfpack_dl_wsolve(UMFPACK_At, nullptr, nullptr, nullptr, vector.data(), right_.data(),
                            numeric_, control_.data(), nullptr, integer_work_.data(),
                            work_.data()));
    std::ranges::transform(vector, scales_, vector.begin(), std::multiplies());
  }

private:
  void analyse(const SparseMatrix& matrix, const std::vector<double>& values) {
    if (!matrix.saddle_point) {
      // Keep the order given and pivot on the diagonal: any other pivot adds fill.
      control_[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
      control_[UMFPACK_ORDERING] = UMFPACK_ORDERING_NONE;
      control_[UMFPACK_SYM_PIVOT_TOLERANCE] = 1e-8;
      control_[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
    }
    check(umfpack_dl_symbolic(matrix.size(), matrix.size(), matrix.row_start.data(),
                              matrix.columns.data(), values.data(), &symbolic_, control_.data(),
                              nullptr));
    right_.resize(matrix.size());
    work_.resize(matrix.size());
    integer_work_.resize(matrix.size());
  }

  /// Scales rows and columns alike to a unit diagonal, so that pivoting does not depend on units.
  /// A row without a diagonal is scaled by its largest entry.
  std::vector<double> equilibrate(const SparseMatrix& matrix) {
    const std::int64_t* columns = matrix.columns.data();
    scales_.assign(matrix.size(), 0);
    for (std::int64_t row = 0; row < matrix.size(); ++row) {
      const std::int64_t* diagonal = std::lower_bound(columns + matrix.row_start[row],
                                                      columns + matrix.row_start[row + 1], row);
      const double size = std::abs(matrix.values[diagonal - columns]);
      scales_[row] = size > 0 ? 1 / std::sqrt(size) : 0;
    }
    for (std::int64_t row = 0; row < matrix.size(); ++row) {
      if (scales_[row] == 0) {
        double largest = 0;
        for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
          largest = std::max(largest, std::abs(matrix.values[i]) * scales_[columns[i]]);
        }
        scales_[row] = largest > 0 ? 1 / largest : 1;
      }
    }
    std::vector<double> values = matrix.values;
    for (std::int64_t row = 0; row < matrix.size(); ++row) {
      for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
        values[i] *= scales_[row] * scales_[columns[i]];
      }
    }
    return values;
  }

  static bool check(SuiteSparse_long status) {
    if (status == UMFPACK_ERROR_out_of_memory) {
      throw std::bad_alloc();
    }
    if (status < 0) {
      throw SystemError("UMFPACK failed with status " + std::to_string(status));
    }
    return status != UMFPACK_WARNING_singular_matrix;
  }

  std::array<double, UMFPACK_CONTROL> control_{};
  void* symbolic_ = nullptr;
  void* numeric_ = nullptr;
  std::vector<double> scales_, right_, work_;
  std::vector<SuiteSparse_long> integer_work_;
};

} // namespace

std::unique_ptr<Factorisation> make_lu() { return std::make_unique<Lu>(); }

} // namespace thermovem::suitesparse
