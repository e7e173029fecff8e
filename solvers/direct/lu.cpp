#include "factorisations.hpp"
#include "scaling.hpp"

#include <umfpack.h>

#include <algorithm>
#include <cmath>
#include <new>

namespace thermovem::suitesparse {
namespace {

double diagonal_size(const SparseMatrix& matrix, std::int64_t row) {
  return std::abs(matrix.values[place_of(matrix, row, row)]);
}

/// Whether each zero on the diagonal follows an unknown whose elimination fills it.
bool zeros_fill_in_time(const SparseMatrix& pattern, std::span<const double> values) {
  for (std::int64_t row = 0; row < pattern.size(); ++row) {
    if (std::all_of(&values[pattern.row_start[row]], &values[place_of(pattern, row, row)] + 1,
                    [](double value) { return value == 0; })) {
      return false;
    }
  }
  return true;
}

/// UMFPACK has no partial factorisation. But with D the diagonal of A_bb, the matrix
///
///     A_ii  0  A_ib
///     A_bi  D  A_bb
///      0    0   D
///
/// has the complement in its upper factor, in the place of A_bb.
SparseMatrix with_border_doubled(const SparseMatrix& matrix, std::int64_t border) {
  const std::int64_t inner = matrix.size() - border;
  SparseMatrix doubled;
  doubled.columns.reserve(matrix.columns.size() + 2 * border);
  doubled.values.reserve(doubled.columns.capacity());
  const auto add = [&](std::int64_t column, double value) {
    doubled.columns.push_back(column);
    doubled.values.push_back(value);
  };
  for (std::int64_t row = 0; row < matrix.size(); ++row) {
    const std::int64_t split = place_of(matrix, row, inner);
    doubled.columns.insert(doubled.columns.end(), matrix.columns.begin() + matrix.row_start[row],
                           matrix.columns.begin() + split);
    doubled.values.insert(doubled.values.end(), matrix.values.begin() + matrix.row_start[row],
                          matrix.values.begin() + split);
    if (row >= inner) {
      add(row, diagonal_size(matrix, row));
    }
    for (std::int64_t i = split; i < matrix.row_start[row + 1]; ++i) {
      add(matrix.columns[i] + border, matrix.values[i]);
    }
    doubled.row_start.push_back(std::ssize(doubled.columns));
  }
  for (std::int64_t row = inner; row < matrix.size(); ++row) {
    add(row + border, diagonal_size(matrix, row));
    doubled.row_start.push_back(std::ssize(doubled.columns));
  }
  return doubled;
}

/// UMFPACK takes columns, so it is given the transpose and solves with the transpose of that.
class Lu final : public Elimination {
public:
  explicit Lu(std::int64_t border) : border_(border) {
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
    inner_ = matrix.size() - border_;
    if (border_ == 0) {
      return factorise(matrix, matrix.values);
    }
    SparseMatrix doubled = with_border_doubled(matrix, border_);
    return factorise(doubled, std::move(doubled.values));
  }

  [[nodiscard]] std::vector<double> complement() const override {
    SuiteSparse_long entries = 0;
    SuiteSparse_long unused = 0;
    check(umfpack_dl_get_lunz(&entries, &unused, &unused, &unused, &unused, numeric_));
    const std::int64_t size = std::ssize(scales_);
    std::vector<SuiteSparse_long> start(size + 1);
    std::array pivots{start, start};
    const auto rows = std::make_unique_for_overwrite<SuiteSparse_long[]>(entries);
    const auto values = std::make_unique_for_overwrite<double[]>(entries);
    check(umfpack_dl_get_numeric(start.data(), rows.get(), values.get(), nullptr, nullptr, nullptr,
                                 pivots[0].data(), pivots[1].data(), nullptr, nullptr, nullptr,
                                 numeric_));
    for (std::int64_t i = inner_; i < size; ++i) {
      if (pivots[0][i] != i || pivots[1][i] != i) {
        return {};
      }
    }
    const std::int64_t last = inner_ + border_;
    std::vector<double> result(border_ * border_);
    for (std::int64_t column = last; column < size; ++column) {
      for (std::int64_t i = start[column]; i < start[column + 1]; ++i) {
        if (rows[i] >= inner_ && rows[i] < last) {
          result[(rows[i] - inner_) * border_ + column - last] =
              values[i] / (scales_[rows[i]] * scales_[column]);
        }
      }
    }
    return result;
  }

  void forward(std::span<double> vector) override {
    std::ranges::transform(vector, scales_, right_.begin(), std::multiplies());
    std::fill(right_.end() - border_, right_.end(), 0);
    substitute(UMFPACK_Q_Ut, right_, halfway_);
    for (std::int64_t i = inner_; i < inner_ + border_; ++i) {
      vector[i] = halfway_[i] / scales_[i];
    }
  }

  void backward(std::span<double> vector) override {
    for (std::int64_t i = inner_; i < inner_ + border_; ++i) {
      halfway_[i + border_] = vector[i] / scales_[i];
    }
    substitute(UMFPACK_Lt_P, halfway_, right_);
    check(umfpack_dl_scale(halfway_.data(), right_.data(), numeric_));
    std::ranges::transform(std::span(halfway_).first(inner_), scales_, vector.begin(),
                           std::multiplies());
  }

private:
  bool factorise(const SparseMatrix& pattern, std::vector<double> values) {
    equilibrate(pattern, values);
    if (symbolic_ == nullptr) {
      analyse(pattern, values);
    }
    return check(umfpack_dl_numeric(pattern.row_start.data(), pattern.columns.data(), values.data(),
                                    symbolic_, &numeric_, control_.data(), nullptr));
  }

  void substitute(int system, const std::vector<double>& right, std::vector<double>& solution) {
    check(umfpack_dl_wsolve(system, nullptr, nullptr, nullptr, solution.data(), right.data(),
                            numeric_, control_.data(), nullptr, integer_work_.data(),
                            work_.data()));
  }

  void analyse(const SparseMatrix& matrix, const std::vector<double>& values) {
    if (!matrix.saddle_point || zeros_fill_in_time(matrix, values)) {
      // Keep the order given and pivot on the diagonal: any other pivot adds fill.
      control_[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
      control_[UMFPACK_ORDERING] = UMFPACK_ORDERING_NONE;
      control_[UMFPACK_SYM_PIVOT_TOLERANCE] = 1e-8;
      control_[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
      control_[UMFPACK_SINGLETONS] = 0;
    }
    check(umfpack_dl_symbolic(matrix.size(), matrix.size(), matrix.row_start.data(),
                              matrix.columns.data(), values.data(), &symbolic_, control_.data(),
                              nullptr));
    right_.resize(matrix.size());
    halfway_.resize(matrix.size());
    work_.resize(matrix.size());
    integer_work_.resize(matrix.size());
  }

  void equilibrate(const SparseMatrix& matrix, std::vector<double>& values) {
    const std::int64_t* columns = matrix.columns.data();
    scales_ = equilibrating_scales(matrix, values);
    for (std::int64_t row = 0; row < matrix.size(); ++row) {
      for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
        values[i] *= scales_[row] * scales_[columns[i]];
      }
    }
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

  std::int64_t border_, inner_ = 0;
  std::array<double, UMFPACK_CONTROL> control_{};
  void* symbolic_ = nullptr;
  void* numeric_ = nullptr;
  std::vector<double> scales_, right_, halfway_, work_;
  std::vector<SuiteSparse_long> integer_work_;
};

} // namespace

std::unique_ptr<Elimination> make_lu(std::int64_t border) { return std::make_unique<Lu>(border); }

} // namespace thermovem::suitesparse
