// Vectors and second-order tensors for point-wise physics, written without the space dimension.
#pragma once

#include <thermovem/dual.hpp>

#include <array>
#include <type_traits>

#ifndef THERMOVEM_DIMENSION
#define THERMOVEM_DIMENSION 2
#endif

namespace thermovem {

/// That for which this source is being compiled; see THERMOVEM_PHYSICS_2D_3D.
inline constexpr int dimension = THERMOVEM_DIMENSION;

template <class Entry> struct Vector {
  std::array<Entry, dimension> entries{};

  Entry& operator[](int i) { return entries[i]; }
  const Entry& operator[](int i) const { return entries[i]; }

  /// The vector whose entry i is `entry(i)`.
  template <class Function> static Vector from(Function entry) {
#if THERMOVEM_DIMENSION == 2
    return {{entry(0), entry(1)}};
#else
    return {{entry(0), entry(1), entry(2)}};
#endif
  }

  friend Vector operator+(const Vector& a, const Vector& b) {
    return from([&](int i) { return a[i] + b[i]; });
  }
  friend Vector operator-(const Vector& a, const Vector& b) {
    return from([&](int i) { return a[i] - b[i]; });
  }
  friend Vector operator-(const Vector& a) {
    return from([&](int i) { return -a[i]; });
  }
  Vector& operator+=(const Vector& b) { return *this = *this + b; }
  Vector& operator-=(const Vector& b) { return *this = *this - b; }
};

/// Row i of a vector field's gradient is the gradient of its component i.
template <class Real> using Tensor = Vector<Vector<Real>>;

template <class T>
concept Scalar = std::is_arithmetic_v<T> || std::is_same_v<T, Dual>;

template <Scalar Factor, class Entry> Vector<Entry> operator*(Factor a, const Vector<Entry>& b) {
  return Vector<Entry>::from([&](int i) { return a * b[i]; });
}
template <Scalar Factor, class Entry> Vector<Entry> operator*(const Vector<Entry>& a, Factor b) {
  return b * a;
}
template <Scalar Factor, class Entry> Vector<Entry> operator/(const Vector<Entry>& a, Factor b) {
  return (1.0 / b) * a;
}

template <Scalar Real> Real dot(const Vector<Real>& a, const Vector<Real>& b) {
  Real sum = a[0] * b[0];
  for (int i = 1; i < dimension; ++i) {
    sum = sum + a[i] * b[i];
  }
  return sum;
}
template <Scalar Real> Real norm(const Vector<Real>& a) { return sqrt(dot(a, a)); }

template <Scalar Real> Vector<Real> operator*(const Tensor<Real>& a, const Vector<Real>& b) {
  return Vector<Real>::from([&](int i) { return dot(a[i], b); });
}
template <Scalar Real> Tensor<Real> outer(const Vector<Real>& a, const Vector<Real>& b) {
  return Tensor<Real>::from([&](int i) { return a[i] * b; });
}
template <Scalar Real> Tensor<Real> transpose(const Tensor<Real>& a) {
  return Tensor<Real>::from(
      [&](int i) { return Vector<Real>::from([&](int j) { return a[j][i]; }); });
}
template <Scalar Real> Real trace(const Tensor<Real>& a) {
  Real sum = a[0][0];
  for (int i = 1; i < dimension; ++i) {
    sum = sum + a[i][i];
  }
  return sum;
}
/// The symmetric part: of a velocity gradient, the strain rate.
template <Scalar Real> Tensor<Real> symmetric(const Tensor<Real>& a) {
  return 0.5 * (a + transpose(a));
}

} // namespace thermovem
