#include "multifrontal.hpp"

#include "blas.hpp"
#include "scaling.hpp"
#include "single_precision.hpp"

#include <dmumps_c.h>
#include <smumps_c.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <mutex>
#include <new>
#include <numeric>
#include <random>
#include <string>
#include <type_traits>
#include <vector>

namespace thermovem {
namespace {

/// The order that is given keeps the fill low, and any other pivot adds to it. So a pivot is put
/// off only if it is below this share of its column, and may be the round-off of a zero.
template <class Real> constexpr double least_pivot = std::is_same_v<Real, float> ? 1e-3 : 1e-8;
/// The BLAS's threads cost more than they save in a factorisation of fewer operations than this.
constexpr double least_operations_to_share = 5e9;
/// Pivots that are put off need more workspace than was foreseen, up to this many per cent.
constexpr int most_extra_workspace = 20000;

// The names of MUMPS's numbers, from its manual.
enum Job { start = -1, finish = -2, analysis = 1, factorisation = 2, solution = 3 };
enum Control {
  error_stream = 1,
  diagnostic_stream = 2,
  report_stream = 3,
  verbosity = 4,
  column_permutation = 6,
  ordering = 7,
  scaling = 8,
  symmetric_strategy = 12,
  extra_workspace = 14
};
constexpr int world_communicator = -987654;

bool is_one_of(int status, std::initializer_list<int> codes) {
  return std::ranges::count(codes, status) > 0;
}

/// MUMPS keeps some of its state in global variables.
std::mutex& mumps_lock() {
  static std::mutex lock;
  return lock;
}

/// One instance of MUMPS, in one precision, for one pattern. Its compression of blocks to a low
/// rank stays off: Debian 12's MUMPS 5.5.1 crashes inside Scotch 7 when it chooses those blocks.
template <class Real> class Instance {
public:
  explicit Instance(const SparseMatrix& matrix) : symmetric_(matrix.symmetric) {
    mumps_.comm_fortran = world_communicator;
    mumps_.par = 1;
    mumps_.sym = symmetric_ ? 2 : 0;
    check(run(Job::start));
    for (const Control off :
         {error_stream, diagnostic_stream, report_stream, verbosity, column_permutation, scaling}) {
      control(off) = 0;
    }
    control(ordering) = control(symmetric_strategy) = 1; // The order that is given, as it is.
    mumps_.cntl[0] = static_cast<Real>(least_pivot<Real>);
  }
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance() { run(Job::finish); }

  [[nodiscard]] bool is_symmetric() const { return symmetric_; }

  /// Of the matrix with its rows and columns scaled. Returns false if it is singular.
  bool factorise(const SparseMatrix& matrix, std::span<const double> scales, int threads) {
    if (rows_.empty()) {
      analyse(matrix);
    }
    std::vector<Real> values;
    values.reserve(rows_.size());
    for_each_entry(matrix, [&](std::int64_t row, std::int64_t i) {
      values.push_back(
          static_cast<Real>(scales[row] * matrix.values[i] * scales[matrix.columns[i]]));
    });
    mumps_.a = values.data();
    threads_ = operations() > least_operations_to_share ? threads : 1;
    int status = run(Job::factorisation);
    while (is_one_of(status, {-8, -9}) && control(extra_workspace) < most_extra_workspace) {
      control(extra_workspace) *= 3;
      status = run(Job::factorisation);
    }
    threads_ = 1;
    mumps_.a = nullptr;
    return !is_one_of(status, {-6, -10}) && check(status);
  }

  /// Solves with the scaled matrix.
  void solve(std::span<double> vector) {
    // Single precision has too small a range for a residual in any units.
    const double largest =
        std::abs(std::ranges::max(vector, {}, [](double x) { return std::abs(x); }));
    const double unit = std::isnormal(largest) ? largest : 1;
    right_.resize(vector.size());
    std::ranges::transform(vector, right_.begin(),
                           [=](double x) { return static_cast<Real>(x / unit); });
    mumps_.rhs = right_.data();
    check(run(Job::solution));
    std::ranges::transform(right_, vector.begin(), [=](Real x) { return unit * x; });
  }

private:
  MUMPS_INT& control(Control number) { return mumps_.icntl[number - 1]; }
  [[nodiscard]] double operations() const { return mumps_.rinfog[0]; }

  /// Calls visit(row, place), in a symmetric matrix for one triangle.
  template <class Visit> void for_each_entry(const SparseMatrix& matrix, Visit visit) const {
    for (std::int64_t row = 0; row < matrix.size(); ++row) {
      for (std::int64_t i = symmetric_ ? place_of(matrix, row, row) : matrix.row_start[row];
           i < matrix.row_start[row + 1]; ++i) {
        visit(row, i);
      }
    }
  }

  void analyse(const SparseMatrix& matrix) {
    const std::size_t count =
        symmetric_ ? (matrix.columns.size() + matrix.size()) / 2 : matrix.columns.size();
    rows_.reserve(count);
    columns_.reserve(count);
    for_each_entry(matrix, [&](std::int64_t row, std::int64_t i) {
      rows_.push_back(static_cast<MUMPS_INT>(row + 1));
      columns_.push_back(static_cast<MUMPS_INT>(matrix.columns[i] + 1));
    });
    order_.resize(matrix.size());
    std::iota(order_.begin(), order_.end(), 1);
    mumps_.n = static_cast<MUMPS_INT>(matrix.size());
    mumps_.nnz = std::ssize(rows_);
    mumps_.irn = rows_.data();
    mumps_.jcn = columns_.data();
    mumps_.perm_in = order_.data();
    check(run(Job::analysis));
  }

  int run(Job job) {
    const std::lock_guard lock(mumps_lock());
    const blas::Threads threads(threads_);
    mumps_.job = job;
    if constexpr (std::is_same_v<Real, float>) {
      smumps_c(&mumps_);
    } else {
      dmumps_c(&mumps_);
    }
    return mumps_.infog[0];
  }

  static bool check(int status) {
    if (is_one_of(status, {-5, -7, -13})) {
      throw std::bad_alloc();
    }
    if (status < 0) {
      throw SystemError("MUMPS failed with error " + std::to_string(status) +
                        "; its manual lists the causes under INFOG(1), and solver.linear = "
                        "\"umfpack\" does without it");
    }
    return true;
  }

  std::conditional_t<std::is_same_v<Real, float>, SMUMPS_STRUC_C, DMUMPS_STRUC_C> mumps_{};
  bool symmetric_;
  int threads_ = 1;
  std::vector<MUMPS_INT> rows_, columns_, order_; ///< They count from 1.
  std::vector<Real> right_;
};

class Multifrontal final : public SinglePrecisionFactorisation {
public:
  void tune(double allowed_error, int threads) override {
    allowed_error_ = allowed_error;
    threads_ = threads;
  }

