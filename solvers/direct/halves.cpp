// Each half is eliminated on a thread of its own. That leaves a small dense system on the border.
#include "eigen.hpp"
#include "factorisations.hpp"

#include <thermovem/parallel.hpp>

#include <algorithm>

namespace thermovem::suitesparse {
namespace {

using Dense = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

struct Half {
  std::int64_t first = 0, end = 0;
  std::unique_ptr<Elimination> factors;
  std::vector<double> complement;
  std::vector<double> vector; ///< Its own unknowns, then the border's.
};

/// The rows and columns of a half and of the border.
SparseMatrix submatrix(const SparseMatrix& matrix, const Half& half) {
  const std::int64_t border = matrix.half_ends[1];
  SparseMatrix part;
  const std::int64_t most = matrix.row_start[half.end] - matrix.row_start[half.first] +
                            matrix.row_start.back() - matrix.row_start[border];
  part.columns.resize(most);
  part.values.resize(most);
  std::int64_t count = 0;
  for (const auto& [first, end] : {std::pair{half.first, half.end}, {border, matrix.size()}}) {
    for (std::int64_t row = first; row < end; ++row) {
      for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
        const std::int64_t column = matrix.columns[i];
        if (column >= border || (column >= half.first && column < half.end)) {
          part.columns[count] = column - half.first - (column >= border ? border - half.end : 0);
          part.values[count++] = matrix.values[i];
        }
      }
      part.row_start.push_back(count);
    }
  }
  part.columns.resize(count);
  part.values.resize(count);
  return part;
}

class Halves final : public Factorisation {
public:
  explicit Halves(Method& method) : method_(&method) {}

  bool factorise(const SparseMatrix& matrix) override {
    const std::int64_t border = matrix.size() - matrix.half_ends[1];
    halves_[0].end = halves_[1].first = matrix.half_ends[0];
    halves_[1].end = matrix.half_ends[1];
    on_both([&](Half& half) {
      if (!half.factors) {
        half.factors = method_(border);
        half.vector.resize(half.end - half.first + border);
      }
      const bool regular = half.factors->factorise(submatrix(matrix, half));
      half.complement = regular ? half.factors->complement() : std::vector<double>();
    });
    return !halves_[0].complement.empty() && !halves_[1].complement.empty() &&
           factorise_border(matrix);
  }

  void solve(std::span<double> vector) override {
    const Eigen::Index size = scales_.size();
    const auto border_of = [size](std::span<double> entries) {
      return Eigen::Map<Eigen::VectorXd>(entries.last(size).data(), size);
    };
    on_both([&](Half& half) {
      std::copy(vector.data() + half.first, vector.data() + half.end, half.vector.begin());
      border_of(half.vector).setZero();
      half.factors->forward(half.vector);
    });
    auto border = border_of(vector);
    border += border_of(halves_[0].vector) + border_of(halves_[1].vector);
    border = scales_.cwiseProduct(border_factors_.solve(scales_.cwiseProduct(border)));
    on_both([&](Half& half) {
      border_of(half.vector) = border;
      half.factors->backward(half.vector);
      std::copy_n(half.vector.begin(), half.end - half.first, vector.data() + half.first);
    });
  }

private:
  template <class Work> void on_both(Work work) {
    parallel_for(2, 2, [&](int side, int) { work(halves_[side]); });
  }

  /// Both complements include A_bb. It is scaled to a unit diagonal, for the sake of pivoting.
  bool factorise_border(const SparseMatrix& matrix) {
    const std::int64_t first = matrix.half_ends[1];
    const std::int64_t size = matrix.size() - first;
    Dense system = Dense::Zero(size, size);
    for (std::int64_t row = first; row < matrix.size(); ++row) {
      for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
        if (matrix.columns[i] >= first) {
          system(row - first, matrix.columns[i] - first) = -matrix.values[i];
        }
      }
    }
    scales_ = system.diagonal().cwiseAbs().cwiseSqrt().cwiseInverse();
    for (Half& half : halves_) {
      system += Eigen::Map<const Dense>(half.complement.data(), size, size);
      half.complement = std::vector<double>();
    }
    border_factors_.compute(scales_.asDiagonal() * system * scales_.asDiagonal());
    return border_factors_.matrixLU().diagonal().cwiseInverse().allFinite();
  }

  Method* method_;
  std::array<Half, 2> halves_;
  Eigen::VectorXd scales_;
  Eigen::PartialPivLU<Eigen::MatrixXd> border_factors_;
};

} // namespace

std::unique_ptr<Factorisation> make_halves(Method& method) {
  return std::make_unique<Halves>(method);
}

} // namespace thermovem::suitesparse
