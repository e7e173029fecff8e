// A physics is its residual at a point. See docs/plugins.md.
//
// For each field with test function v the kernel solves
//   integral of (source v + flux . grad v)  =  boundary integral of (load v),
// that is, source - div(flux) = 0 inside and flux . n = load on the boundary.
#pragma once

#include <thermovem/physics_interface.hpp>
#include <thermovem/tensor.hpp>

namespace thermovem {

namespace detail {

inline constexpr int metric_row = metric_row_in(dimension);
inline constexpr int geometry_rows = geometry_rows_in(dimension);
inline constexpr int rows_per_component = rows_per_component_in(dimension);
inline constexpr int results_per_component = results_per_component_in(dimension);

} // namespace detail

/// What multiplies the test function and its gradient. `Of` is Real or Vector<Real>.
template <class Real, class Of> struct Terms {
  Of source{};
  Vector<Of> flux{};
  Real stabilisation{}; ///< Scale of the flux's dependence on the gradient: a conductivity.
  Real mass{};          ///< Scale of the source's dependence on the rate: a heat capacity.
};
template <class Real> using ScalarTerms = Terms<Real, Real>;
template <class Real> using VectorTerms = Terms<Real, Vector<Real>>;

/// One point of a batch. Real is double or Dual.
template <class Real> class PointState {
public:
  PointState(const detail::Batch& batch, int index) : batch_(batch), index_(index) {}

  Real operator()(Input input) const { return read(input.row); }
  Vector<Real> operator()(VectorInput input) const { return read_vector(input.row, 1); }
  Tensor<Real> operator()(MatrixInput input) const {
    return Tensor<Real>::from([&](int i) { return read_vector(input.row + i * dimension, 1); });
  }

  [[nodiscard]] Real value(ScalarField field) const { return read(field.row); }
  [[nodiscard]] Vector<Real> gradient(ScalarField field) const {
    return read_vector(field.row + 1, 1);
  }
  /// The time derivative: zero in a steady case.
  [[nodiscard]] Real rate(ScalarField field) const { return read(field.row + 1 + dimension); }

  [[nodiscard]] Vector<Real> value(VectorField field) const {
    return read_vector(field.row, detail::rows_per_component);
  }
  [[nodiscard]] Tensor<Real> gradient(VectorField field) const {
    return Tensor<Real>::from(
        [&](int i) { return read_vector(field.row + i * detail::rows_per_component + 1, 1); });
  }
  [[nodiscard]] Vector<Real> rate(VectorField field) const {
    return read_vector(field.row + 1 + dimension, detail::rows_per_component);
  }

  /// The metric G in which the cell's node spacing is 1 in every direction: a velocity u passes
  /// sqrt(u . G u) nodes in unit time.
  [[nodiscard]] Tensor<Real> metric() const {
    return Tensor<Real>::from(
        [&](int i) { return read_vector(detail::metric_row + i * dimension, 1); });
  }

protected:
  [[nodiscard]] Real read(int row) const {
    if constexpr (std::is_same_v<Real, Dual>) {
      return {batch_.arguments[row][index_], batch_.variations[row][index_]};
    } else {
      return batch_.arguments[row][index_];
    }
  }
  [[nodiscard]] Vector<Real> read_vector(int row, int step) const {
    return Vector<Real>::from([&](int i) { return read(row + i * step); });
  }
  void write(int row, Real result) const {
    if constexpr (std::is_same_v<Real, Dual>) {
      batch_.results[row][index_] = result.slope;
    } else {
      batch_.results[row][index_] = result;
    }
  }
  static int component_row(int result, int component) {
    return result + detail::scale_results + component * detail::results_per_component;
  }

private:
  detail::Batch batch_;
  int index_;
};

template <class Real> class InteriorPoint : public PointState<Real> {
public:
  using PointState<Real>::PointState;

  void set(ScalarField field, const ScalarTerms<Real>& terms) const {
    set_scales(field.result, terms.stabilisation, terms.mass);
    set_component(field.result, 0, terms.source, terms.flux);
  }
  void set(VectorField field, const VectorTerms<Real>& terms) const {
    set_scales(field.result, terms.stabilisation, terms.mass);
    for (int i = 0; i < dimension; ++i) {
      set_component(field.result, i, terms.source[i], terms.flux[i]);
    }
  }

private:
  void set_scales(int result, Real stabilisation, Real mass) const {
    this->write(result, stabilisation);
    this->write(result + 1, mass);
  }
  void set_component(int result, int component, Real source, const Vector<Real>& flux) const {
    const int row = this->component_row(result, component);
    this->write(row, source);
    for (int i = 0; i < dimension; ++i) {
      this->write(row + 1 + i, flux[i]);
    }
  }
};

/// A point on any boundary edge, whatever its condition. Loads that are not set are zero.
template <class Real> class BoundaryPoint : public PointState<Real> {
public:
  using PointState<Real>::PointState;

  /// The outward unit normal.
  [[nodiscard]] Vector<Real> normal() const { return this->read_vector(detail::normal_row, 1); }

  /// `load` is what enters through the boundary: a heat flux or a traction. `correction` is added
  /// to it in the equations but not in reported flows; it undoes an integration by parts.
  void set(ScalarField field, Real load, Real correction = {}) const {
    set_component(field.result, 0, load, correction);
  }
  void set(VectorField field, const Vector<Real>& load, const Vector<Real>& correction = {}) const {
    for (int i = 0; i < dimension; ++i) {
      set_component(field.result, i, load[i], correction[i]);
    }
  }

private:
  void set_component(int result, int component, Real load, Real correction) const {
    this->write(this->component_row(result, component), load);
    this->write(this->component_row(result, component) + 1, correction);
  }
};

namespace detail {

template <class Equation> class DifferentiatedPhysics final : public DescribedPhysics {
public:
  static void declare(Declaration& declaration) { Equation::declare(declaration); }
  explicit DifferentiatedPhysics(const Settings& settings)
      : equation_(static_cast<const PhysicsSettings&>(settings)) {}

  void interior(const Batch& batch) const override {
    batch.variations != nullptr ? interior_as<Dual>(batch) : interior_as<double>(batch);
  }
  void boundary(const Batch& batch) const override {
    batch.variations != nullptr ? boundary_as<Dual>(batch) : boundary_as<double>(batch);
  }
  bool describe([[maybe_unused]] Traits& traits) const override {
    if constexpr (requires { equation_.describe(traits); }) {
      equation_.describe(traits);
      return true;
    }
    return false;
  }

private:
  // Flattened, with a promise that the rows do not overlap, so that the loop is vectorised.
  template <class Real> [[gnu::flatten]] void interior_as(const Batch batch) const {
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (int i = 0; i < batch.count; ++i) {
      equation_.interior(InteriorPoint<Real>(batch, i));
    }
  }
  template <class Real> void boundary_as([[maybe_unused]] const Batch& batch) const {
    if constexpr (requires { equation_.boundary(BoundaryPoint<Real>(batch, 0)); }) {
      for (int i = 0; i < batch.count; ++i) {
        equation_.boundary(BoundaryPoint<Real>(batch, i));
      }
    }
  }

  Equation equation_;
};

} // namespace detail
} // namespace thermovem

/// Exports a physics: a class with `declare`, a constructor from PhysicsSettings, a templated
/// `interior(const InteriorPoint<Real>&) const` that sets every field's terms and, if it has loads,
/// a templated `boundary(const BoundaryPoint<Real>&) const`. It may have `describe(Traits&) const`.
///
/// The first macro says that the source holds for any value of `dimension`. thermovem_add_plugin
/// then compiles it once more, with THERMOVEM_DIMENSION=3, into NAME.3d.so. A physics that is
/// exported with the second is refused in a 3D case.
#if THERMOVEM_DIMENSION == 2
#define THERMOVEM_PHYSICS_2D_3D(TYPE)                                                              \
  THERMOVEM_PLUGIN(physics, thermovem::detail::DifferentiatedPhysics<TYPE>)
#define THERMOVEM_PHYSICS(TYPE) THERMOVEM_PHYSICS_2D_3D(TYPE)
#else
#define THERMOVEM_PHYSICS_2D_3D(TYPE)                                                              \
  THERMOVEM_ENTRY_POINT(thermovem_plugin_3d, physics,                                              \
                        thermovem::detail::DifferentiatedPhysics<TYPE>)
#define THERMOVEM_PHYSICS(TYPE)
#endif