  [[nodiscard]] bool is_rough() const override { return allowed_error_ > 0; }
  [[nodiscard]] bool starts_in_single(const SparseMatrix& /*matrix*/) override {
    return allowed_error_ > 0 && !rough_has_failed_;
  }

  bool factorise(const SparseMatrix& matrix) override {
    scales_ = equilibrating_scales(matrix, matrix.values);
    if (starts_in_single(matrix)) {
      exact_.reset();
      if (factorise_with(rough_, matrix) && error_of_rough(matrix) <= allowed_error_) {
        return true;
      }
      rough_has_failed_ = true;
    }
    rough_.reset();
    return factorise_with(exact_, matrix);
  }

  void solve(std::span<double> vector) override {
    std::ranges::transform(vector, scales_, vector.begin(), std::multiplies());
    rough_ ? rough_->solve(vector) : exact_->solve(vector);
    std::ranges::transform(vector, scales_, vector.begin(), std::multiplies());
  }

private:
  template <class Real>
  bool factorise_with(std::unique_ptr<Instance<Real>>& instance, const SparseMatrix& matrix) {
    if (!instance || instance->is_symmetric() != matrix.symmetric) {
      instance.reset();
      instance = std::make_unique<Instance<Real>>(matrix);
    }
    return instance->factorise(matrix, scales_, threads_);
  }

  /// The share of an error that a step of refinement leaves. The first step finds the errors that
  /// the factors are worst at, and the second measures them.
  double error_of_rough(const SparseMatrix& matrix) {
    std::minstd_rand random; // NOLINT(cert-msc32-c,cert-msc51-cpp): runs must be repeatable.
    std::vector<double> error(matrix.size());
    std::ranges::generate(
        error, [&] { return static_cast<double>(random()) / std::minstd_rand::max() - 0.5; });
    std::vector<double> found(error.size());
    std::array<double, 2> squares{};
    for (double& sum : squares) {
      for (std::int64_t row = 0; row < matrix.size(); ++row) {
        double product = 0;
        for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
          product += matrix.values[i] * scales_[matrix.columns[i]] * error[matrix.columns[i]];
        }
        found[row] = scales_[row] * product;
      }
      rough_->solve(found);
      std::ranges::transform(error, found, error.begin(), std::minus());
      sum = std::inner_product(error.begin(), error.end(), error.begin(), 0.0);
    }
    return squares[0] == 0 ? 0 : std::sqrt(squares[1] / squares[0]);
  }

  double allowed_error_ = 0;
  int threads_ = 1;
  bool rough_has_failed_ = false;
  std::vector<double> scales_;
  std::unique_ptr<Instance<float>> rough_; ///< At most one of these two is there.
  std::unique_ptr<Instance<double>> exact_;
};

} // namespace

std::unique_ptr<TunableFactorisation> make_multifrontal() {
  return std::make_unique<Multifrontal>();
}

} // namespace thermovem
