#include "eigen.hpp"
#include "factorisations.hpp"
#include "scaling.hpp"
#include "supernode.hpp"

#include <cholmod.h>
#include <omp.h>

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <cstring>
#include <new>
#include <utility>

namespace thermovem::suitesparse {
namespace {

/// A pivot whose root is below this share of its row's length has lost the digits to cancellation
/// that single precision would keep.
constexpr double least_rounded_pivot = 1e-4;
/// Rows whose lengths are within this factor of 1 fit into the range of single precision.
constexpr double widest_rounded_range = 1e25;

class Cholesky final : public Elimination {
public:
  explicit Cholesky(std::int64_t border) : border_(border) {
    cholmod_l_start(&common_);
    common_.print = 0;
    common_.nmethods = 1;
    common_.method[0].ordering = CHOLMOD_NATURAL;
    common_.postorder = 0;
    common_.supernodal = CHOLMOD_SUPERNODAL;
    common_.quick_return_if_not_posdef = 1;
  }
  Cholesky(const Cholesky&) = delete;
  Cholesky& operator=(const Cholesky&) = delete;
  ~Cholesky() override {
    cholmod_l_free_factor(&factor_, &common_);
    cholmod_l_finish(&common_);
  }

  bool factorise(const SparseMatrix& matrix) override {
    cholmod_sparse view{};
    view.nrow = view.ncol = matrix.size();
    view.nzmax = matrix.values.size();
    view.p = const_cast<std::int64_t*>(matrix.row_start.data());
    view.i = const_cast<std::int64_t*>(matrix.columns.data());
    view.x = const_cast<double*>(matrix.values.data());
    view.itype = CHOLMOD_LONG;
    view.xtype = CHOLMOD_REAL;
    view.sorted = view.packed = 1;
    // Both triangles are there. Each phase is shown the one that it need not transpose.
    if (factor_ == nullptr) {
      view.stype = 1;
      factor_ = cholmod_l_analyze(&view, &common_);
      check();
    }
    if (std::exchange(is_rounded_, false)) {
      // This frees the values, and keeps the analysis.
      cholmod_l_change_factor(CHOLMOD_PATTERN, 1, 1, 1, 1, factor_, &common_);
    }
    diagonal_.resize(matrix.size());
    for (std::int64_t row = 0; row < matrix.size(); ++row) {
      diagonal_[row] = matrix.values[place_of(matrix, row, row)];
    }
    view.stype = -1;
    // CHOLMOD's loops ask for four threads whatever the machine has, and lose by it.
    // An OpenMP build of OpenBLAS must then plan for one thread, or it waits for the others for
    // ever.
    const int levels = omp_get_max_active_levels();
    const int threads = omp_get_max_threads();
    omp_set_num_threads(1);
    omp_set_max_active_levels(0);
    cholmod_l_factorize(&view, factor_, &common_);
    omp_set_max_active_levels(levels);
    omp_set_num_threads(threads);
    check();
    return common_.status != CHOLMOD_NOT_POSDEF;
  }

  /// The complement is L_bb L_bb^T.
  [[nodiscard]] std::vector<double> complement() const override {
    Eigen::MatrixXd lower = Eigen::MatrixXd::Zero(border_, border_);
    for (std::size_t index = 0; index < factor_->nsuper; ++index) {
      const Supernode node = supernode<double>(index);
      for (int j = node.inner; j < node.columns; ++j) {
        for (int i = j; i < node.height(); ++i) {
          lower(node.rows[i] - inner(), node.rows[j] - inner()) = node.column(j)[i];
        }
      }
    }
    std::vector<double> product(border_ * border_);
    Eigen::Map<Eigen::MatrixXd>(product.data(), border_, border_).noalias() =
        lower.triangularView<Eigen::Lower>() * lower.transpose();
    return product;
  }

  /// In place, since the factor is the largest thing in memory.
  bool round() override {
    for (std::size_t index = 0; index < factor_->nsuper; ++index) {
      const Supernode node = supernode<double>(index);
      for (int j = 0; j < node.inner; ++j) {
        const double length = std::sqrt(diagonal_[node.rows[j]]);
        if (node.column(j)[j] < least_rounded_pivot * length ||
            std::max(length, 1 / length) > widest_rounded_range) {
          return false;
        }
      }
    }
    auto* bytes = static_cast<char*>(factor_->x);
    std::array<float, 1024> piece{};
    for (std::size_t first = 0; first < factor_->xsize; first += piece.size()) {
      const std::size_t count = std::min(piece.size(), factor_->xsize - first);
      const double* entries = static_cast<const double*>(factor_->x) + first;
      // Numbers below the normal range are slow on many processors.
      std::transform(entries, entries + count, piece.begin(), [](double entry) {
        return static_cast<float>(std::abs(entry) < FLT_MIN ? 0 : entry);
      });
      std::memcpy(bytes + first * sizeof(float), piece.data(), count * sizeof(float));
    }
    int has_shrunk = 0; // If not, the block stays as it is.
    factor_->x = SuiteSparse_realloc(factor_->xsize, 2 * factor_->xsize, sizeof(float), factor_->x,
                                     &has_shrunk);
    is_rounded_ = true;
    return true;
  }

  // CHOLMOD's own substitutions cannot stop at the border, nor read single precision.
  void forward(std::span<double> vector) override {
    for (std::size_t index = 0; index < factor_->nsuper; ++index) {
      is_rounded_ ? supernode<float>(index).forward(vector, work_)
                  : supernode<double>(index).forward(vector, work_);
    }
  }

  void backward(std::span<double> vector) override {
    for (std::size_t index = factor_->nsuper; index-- > 0;) {
      is_rounded_ ? supernode<float>(index).backward(vector, work_)
                  : supernode<double>(index).backward(vector, work_);
    }
  }

private:
  [[nodiscard]] std::int64_t inner() const {
    return static_cast<std::int64_t>(factor_->n) - border_;
  }

  template <class Real> [[nodiscard]] Supernode<Real> supernode(std::size_t index) const {
    const auto at = [](const void* list, std::size_t i) {
      return static_cast<const std::int64_t*>(list)[i];
    };
    const auto* all_rows = static_cast<const std::int64_t*>(factor_->s);
    const std::span rows(all_rows + at(factor_->pi, index), all_rows + at(factor_->pi, index + 1));
    const std::int64_t columns = at(factor_->super, index + 1) - rows[0];
    return {rows, static_cast<const Real*>(factor_->x) + at(factor_->px, index),
            static_cast<int>(columns),
            static_cast<int>(std::clamp<std::int64_t>(inner() - rows[0], 0, columns))};
  }

  void check() const {
    if (common_.status == CHOLMOD_OUT_OF_MEMORY) {
      throw std::bad_alloc();
    }
    if (common_.status < 0) {
      throw SystemError("CHOLMOD failed with status " + std::to_string(common_.status));
    }
  }

  std::int64_t border_;
  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
  bool is_rounded_ = false;
  std::vector<double> diagonal_; ///< Of the matrix.
  std::vector<double> work_;
};

} // namespace

std::unique_ptr<Elimination> make_cholesky(std::int64_t border) {
  return std::make_unique<Cholesky>(border);
}

} // namespace thermovem::suitesparse
