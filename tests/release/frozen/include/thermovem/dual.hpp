// Dual numbers: a value with its derivative in one direction. Templated plugin code runs on them
// unchanged, which is why nobody writes a Jacobian. Call functions unqualified: exp(x).
#pragma once

#include <cmath>
#include <compare>

namespace thermovem {

struct Dual {
  double value = 0;
  double slope = 0;

  constexpr Dual() = default;
  constexpr Dual(double constant) : value(constant) {}
  constexpr Dual(double at, double derivative) : value(at), slope(derivative) {}

  friend constexpr Dual operator-(Dual a) { return {-a.value, -a.slope}; }
  friend constexpr Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.slope + b.slope}; }
  friend constexpr Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.slope - b.slope}; }
  friend constexpr Dual operator*(Dual a, Dual b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
  }
  friend constexpr Dual operator*(double a, Dual b) { return {a * b.value, a * b.slope}; }
  friend constexpr Dual operator*(Dual a, double b) { return b * a; }
  friend constexpr Dual operator/(Dual a, Dual b) {
    const double quotient = a.value / b.value;
    return {quotient, (a.slope - quotient * b.slope) / b.value};
  }
  friend constexpr Dual operator/(Dual a, double b) { return {a.value / b, a.slope / b}; }
  constexpr Dual& operator+=(Dual b) { return *this = *this + b; }
  constexpr Dual& operator-=(Dual b) { return *this = *this - b; }
  constexpr Dual& operator*=(Dual b) { return *this = *this * b; }
  constexpr Dual& operator/=(Dual b) { return *this = *this / b; }

  friend constexpr bool operator==(Dual a, Dual b) { return a.value == b.value; }
  friend constexpr std::partial_ordering operator<=>(Dual a, Dual b) { return a.value <=> b.value; }
};

/// The number without its derivative, for look-ups and messages.
constexpr double value_of(double x) { return x; }
constexpr double value_of(Dual x) { return x.value; }

using std::abs, std::atan, std::cos, std::cosh, std::erf, std::exp, std::expm1, std::log,
    std::log10, std::log1p, std::pow, std::sin, std::sinh, std::sqrt, std::tan, std::tanh;

constexpr double min(double a, double b) { return b < a ? b : a; }
constexpr double max(double a, double b) { return a < b ? b : a; }
constexpr Dual min(Dual a, Dual b) { return b.value < a.value ? b : a; }
constexpr Dual max(Dual a, Dual b) { return a.value < b.value ? b : a; }
constexpr Dual abs(Dual x) { return x.value < 0 ? -x : x; }

/// The slope at zero is taken as zero, so that the length of a zero vector can be differentiated.
inline Dual sqrt(Dual x) {
  const double root = std::sqrt(x.value);
  return {root, root > 0 ? x.slope / (2 * root) : 0};
}
inline Dual exp(Dual x) {
  const double power = std::exp(x.value);
  return {power, power * x.slope};
}
inline Dual expm1(Dual x) { return {std::expm1(x.value), std::exp(x.value) * x.slope}; }
inline Dual log(Dual x) { return {std::log(x.value), x.slope / x.value}; }
inline Dual log10(Dual x) { return {std::log10(x.value), x.slope / (x.value * std::log(10.0))}; }
inline Dual log1p(Dual x) { return {std::log1p(x.value), x.slope / (1 + x.value)}; }
inline Dual sin(Dual x) { return {std::sin(x.value), std::cos(x.value) * x.slope}; }
inline Dual cos(Dual x) { return {std::cos(x.value), -std::sin(x.value) * x.slope}; }
inline Dual tan(Dual x) { return sin(x) / cos(x); }
inline Dual atan(Dual x) { return {std::atan(x.value), x.slope / (1 + x.value * x.value)}; }
inline Dual sinh(Dual x) { return {std::sinh(x.value), std::cosh(x.value) * x.slope}; }
inline Dual cosh(Dual x) { return {std::cosh(x.value), std::sinh(x.value) * x.slope}; }
inline Dual tanh(Dual x) {
  const double result = std::tanh(x.value);
  return {result, (1 - result * result) * x.slope};
}
inline Dual erf(Dual x) {
  return {std::erf(x.value), M_2_SQRTPI * std::exp(-x.value * x.value) * x.slope};
}
/// As for sqrt, an infinite slope at zero is taken as zero.
inline Dual pow(Dual x, double exponent) {
  const bool steep = x.value == 0 && exponent < 1;
  return {std::pow(x.value, exponent),
          steep ? 0 : exponent * std::pow(x.value, exponent - 1) * x.slope};
}
inline Dual pow(Dual x, Dual exponent) {
  Dual result = pow(x, exponent.value);
  if (exponent.slope != 0 && result.value != 0) {
    result.slope += result.value * std::log(x.value) * exponent.slope;
  }
  return result;
}

} // namespace thermovem
