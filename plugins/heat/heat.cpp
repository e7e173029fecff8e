// c (dT/dt + u . grad T) - div(kappa grad T) = g
#include <thermovem/physics.hpp>

#include <fmt/format.h>

namespace {

using namespace thermovem;

/// div(kappa grad T): in the plane, in space or round an axis.
std::string conduction_formula() {
  const std::string axes = std::string("xyz").substr(0, dimension);
  std::string sum = "0";
  for (const char i : axes) {
    std::string flux = "(0";
    for (const char j : axes) {
      flux += fmt::format(" + conductivity_{0}{1}*dd{1}(T)", i, j);
    }
    sum += fmt::format(" + dd{0}{1}) + axis.inverse_radius*axis.radial_{0}*{1})", i, flux);
  }
  return sum;
}

class Heat {
public:
  static void declare(Declaration& d) {
    d.summary = "Transport of heat or of a concentration: "
                "c (dT/dt + u . grad T) - div(kappa grad T) = g";
    d.scalar_field("T").renamed_by("field");
    d.text("field", "The name of the unknown").otherwise("'T'");
    d.matrix_input("conductivity", "kappa").above(0);
    d.input("capacity", "c, the heat capacity of a unit volume").at_least(0).otherwise("1");
    d.input("enthalpy", "Instead of the capacity: the heat in a unit volume, as a formula of T")
        .optional();
    d.input("source", "g, the heat released in a unit volume").otherwise("0").implicit();
    d.vector_input("velocity", "u, which carries the heat").optional();
    d.text("convection", "The form of the convective term; skew is the paper's")
        .one_of({"convective", "skew"})
        .otherwise("'convective'");
    d.flag("supg", "Streamline upwinding, everywhere or nowhere. Without this key the convective "
                   "form has it where the cell Peclet number is above 1")
        .optional();
    d.own_input("conduction", conduction_formula()).implicit();

    using enum BoundaryKey::Type;
    d.boundary(fixed, "temperature", "T", "The value of the unknown");
    d.boundary(input, "heat_flux", "T", "Heat conducted inwards; the default is 0");
    d.boundary(input, "transfer", "T", "h in the inward flux h (ambient - T)").needs("ambient");
    d.boundary(input, "ambient", "T", "The temperature outside").needs("transfer");
    d.boundary(flagged_input, "inflow_temperature", "T",
               "The value where fluid enters; nothing is conducted where it leaves");
    d.boundary(contact, "contact", "T",
               "On an inner curve or surface: the conductance across which T jumps");
  }

  explicit Heat(const PhysicsSettings& s)
      : temperature_(s.scalar_field("T")), conductivity_(s.matrix_input("conductivity")),
        mean_conductivity_(s.input("conductivity")), capacity_(s.input("capacity")),
        source_(s.input("source")), conduction_(s.input("conduction")),
        heat_flux_(s.input("heat_flux")), transfer_(s.input("transfer")),
        ambient_(s.input("ambient")), inflow_temperature_(s.input("inflow_temperature")),
        is_open_(s.given("inflow_temperature")), contact_(s.input("contact")),
        beyond_(s.beyond("contact")), velocity_(s.vector_input("velocity")),
        has_velocity_(s.has("velocity")), has_enthalpy_(s.has("enthalpy")),
        by_parts_(s.text("convection") == "skew" ? 0.5 : 0),
        upwind_everywhere_(s.has("supg") && s.flag("supg") ? 1 : 0),
        upwind_if_needed_(!s.has("supg") && by_parts_ == 0 ? 1 : 0) {}

  void describe(Traits& traits) const {
    traits.transports("T", {.capacity = "capacity",
                            .velocity = has_velocity_ ? "velocity" : "",
                            .source = "source",
                            .amount = has_enthalpy_ ? "enthalpy" : "",
                            .conserved = by_parts_ == 0});
    if (!has_velocity_ || upwind_everywhere_ + upwind_if_needed_ == 0) {
      traits.ignores("conduction");
    }
  }

