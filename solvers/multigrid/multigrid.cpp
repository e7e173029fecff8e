#include "solvers/multigrid/multigrid.hpp"

#include "solvers/multigrid/field_cycle.hpp"
#include "solvers/multigrid/polynomial.hpp"

#include <thermovem/tunable_factorisation.hpp>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <numeric>
#include <random>

namespace thermovem {
namespace multigrid {
namespace {

/// Beyond this, factors are likely to be cheaper.
constexpr int most_polynomial_steps = 80;
/// A solve must leave at most this share of the errors that it is worst at.
constexpr double worst_error_left = 0.7;
/// Each fit that fails adds those errors to the next one's problem.
constexpr int most_fits = 4;
/// The V-cycle takes the turning of a stiff lump for a deformation, and so moves it too little, by
/// up to the contrast. Above this contrast, the error left could pass for convergence.
constexpr double harmless_contrast = 1e3;
/// So the trial then goes on until no such motion can hide in it. Each has about 1 / sqrt(unknowns)
/// of a random vector, and seldom less than this share of that.
constexpr double least_share_of_a_motion = 0.03;

using Layouts = std::shared_ptr<const std::vector<FieldLayout>>;

/// One matrix, ready for solves.
class Hierarchy {
public:
  Hierarchy(const SparseMatrix& matrix, const std::vector<FieldLayout>& layouts, int threads);

  /// Returns false if no polynomial was found that leaves only this share of an error.
  [[nodiscard]] bool fit(double allowed_error);
  [[nodiscard]] Vector solve(Vector right) const;

private:
  struct Field {
    FieldCycle cycle;
    Indices moving; ///< Its unknowns but for the multipliers.
    Rows coupling;  ///< Their rows, in the columns of `earlier`.
    Indices earlier;
  };

  /// One block Gauss-Seidel sweep over the fields.
  [[nodiscard]] Vector sweep(Vector right) const;
  [[nodiscard]] Polynomial::Operator swept_product() const {
    return [this](const Vector& x) { return sweep(times(matrix_, x, threads_)); };
  }
  /// Returns the multipliers, in a vector of all unknowns.
  Vector remove_gradients(Vector& right) const;
  /// Makes a vector free of divergence, and its multipliers zero.
  [[nodiscard]] Vector motion(Vector x) const;
  [[nodiscard]] double norm(const Vector& x) const { return x.cwiseProduct(weights_).norm(); }
  /// Each field's root mean square, at each of its unknowns.
  [[nodiscard]] Vector sizes(const Vector& x) const;
  /// A motion with smooth and rough parts in each field. It sets the weights.
  [[nodiscard]] Vector make_probe();
  /// Solves again and again for the error, until it has shrunk by this share. Returns false, and
  /// leaves the error as it is then, if a solve gains too little.
  [[nodiscard]] bool shrinks(Vector& error, double share) const;

