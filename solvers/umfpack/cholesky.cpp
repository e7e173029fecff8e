#include "factorisations.hpp"

#include <cholmod.h>
#include <omp.h>

#include <algorithm>
#include <new>

namespace thermovem::suitesparse {
namespace {

class Cholesky final : public Factorisation {
public:
  Cholesky() {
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
    for (cholmod_dense*& vector : vectors_) {
      cholmod_l_free_dense(&vector, &common_);
    }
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
    const int levels = omp_get_max_active_levels();
    omp_set_max_active_levels(0);
    cholmod_l_factorize(&view, factor_, &common_);
    omp_set_max_active_levels(levels);
    check();
    return common_.status != CHOLMOD_NOT_POSDEF;
  }

  void solve(std::span<double> vector) override {
    cholmod_dense right{};
    right.nrow = right.nzmax = right.d = vector.size();
    right.ncol = 1;
    right.x = vector.data();
    right.xtype = CHOLMOD_REAL;
    cholmod_l_solve2(CHOLMOD_A, factor_, &right, nullptr, &vectors_[0], nullptr, &vectors_[1],
                     &vectors_[2], &common_);
    check();
    std::copy_n(static_cast<const double*>(vectors_[0]->x), vector.size(), vector.begin());
  }

private:
  void check() const {
    if (common_.status == CHOLMOD_OUT_OF_MEMORY) {
      throw std::bad_alloc();
    }
    if (common_.status < 0) {
      throw SystemError("CHOLMOD failed with status " + std::to_string(common_.status));
    }
  }

  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
  std::array<cholmod_dense*, 3> vectors_{}; ///< The solution, and workspace.
};

} // namespace

std::unique_ptr<Factorisation> make_cholesky() { return std::make_unique<Cholesky>(); }

} // namespace thermovem::suitesparse