  template <class Real> void interior(const InteriorPoint<Real>& at) const {
    const Real kappa = at(mean_conductivity_);
    const Vector<Real> transport = at(capacity_) * at(velocity_);
    const Vector<Real> gradient = at.gradient(temperature_);
    const Real convection = dot(transport, gradient);
    const Real storage = at(capacity_) * at.rate(temperature_);

    // Upwinding weights the whole residual, so an exact solution is left as it is at every order.
    const Real residual = storage + convection - at(conduction_) - at(source_);
    const Real tau = upwind_time(at.metric(), transport, kappa);

    at.set(temperature_, {.source = storage + (1 - by_parts_) * convection - at(source_),
                          .flux = at(conductivity_) * gradient +
                                  (tau * residual - by_parts_ * at.value(temperature_)) * transport,
                          .stabilisation = kappa + tau * dot(transport, transport),
                          .mass = at(capacity_)});
  }

  template <class Real> void boundary(const BoundaryPoint<Real>& at) const {
    const Real value = at.value(temperature_);
    const Real outflow = at(capacity_) * dot(at(velocity_), at.normal());
    const Real exchange = at(heat_flux_) + at(transfer_) * (at(ambient_) - value) +
                          at(contact_) * (at(beyond_) - value);
    at.set(temperature_, exchange + at(is_open_) * hold_inflow(at), -by_parts_ * outflow * value);
  }

private:
  /// Keeps a quotient finite where the fluid is at rest.
  static constexpr double tiny = 1e-100;

  /// Blends h / (2 |c u|) and h^2 / (12 kappa), with h the node spacing along the flow. If only as
  /// needed, it is weighted by 1 - 1 / Pe^2, where the cell Peclet number Pe is |c u| h / (2
  /// kappa).
  template <class Real>
  Real upwind_time(const Tensor<Real>& metric, const Vector<Real>& transport, Real kappa) const {
    const Real convective = 4 * dot(transport, metric * transport);
    const Real diffusive = 12.0 / dimension * kappa * trace(metric);
    const Real fourth_power = dot(transport, transport) * dot(transport, transport);
    const Real need =
        max(fourth_power - kappa * kappa * convective, Real(0)) / (fourth_power + tiny);
    return (upwind_everywhere_ + upwind_if_needed_ * need) /
           sqrt(convective + diffusive * diffusive);
  }

  /// The flux that holds the temperature where fluid enters, by Nitsche's method: the conduction
  /// that the field asks for, and a penalty. Both fade as the flow turns along the boundary.
  template <class Real> Real hold_inflow(const BoundaryPoint<Real>& at) const {
    // In conductances of a node spacing. It must exceed the order; far more hinders convergence.
    constexpr double penalty = 20;
    constexpr double steep = 0.1;    // The squared sine of the angle from which it holds in full.
    constexpr double slowest = 1e-4; // At a lower cell Peclet number the fluid counts as at rest.
    const Vector<Real> n = at.normal();
    const Vector<Real> transport = at(capacity_) * at(velocity_);
    const Real inflow = max(-dot(transport, n), Real(0));
    const Real conductance = at(mean_conductivity_) * sqrt(dot(n, at.metric() * n));
    const Real speed_squared = dot(transport, transport) + pow(slowest * conductance, 2.0);
    const Real ramp = min(inflow * inflow / (steep * speed_squared), Real(1));
    const Real share = ramp * (2 - ramp);
    return share * dot(at(conductivity_) * at.gradient(temperature_), n) +
           (inflow + share * penalty * conductance) *
               (at(inflow_temperature_) - at.value(temperature_));
  }

  ScalarField temperature_;
  MatrixInput conductivity_;
  Input mean_conductivity_, capacity_, source_, conduction_;
  Input heat_flux_, transfer_, ambient_, inflow_temperature_, is_open_, contact_, beyond_;
  VectorInput velocity_;
  bool has_velocity_, has_enthalpy_;
  double by_parts_; ///< The share of the convective term that is integrated by parts.
  /// 1 or 0: a branch would keep the loop over points from being vectorised.
  double upwind_everywhere_, upwind_if_needed_;
};

} // namespace

THERMOVEM_PHYSICS_2D_3D(Heat)
