// rho (du/dt + (grad u) u) - div(2 mu eps(u)) + grad p = f,  div u = 0
// The kernel adds the pressure gradient and the constraint.
#include <thermovem/physics.hpp>

namespace {

using namespace thermovem;

class NavierStokes {
public:
  static void declare(Declaration& d) {
    d.summary = "Incompressible flow: rho (du/dt + (grad u) u) - div(2 mu eps(u)) + grad p = f";
    d.divergence_free_field("u", "p").stabilised_at_mean_state();
    d.input("viscosity", "mu, the dynamic viscosity").above(0);
    d.input("density", "rho").above(0).otherwise("1");
    d.vector_input("force", "f, the force on a unit volume").otherwise("[0, 0]").implicit();
    d.flag("inertia", "false drops both terms in rho, which gives Stokes flow").otherwise("true");
    d.text("convection", "The form of the convective term; skew is the paper's")
        .one_of({"convective", "skew"})
        .otherwise("'convective'");
    d.own_input("advection", "u").only_if("inertia");
    d.publish("shear_rate", "sqrt(2*ddx(u_x)^2 + 2*ddy(u_y)^2 + (ddy(u_x) + ddx(u_y))^2)",
              "sqrt(2 eps : eps); the viscous heating is mu shear_rate^2");
    d.publish("vorticity", "ddx(u_y) - ddy(u_x)", "The curl of u");

    using enum BoundaryKey::Type;
    d.boundary(fixed, "velocity", "u", "The velocity; the default is no slip");
    d.boundary(slip, "slip", "u", "No flow through the wall, and no shear stress");
    d.boundary(vector_input, "traction", "u", "The force on a unit length, (2 mu eps - p I) n");
    d.boundary(flag, "outflow", "u", "An open end: mu du/dn - p n = 0");
    d.boundary(flagged_input, "pressure", "u",
               "An inlet or an outlet at this pressure: mu du/dn - p n = -pressure n");
    d.boundary(
        flagged_input, "opening", "u",
        "The pressure of still surroundings: static where fluid leaves, total where it enters");
  }

  explicit NavierStokes(const PhysicsSettings& s)
      : velocity_(s.vector_field("u")), viscosity_(s.input("viscosity")),
        density_(s.input("density")), outflow_(s.input("outflow")), pressure_(s.input("pressure")),
        has_pressure_(s.given("pressure")), opening_(s.input("opening")),
        is_opening_(s.given("opening")), force_(s.vector_input("force")),
        advection_(s.vector_input("advection")), traction_(s.vector_input("traction")),
        inertia_(s.flag("inertia") ? 1 : 0), by_parts_(s.text("convection") == "skew" ? 0.5 : 0) {}

  void describe(Traits& traits) const {
    traits.shows("viscosity");
    if (inertia_ != 0) {
      traits.assumes_uniform("density", "the flow is taken as incompressible, so give it the mean "
                                        "density and keep the varying one in `force` only");
    }
  }

  template <class Real> void interior(const InteriorPoint<Real>& at) const {
    const Real mu = at(viscosity_);
    const Real rho = inertia_ * at(density_);
    const Tensor<Real> gradient = at.gradient(velocity_);
    const Vector<Real> transport = rho * at(advection_);

    const Tensor<Real> viscous_stress = 2 * mu * symmetric(gradient);
    const Vector<Real> convection = gradient * transport;

    at.set(velocity_,
           {.source = rho * at.rate(velocity_) + (1 - by_parts_) * convection - at(force_),
            .flux = viscous_stress - by_parts_ * outer(at.value(velocity_), transport),
            .stabilisation = 2 * mu + damping(at.metric(), transport),
            .mass = rho});
  }

  template <class Real> void boundary(const BoundaryPoint<Real>& at) const {
    const Vector<Real> n = at.normal();
    // Where mu du/dn - p n = 0, this much of the stress is left.
    const Vector<Real> open_end = at(viscosity_) * (transpose(at.gradient(velocity_)) * n);
    const Real mass_outflow = inertia_ * at(density_) * dot(at(advection_), n);
    const Real is_open = max(at(outflow_), at(has_pressure_) + at(is_opening_));
    // Fluid that enters from still surroundings pays for its kinetic energy with pressure.
    const Vector<Real> entry =
        0.5 * at(is_opening_) * min(mass_outflow, Real(0)) * at.value(velocity_);
    at.set(velocity_,
           at(traction_) + is_open * open_end - (at(pressure_) + at(opening_)) * n + entry,
           -by_parts_ * mass_outflow * at.value(velocity_));
  }

private:
  /// At a high cell Reynolds number the viscosity alone does not damp the part of the velocity that
  /// the projections leave. This is a viscosity of rho |u| h / 10 for that part, with h the node
  /// spacing along the flow. The skew form gains no energy, and stays the paper's.
  template <class Real>
  Real damping(const Tensor<Real>& metric, const Vector<Real>& transport) const {
    constexpr double tiny = 1e-200; // Keeps the quotient finite at rest.
    return (by_parts_ == 0 ? 0.1 : 0) * dot(transport, transport) /
           sqrt(dot(transport, metric * transport) + tiny);
  }

  VectorField velocity_;
  Input viscosity_, density_, outflow_, pressure_, has_pressure_, opening_, is_opening_;
  VectorInput force_, advection_, traction_;
  double inertia_;
  double by_parts_; ///< The share of the convective term that is integrated by parts.
};

} // namespace

THERMOVEM_PHYSICS(NavierStokes)
