#include "factorisations.hpp"

namespace thermovem::suitesparse {
namespace {

class Best final : public TunableFactorisation {
public:
  explicit Best(bool may_split) : may_split_(may_split) {}

  void tune(double allowed_error, int threads) override {
    may_round_ = allowed_error > 0;
    threads_ = threads;
  }
  [[nodiscard]] bool is_rough() const override { return is_rough_; }

  /// A method that has failed is not tried again.
  bool factorise(const SparseMatrix& matrix) override {
    is_rough_ = false;
    const bool split =
        may_split_ && threads_ > 1 && matrix.half_ends[0] > 0 && !matrix.saddle_point;
    if (matrix.symmetric && !matrix.saddle_point && !indefinite_) {
      if (use(make_cholesky, split).factorise(matrix)) {
        is_rough_ = may_round_ && factors_->round();
        return true;
      }
      indefinite_ = true;
    }
    if (split) {
      if (use(make_lu, true).factorise(matrix)) {
        return true;
      }
      may_split_ = false;
    }
    return use(make_lu, false).factorise(matrix);
  }

  void solve(std::span<double> vector) override { factors_->solve(vector); }

private:
  Factors& use(Method& method, bool split) {
    if (&method != method_ || split != split_) {
      factors_ = split ? make_parts(method, threads_) : method(0);
      method_ = &method;
      split_ = split;
    }
    return *factors_;
  }

  std::unique_ptr<Factors> factors_;
  Method* method_ = nullptr;
  int threads_ = 1;
  bool may_split_, split_ = false, indefinite_ = false;
  bool may_round_ = false, is_rough_ = false;
};

} // namespace

std::unique_ptr<TunableFactorisation> make_best(bool may_split) {
  return std::make_unique<Best>(may_split);
}

} // namespace thermovem::suitesparse
