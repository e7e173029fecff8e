// c (dT/dt + u . grad T) - div(kappa grad T) = g
#include <thermovem/physics.hpp>

namespace {

using namespace thermovem;

class Heat {
public:
  static void declare(Declaration& d) {
    d.summary = "Transport of heat or of a concentration: "
                "c (dT/dt + u . grad T) - div(kappa grad T) = g";
    d.scalar_field("T").renamed_by("field");
    d.text("field", "The name of the unknown").otherwise("'T'");
    d.input("conductivity", "kappa").above(0);
    d.input("capacity", "c, the heat capacity of a unit volume").at_least(0).otherwise("1");
    d.input("source", "g, the heat released in a unit volume").otherwise("0").implicit();
    d.vector_input("velocity", "u, which carries the heat").optional();
    d.text("convection", "The form of the convective term; skew is the paper's")
        .one_of({"convective", "skew"})
        .otherwise("'convective'");
    d.flag("supg", "Streamline upwinding, for layers that the mesh does not resolve")
        .otherwise("false");
    d.own_input("conduction", "diffusion(conductivity, T)").only_if("supg").implicit();

    using enum BoundaryKey::Type;
    d.boundary(fixed, "temperature", "T", "The value of the unknown");
    d.boundary(input, "heat_flux", "T", "Heat conducted inwards; the default is 0");
    d.boundary(input, "transfer", "T", "h in the inward flux h (ambient - T)").needs("ambient");
    d.boundary(input, "ambient", "T", "The temperature outside").needs("transfer");
  }

  explicit Heat(const PhysicsSettings& s)
      : temperature_(s.scalar_field("T")), conductivity_(s.input("conductivity")),
        capacity_(s.input("capacity")), source_(s.input("source")),
        conduction_(s.input("conduction")), heat_flux_(s.input("heat_flux")),
        transfer_(s.input("transfer")), ambient_(s.input("ambient")),
        velocity_(s.vector_input("velocity")), by_parts_(s.text("convection") == "skew" ? 0.5 : 0),
        supg_(s.flag("supg") ? 1 : 0) {}

  void describe(Traits& traits) const {
    traits.transports("T", {.capacity = "capacity", .velocity = "velocity", .source = "source"});
  }

  template <class Real> void interior(const InteriorPoint<Real>& at) const {
    const Real kappa = at(conductivity_);
    const Vector<Real> transport = at(capacity_) * at(velocity_);
    const Vector<Real> gradient = at.gradient(temperature_);
    const Real convection = dot(transport, gradient);
    const Real storage = at(capacity_) * at.rate(temperature_);

    // Upwinding weights the whole residual, so an exact solution is left as it is at every order.
    const Real residual = storage + convection - at(conduction_) - at(source_);
    const Real tau = supg_ * upwind_time(at.metric(), transport, kappa);

    at.set(temperature_, {.source = storage + (1 - by_parts_) * convection - at(source_),
                          .flux = kappa * gradient +
                                  (tau * residual - by_parts_ * at.value(temperature_)) * transport,
                          .stabilisation = kappa + tau * dot(transport, transport),
                          .mass = at(capacity_)});
  }

  template <class Real> void boundary(const BoundaryPoint<Real>& at) const {
    const Real value = at.value(temperature_);
    const Real outflow = at(capacity_) * dot(at(velocity_), at.normal());
    at.set(temperature_, at(heat_flux_) + at(transfer_) * (at(ambient_) - value),
           -by_parts_ * outflow * value);
  }

private:
  /// Blends h / (2 |c u|) and h^2 / (12 kappa), with h the node spacing.
  template <class Real>
  static Real upwind_time(const Tensor<Real>& metric, const Vector<Real>& transport, Real kappa) {
    const Real diffusive = 6 * kappa * trace(metric);
    return 1 / sqrt(4 * dot(transport, metric * transport) + diffusive * diffusive);
  }

  ScalarField temperature_;
  Input conductivity_, capacity_, source_, conduction_, heat_flux_, transfer_, ambient_;
  VectorInput velocity_;
  double by_parts_; ///< The share of the convective term that is integrated by parts.
  double supg_;     ///< 1 or 0: a branch would keep the loop over points from being vectorised.
};

} // namespace

THERMOVEM_PHYSICS(Heat)
