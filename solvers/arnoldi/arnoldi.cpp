// The one file that compiles Spectra. It has a folder, and so a unit of compilation, to itself.
#include "solvers/arnoldi/arnoldi.hpp"

#include "framework/support/team.hpp"

#define EIGEN_DONT_PARALLELIZE
#if defined(__GNUC__) && !defined(__clang__)
// GCC 12 warns about its own AVX-512 headers, and about Eigen's temporaries.
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuse-after-free"
#endif
#include <Spectra/LinAlg/UpperHessenbergEigen.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

/// A product that the basis holds but for this share adds nothing: all eigenvalues have been found.
constexpr double exhausted_share = 1e-12;

/// A vector that keeps less than this share of its length has lost digits, and is made orthogonal
/// once more (Daniel, Gragg, Kaufman and Stewart).
constexpr double safely_kept_share = 0.717;
constexpr int most_orthogonalisations = 4;

} // namespace

/// A V = V H + rest e^T, for the first `steps` columns.
struct Arnoldi::Basis {
  Basis(const Team& members, Operator map, std::span<const double> start, int most)
      : team(members), apply(std::move(map)),
        most_steps(static_cast<int>(
            std::min<double>(most, sum_over(team, static_cast<double>(start.size()))))),
        vectors(start.size(), most_steps),
        hessenberg(Eigen::MatrixXd::Zero(most_steps, most_steps)), rest(start.size()) {
    // The first product removes what lies outside the operator's range.
    apply(start, {rest.data(), start.size()});
    rest_length = length_of_rest();
    step();
  }

  [[nodiscard]] double length_of_rest() const {
    return std::sqrt(sum_over(team, rest.squaredNorm()));
  }

  void step() {
    const auto size = static_cast<std::size_t>(rest.size());
    vectors.col(steps) = rest / rest_length;
    if (steps > 0) {
      hessenberg(steps, steps - 1) = rest_length;
    }
    apply({vectors.col(steps).data(), size}, {rest.data(), size});
    const auto known = vectors.leftCols(++steps);
    rest_length = length_of_rest();
    for (int pass = 0; pass < most_orthogonalisations; ++pass) {
      Eigen::VectorXd shares = known.transpose() * rest;
      team.sum({shares.data(), static_cast<std::size_t>(steps)});
      rest.noalias() -= known * shares;
      hessenberg.col(steps - 1).head(steps) += shares;
      const double before = std::exchange(rest_length, length_of_rest());
      if (rest_length > safely_kept_share * before) {
        break;
      }
    }
  }

  [[nodiscard]] bool is_exhausted() const {
    return steps == most_steps ||
           !(rest_length > exhausted_share * hessenberg.col(steps - 1).norm());
  }

  const Team& team;
  Operator apply;
  int most_steps, steps = 0;
  Eigen::MatrixXd vectors, hessenberg;
  Eigen::VectorXd rest;
  double rest_length = 0;
  Eigen::MatrixXcd coefficients; ///< Of each Ritz vector, in the basis.
};

Arnoldi::Arnoldi(const Team& team, Operator apply, std::span<const double> start, int most_steps)
    : basis_(std::make_unique<Basis>(team, std::move(apply), start, most_steps)) {}

Arnoldi::~Arnoldi() = default;

int Arnoldi::steps() const { return basis_->steps; }

bool Arnoldi::extend(int steps) {
  for (int step = 0; step < steps && !basis_->is_exhausted(); ++step) {
    basis_->step();
  }
  const int count = this->steps();
  values_.clear();
  const Eigen::MatrixXd hessenberg = basis_->hessenberg.topLeftCorner(count, count);
  if (!hessenberg.allFinite() || hessenberg.isZero(0)) {
    return false;
  }
  Spectra::UpperHessenbergEigen<double> small(hessenberg);
  basis_->coefficients = small.eigenvectors();
  for (int i = 0; i < count; ++i) {
    if (const std::complex<double> value = small.eigenvalues()[i]; value.imag() >= 0) {
      values_.push_back(
          {value, basis_->rest_length * std::abs(basis_->coefficients(count - 1, i)), i});
    }
  }
  return !basis_->is_exhausted();
}

std::vector<double> Arnoldi::vector(const RitzValue& value) const {
  std::vector<double> result(basis_->rest.size());
  Eigen::Map<Eigen::VectorXd> sum(result.data(), basis_->rest.size());
  for (int i = 0; i < steps(); ++i) {
    sum += basis_->coefficients(i, value.index).real() * basis_->vectors.col(i);
  }
  return result;
}

} // namespace thermovem
