#include "eigen.hpp"
#include "factorisations.hpp"

#include <cholmod.h>
#include <omp.h>

#include <algorithm>
#include <new>

namespace thermovem::suitesparse {
namespace {

/// Consecutive columns of L with one pattern.
struct Supernode {
  std::span<const std::int64_t> rows; ///< Its own columns come first.
  Eigen::Map<const Eigen::MatrixXd> block;
  Eigen::Index inner; ///< How many of its columns precede the border.

  [[nodiscard]] auto square() const { return block.topLeftCorner(inner, inner); }
  [[nodiscard]] auto below() const { return block.bottomLeftCorner(block.rows() - inner, inner); }
};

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
    // Small supernodes are merged more readily than by default: each costs several system calls.
    common_.nrelax[1] = 32;
    common_.zrelax[1] = 0.4;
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
      const Supernode node = supernode(index);
      for (Eigen::Index j = node.inner; j < node.block.cols(); ++j) {
        for (Eigen::Index i = j; i < node.block.rows(); ++i) {
          lower(node.rows[i] - inner(), node.rows[j] - inner()) = node.block(i, j);
        }
      }
    }
    std::vector<double> product(border_ * border_);
    Eigen::Map<Eigen::MatrixXd>(product.data(), border_, border_).noalias() =
        lower.triangularView<Eigen::Lower>() * lower.transpose();
    return product;
  }

  // CHOLMOD's own substitutions cannot stop at the border.
  void forward(std::span<double> vector) override {
    for (std::size_t index = 0; index < factor_->nsuper; ++index) {
      const Supernode node = supernode(index);
      auto x = gather(node, vector);
      node.square().triangularView<Eigen::Lower>().solveInPlace(x.head(node.inner));
      x.tail(x.size() - node.inner).noalias() -= node.below() * x.head(node.inner);
      for (Eigen::Index i = 0; i < x.size(); ++i) {
        vector[node.rows[i]] = x[i];
      }
    }
  }

  void backward(std::span<double> vector) override {
    for (std::size_t index = factor_->nsuper; index-- > 0;) {
      const Supernode node = supernode(index);
      auto x = gather(node, vector);
      x.head(node.inner).noalias() -= node.below().transpose() * x.tail(x.size() - node.inner);
      node.square().transpose().triangularView<Eigen::Upper>().solveInPlace(x.head(node.inner));
      std::copy_n(x.data(), node.inner, &vector[node.rows[0]]);
    }
  }

private:
  [[nodiscard]] std::int64_t inner() const {
    return static_cast<std::int64_t>(factor_->n) - border_;
  }

  [[nodiscard]] Supernode supernode(std::size_t index) const {
    const auto at = [](const void* list, std::size_t i) {
      return static_cast<const std::int64_t*>(list)[i];
    };
    const auto* all_rows = static_cast<const std::int64_t*>(factor_->s);
    const std::span rows(all_rows + at(factor_->pi, index), all_rows + at(factor_->pi, index + 1));
    const std::int64_t columns = at(factor_->super, index + 1) - rows[0];
    return {rows,
            {static_cast<const double*>(factor_->x) + at(factor_->px, index), std::ssize(rows),
             columns},
            std::clamp<std::int64_t>(inner() - rows[0], 0, columns)};
  }

  Eigen::Map<Eigen::VectorXd> gather(const Supernode& node, std::span<const double> vector) {
    work_.resize(std::max(work_.size(), node.rows.size()));
    std::ranges::transform(node.rows, work_.begin(), [&](std::int64_t row) { return vector[row]; });
    return {work_.data(), node.block.rows()};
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
  std::vector<double> work_;
};

} // namespace

std::unique_ptr<Elimination> make_cholesky(std::int64_t border) {
  return std::make_unique<Cholesky>(border);
}

} // namespace thermovem::suitesparse
