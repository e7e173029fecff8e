// The one file that compiles Spectra. It has a folder, and so a unit of compilation, to itself.
#include "solvers/arnoldi/arnoldi.hpp"

#define EIGEN_DONT_PARALLELIZE
#if defined(__GNUC__) && !defined(__clang__)
// GCC 12 warns about its own AVX-512 headers, and about Eigen's temporaries.
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuse-after-free"
#endif
#include <Spectra/LinAlg/Arnoldi.h>
#include <Spectra/LinAlg/UpperHessenbergEigen.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

/// A product that the basis holds but for this share adds nothing: all eigenvalues have been found.
constexpr double exhausted_share = 1e-12;

/// An operator as Spectra takes it.
struct Product {
  Arnoldi::Operator apply;
  std::size_t size;

  [[nodiscard]] Eigen::Index rows() const { return static_cast<Eigen::Index>(size); }
  void perform_op(const double* x, double* y) const { apply({x, size}, {y, size}); }
};

using Euclidean = Spectra::ArnoldiOp<double, Product, Spectra::IdentityBOp>;

} // namespace

struct Arnoldi::Basis {
  Basis(Operator apply, std::size_t size, int steps)
      : product{std::move(apply), size}, most_steps(std::min<Eigen::Index>(steps, product.rows())),
        factorisation(Euclidean(product, {}), most_steps) {}

  [[nodiscard]] bool is_exhausted() const {
    const Eigen::Index steps = factorisation.subspace_dim();
    return steps == most_steps ||
           factorisation.f_norm() <=
               exhausted_share * factorisation.matrix_H().col(steps - 1).norm();
  }

  Product product;
  Eigen::Index most_steps, products = 0;
  Spectra::Arnoldi<double, Euclidean> factorisation;
  Eigen::MatrixXcd coefficients; ///< Of each Ritz vector, in the basis.
};

Arnoldi::Arnoldi(Operator apply, std::span<const double> start, int most_steps)
    : basis_(std::make_unique<Basis>(std::move(apply), start.size(), most_steps)) {
  Eigen::Map<const Eigen::VectorXd> first(start.data(), basis_->product.rows());
  basis_->factorisation.init(first, basis_->products);
}

Arnoldi::~Arnoldi() = default;

int Arnoldi::steps() const { return static_cast<int>(basis_->factorisation.subspace_dim()); }

bool Arnoldi::extend(int steps) {
  auto& factorisation = basis_->factorisation;
  for (int step = 0; step < steps && !basis_->is_exhausted(); ++step) {
    factorisation.factorize_from(this->steps(), this->steps() + 1, basis_->products);
  }
  const int count = this->steps();
  values_.clear();
  const Eigen::MatrixXd hessenberg = factorisation.matrix_H().topLeftCorner(count, count);
  if (!hessenberg.allFinite() || hessenberg.isZero(0)) {
    return false;
  }
  Spectra::UpperHessenbergEigen<double> small(hessenberg);
  basis_->coefficients = small.eigenvectors();
  for (int i = 0; i < count; ++i) {
    if (const std::complex<double> value = small.eigenvalues()[i]; value.imag() >= 0) {
      values_.push_back(
          {value, factorisation.f_norm() * std::abs(basis_->coefficients(count - 1, i)), i});
    }
  }
  return !basis_->is_exhausted();
}

std::vector<double> Arnoldi::vector(const RitzValue& value) const {
  std::vector<double> result(basis_->product.size);
  Eigen::Map<Eigen::VectorXd> sum(result.data(), basis_->product.rows());
  for (int i = 0; i < steps(); ++i) {
    sum += basis_->coefficients(i, value.index).real() * basis_->factorisation.matrix_V().col(i);
  }
  return result;
}

} // namespace thermovem
