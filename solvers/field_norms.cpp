#include "solvers/field_norms.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// A step that shifts a uniform field leaves it without variation. This share of the step is then
/// the scale, so that the step counts as large but finite.
constexpr double least_scale_per_step = 0.1;
/// A change below this share of a field's size is in its last digits, and passes any tolerance.
constexpr double unresolved_change = 1e-15;
/// Measured round-off is one sample of noise, so changes up to this many times larger pass.
constexpr double passing_round_offs = 10;
/// The scale of a field that is zero throughout. One may divide by it twice without overflow.
constexpr double least_scale = 1e-100;

/// Of `values + share step`, over the nodes; or over the coefficients of a field that has none.
double variation(const Space& space, std::span<const double> all_values,
                 std::span<const double> all_steps, double share) {
  const DofMap& map = space.dofs();
  const std::span<const double> values = space.part(all_values);
  const std::span<const double> step = space.part(all_steps);
  // Shifted by the first value, so that a large offset cancels before it is squared.
  const double shift = map.components() == 1 ? values[0] + share * step[0] : 0;
  const int end = (map.components() > 0 ? map.values_end() : map.end()) - map.first();
  const auto value = [&](int i) { return values[i] + share * step[i] - shift; };
  std::array sums{map.components() == 1 ? space.halo().own_sum(end, value) : 0,
                  space.halo().own_sum(end, [&](int i) { return value(i) * value(i); })};
  space.halo().team().sum(sums);
  const double count = map.components() > 0 ? space.whole_value_count() : space.whole_size();
  const double mean = sums[0] / count;
  return std::sqrt(std::max(0.0, sums[1] / count - mean * mean));
}

} // namespace

FieldNorms::FieldNorms(const Discretisation& discretisation) : discretisation_(discretisation) {}

void FieldNorms::start(double tolerance) {
  tolerance_ = tolerance;
  fields_.assign(discretisation_.model().fields().size(), {});
}

void FieldNorms::rescale(int field, std::span<const double> values, std::span<const double> step) {
  const Space& space = discretisation_.space(field);
  // The last two terms keep a uniform field's scale above zero.
  fields_[field].variation =
      std::max({variation(space, values, step, 0), variation(space, values, step, 1),
                least_scale_per_step * absolute(field, step),
                unresolved_change / tolerance_ * absolute(field, values)});
}

double FieldNorms::scale(int field) const {
  const double scale =
      fields_[field].variation + passing_round_offs * fields_[field].round_off / tolerance_;
  // A scale that has overflowed must not make every change look small.
  return std::isfinite(scale) ? std::max(least_scale, scale) : NAN;
}

double FieldNorms::mean_product(int field, std::span<const double> a,
                                std::span<const double> b) const {
  const Space& space = discretisation_.space(field);
  return space.product(a, b) / space.whole_size();
}

double FieldNorms::absolute(int field, std::span<const double> step) const {
  return std::sqrt(mean_product(field, step, step));
}

double FieldNorms::relative(int field, std::span<const double> step) const {
  return absolute(field, step) / scale(field);
}

double FieldNorms::largest(std::span<const int> fields, std::span<const double> step) const {
  double size = 0;
  for (const int field : fields) {
    const double own = relative(field, step);
    size = own > size || std::isnan(own) ? own : size;
  }
  return size;
}

double FieldNorms::dot(std::span<const int> fields, std::span<const double> a,
                       std::span<const double> b) const {
  double sum = 0;
  for (const int field : fields) {
    sum += mean_product(field, a, b) / scale(field) / scale(field);
  }
  return sum;
}

} // namespace thermovem