  int threads_;
  Rows matrix_;
  std::vector<Field> fields_;
  Vector is_moving_; ///< 0 for a multiplier, and otherwise 1.
  Vector owners_;    ///< For each unknown: its field, or that of which it is a multiplier.
  Vector weights_;   ///< They make the unknowns comparable.
  Polynomial polynomial_;
};

Hierarchy::Hierarchy(const SparseMatrix& matrix, const std::vector<FieldLayout>& layouts,
                     int threads)
    : threads_(threads), is_moving_(Vector::Zero(matrix.size())), owners_(is_moving_) {
  Indices earlier;
  fields_.reserve(layouts.size());
  for (const FieldLayout& layout : layouts) {
    Indices moving;
    std::ranges::merge(layout.nodal, layout.fluxes, std::back_inserter(moving));
    is_moving_(moving).setOnes();
    owners_(moving).setConstant(static_cast<double>(fields_.size()));
    owners_(layout.multipliers).setConstant(static_cast<double>(fields_.size()));
    fields_.push_back(
        {{matrix, layout, threads}, moving, part_of(matrix, moving, earlier), earlier});
    earlier.insert(earlier.end(), moving.begin(), moving.end());
    std::ranges::sort(earlier);
  }
  Indices all(matrix.size());
  std::iota(all.begin(), all.end(), 0);
  part_of(matrix, all, all).swap(matrix_);
}

Vector Hierarchy::sweep(Vector right) const {
  Vector x = Vector::Zero(right.size());
  for (const Field& field : fields_) {
    if (field.coupling.nonZeros() > 0) {
      right(field.moving) -= times(field.coupling, x(field.earlier), threads_);
    }
    field.cycle.solve(right, x);
  }
  return x;
}

Vector Hierarchy::remove_gradients(Vector& right) const {
  Vector multipliers = Vector::Zero(right.size());
  for (const Field& field : fields_) {
    field.cycle.remove_gradient(right, multipliers);
  }
  return multipliers;
}

Vector Hierarchy::solve(Vector right) const {
  Vector x = remove_gradients(right);
  x += polynomial_.solve(swept_product(), sweep(right));
  for (const Field& field : fields_) {
    field.cycle.constrain(right, x);
  }
  return x;
}

Vector Hierarchy::motion(Vector x) const {
  for (const Field& field : fields_) {
    field.cycle.constrain(Vector::Zero(x.size()), x);
  }
  return x.cwiseProduct(is_moving_);
}

Vector Hierarchy::sizes(const Vector& x) const {
  std::vector<double> each;
  for (const Field& field : fields_) {
    const double size = Vector(x(field.moving)).norm() / std::sqrt(field.moving.size());
    each.push_back(size > 0 ? size : 1);
  }
  return owners_.unaryExpr([&](double field) { return each[static_cast<std::size_t>(field)]; });
}

Vector Hierarchy::make_probe() {
  std::minstd_rand random; // NOLINT(cert-msc32-c,cert-msc51-cpp): runs must be repeatable.
  const auto noise = [&] {
    Vector drawn = is_moving_;
    for (double& entry : drawn) {
      entry *= static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
    }
    return drawn;
  };
  const auto in_unit_sizes = [&](const Vector& x) -> Vector { return x.cwiseQuotient(sizes(x)); };
  Vector stiffnesses = Vector::Ones(matrix_.rows());
  for (const Field& field : fields_) {
    field.cycle.set_stiffnesses(stiffnesses);
  }
  const Vector smooth = in_unit_sizes(sweep(noise().cwiseProduct(stiffnesses)));
  // Each field takes the size to which the others drive it, so that their units do not matter.
  const Vector units = sizes(fields_.size() == 1 ? smooth : swept_product()(smooth));
  weights_ = (is_moving_.array() > 0).select(1, stiffnesses.cwiseInverse()).cwiseQuotient(units);
  return motion((smooth + in_unit_sizes(noise())).cwiseProduct(units));
}

bool Hierarchy::shrinks(Vector& error, double share) const {
  const double target = share * norm(error);
  for (double size = norm(error); size > target;) {
    error -= solve(times(matrix_, error, threads_)).cwiseProduct(is_moving_);
    if (const double last = std::exchange(size, norm(error)); !(size <= worst_error_left * last)) {
      return false;
    }
  }
  return true;
}

bool Hierarchy::fit(double allowed_error) {
  const bool may_hide = std::ranges::any_of(
      fields_, [](const Field& field) { return field.cycle.contrast() > harmless_contrast; });
  Vector probe = make_probe();
  for (int fits = 0; fits < most_fits; ++fits) {
    Vector right = times(matrix_, probe, threads_);
    remove_gradients(right);
    Vector error;
    const auto accepts = [&](const Vector& answer) {
      error = probe - motion(answer);
      return norm(error) <= allowed_error * norm(probe);
    };
    if (!polynomial_.fit(swept_product(), sweep(right), weights_, allowed_error,
                         most_polynomial_steps, accepts)) {
      return false;
    }
    const double hidden = least_share_of_a_motion / std::sqrt(probe.size()) * norm(probe);
    if (shrinks(error, may_hide ? hidden / norm(error) : worst_error_left)) {
      return true;
    }
    probe = motion(probe + norm(probe) / norm(error) * error);
  }
  return false;
}

class MultigridFactors final : public TunableFactorisation {
public:
  explicit MultigridFactors(Layouts layouts) : layouts_(std::move(layouts)) {}

  void tune(double allowed_error, int threads) override {
    allowed_error_ = allowed_error;
    threads_ = threads;
  }

  [[nodiscard]] bool is_rough() const override { return true; }

  bool factorise(const SparseMatrix& matrix) override {
    hierarchy_.reset();
    try {
      return matrix.values.size() <= std::numeric_limits<int>::max() &&
             hierarchy_.emplace(matrix, *layouts_, threads_).fit(allowed_error_);
    } catch (const Unsuitable&) {
      return false;
    }
  }

  void solve(std::span<double> vector) override {
    Eigen::Map<Vector> entries(vector.data(), std::ssize(vector));
    entries = hierarchy_->solve(entries);
  }

private:
  Layouts layouts_;
  double allowed_error_ = 0;
  int threads_ = 1;
  std::optional<Hierarchy> hierarchy_;
};

class Multigrid final : public LinearSolver {
public:
  explicit Multigrid(Layouts layouts) : layouts_(std::move(layouts)) {}

  [[nodiscard]] std::unique_ptr<Factorisation> make_factorisation() const override {
    return std::make_unique<MultigridFactors>(layouts_);
  }

private:
  Layouts layouts_;
};

} // namespace
} // namespace multigrid

std::unique_ptr<LinearSolver> make_multigrid(const Discretisation& discretisation,
                                             const Numbering& numbering,
                                             const CoarseSpace& coarse) {
  return std::make_unique<multigrid::Multigrid>(
      std::make_shared<const std::vector<multigrid::FieldLayout>>(
          multigrid::lay_out(discretisation, numbering, coarse)));
}

} // namespace thermovem
