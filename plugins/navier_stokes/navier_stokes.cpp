// rho (du/dt + (grad u) u) - div(2 mu eps(u)) + grad p = f,  div u = 0
// The space of u adds the pressure gradient and the constraint.
#include <thermovem/physics.hpp>

namespace {

using namespace thermovem;

/// The formula of a value over the radius. On the axis that is its derivative away from it.
std::string over_radius(const std::string& value) {
  return "(axis.inverse_radius > 0 ? axis.inverse_radius*" + value + " : axis.radial_x*ddx(" +
         value + ") + axis.radial_y*ddy(" + value + "))";
}

std::string shear_rate_formula() {
  if (dimension == 3) {
    return "sqrt(2*ddx(u_x)^2 + 2*ddy(u_y)^2 + 2*ddz(u_z)^2 + (ddy(u_x) + ddx(u_y))^2"
           " + (ddz(u_x) + ddx(u_z))^2 + (ddz(u_y) + ddy(u_z))^2)";
  }
  const std::string hoop = over_radius("(axis.radial_x*u_x + axis.radial_y*u_y)");
  const std::string spin = over_radius("u_theta");
  return "sqrt(2*ddx(u_x)^2 + 2*ddy(u_y)^2 + (ddy(u_x) + ddx(u_y))^2 + 2*" + hoop + "^2" +
         " + (ddx(u_theta) - axis.radial_x*" + spin + ")^2" + " + (ddy(u_theta) - axis.radial_y*" +
         spin + ")^2)";
}

class NavierStokes {
public:
  static void declare(Declaration& d) {
    d.summary = "Incompressible flow: rho (du/dt + (grad u) u) - div(2 mu eps(u)) + grad p = f";
    d.divergence_free_field("u", "p").stabilised_at_mean_state();
    d.scalar_field("u_theta").stabilised_at_mean_state();
    d.input("viscosity", "mu, the dynamic viscosity").above(0);
    d.input("density", "rho").above(0).otherwise("1");
    d.vector_input("force", "f, the force on a unit volume")
        .otherwise(dimension == 2 ? "[0, 0]" : "[0, 0, 0]")
        .implicit();
    d.flag("inertia", "false drops both terms in rho, which gives Stokes flow").otherwise("true");
    d.text("convection", "The form of the convective term; skew is the paper's")
        .one_of({"convective", "skew"})
        .otherwise("'convective'");
    d.flag("swirl", "With mesh.axis: also solve for u_theta, the velocity round the axis")
        .optional();
    d.own_input("advection", "u").only_if("inertia");
    d.own_input("radial", "axis.radial");
    d.own_input("inverse_radius", "axis.inverse_radius");
    d.publish("shear_rate", shear_rate_formula(),
              "sqrt(2 eps : eps); the viscous heating is mu shear_rate^2");
    d.publish("vorticity",
              dimension == 2 ? "ddx(u_y) - ddy(u_x)"
                             : "[ddy(u_z) - ddz(u_y), ddz(u_x) - ddx(u_z), ddx(u_y) - ddy(u_x)]",
              "The curl of u: one number in 2D, and a vector in 3D");

    using enum BoundaryKey::Type;
    d.boundary(fixed, "velocity", "u", "The velocity; the default is no slip");
    d.boundary(slip, "slip", "u", "No flow through the wall, and no shear stress");
    d.boundary(vector_input, "traction", "u", "The force on a unit area, (2 mu eps - p I) n");
    d.boundary(flag, "outflow", "u", "An open end: mu du/dn - p n = 0");
    d.boundary(flagged_input, "pressure", "u",
               "An inlet or an outlet at this pressure: mu du/dn - p n = -pressure n");
    d.boundary(
        flagged_input, "opening", "u",
        "The pressure of still surroundings: static where fluid leaves, total where it enters");
    d.boundary(fixed, "swirl_velocity", "u_theta",
               "The velocity round the axis; the default is 0 where u is prescribed");
  }

  explicit NavierStokes(const PhysicsSettings& s)
      : velocity_(s.vector_field("u")), swirl_(s.scalar_field("u_theta")),
        viscosity_(s.input("viscosity")), density_(s.input("density")),
        inverse_radius_(s.input("inverse_radius")), outflow_(s.input("outflow")),
        pressure_(s.input("pressure")), has_pressure_(s.given("pressure")),
        opening_(s.input("opening")), is_opening_(s.given("opening")),
        force_(s.vector_input("force")), advection_(s.vector_input("advection")),
        radial_(s.vector_input("radial")), traction_(s.vector_input("traction")),
        has_swirl_(s.has("swirl") && s.flag("swirl")), inertia_(s.flag("inertia") ? 1 : 0),
        by_parts_(s.text("convection") == "skew" ? 0.5 : 0), damping_(by_parts_ == 0 ? 0.1 : 0) {}

  void describe(Traits& traits) const {
    traits.shows("viscosity");
    traits.knows_axis();
    traits.swirls("u_theta", "u", "swirl");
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

    // Round an axis there are the hoop stress and the centrifugal force. In a plane these are zero.
    const Vector<Real> curvature = at(inverse_radius_) * at(radial_);
    const Real hoop_stress = 2 * mu * dot(at.value(velocity_), curvature);
    const Real swirl = at.value(swirl_);
    const Vector<Real> round_axis = (hoop_stress - rho * swirl * swirl) * curvature;

    const Real damping = damping_viscosity(at.metric(), transport);
    at.set(velocity_, {.source = rho * at.rate(velocity_) + (1 - by_parts_) * convection +
                                 round_axis - at(force_),
                       .flux = viscous_stress - by_parts_ * outer(at.value(velocity_), transport),
                       .stabilisation = 2 * mu + damping,
                       .mass = rho});
    if (has_swirl_) {
      const Vector<Real> shear_stress = mu * (at.gradient(swirl_) - swirl * curvature);
      const Real carried = dot(transport, at.gradient(swirl_) + swirl * curvature);
      at.set(swirl_, {.source = rho * at.rate(swirl_) + carried - dot(shear_stress, curvature),
                      .flux = shear_stress,
                      .stabilisation = mu + damping,
                      .mass = rho});
    }
  }

  template <class Real> void boundary(const BoundaryPoint<Real>& at) const {
    const Vector<Real> n = at.normal();
    const Real mu = at(viscosity_);
    const Real is_open = max(at(outflow_), at(has_pressure_) + at(is_opening_));
    // Where mu du/dn - p n = 0, this much of the stress is left.
    const Vector<Real> open_end = mu * (transpose(at.gradient(velocity_)) * n);
    const Real mass_outflow = inertia_ * at(density_) * dot(at(advection_), n);
    // Fluid that enters from still surroundings pays for its kinetic energy with pressure.
    const Real entry = 0.5 * at(is_opening_) * min(mass_outflow, Real(0));
    at.set(velocity_,
           at(traction_) + is_open * open_end - (at(pressure_) + at(opening_)) * n +
               entry * at.value(velocity_),
           -by_parts_ * mass_outflow * at.value(velocity_));
    if (has_swirl_) {
      const Real open_swirl = -mu * at(inverse_radius_) * dot(at(radial_), n);
      at.set(swirl_, (is_open * open_swirl + entry) * at.value(swirl_));
    }
  }

private:
  /// At a high cell Reynolds number the viscosity alone does not damp the part of the velocity that
  /// the projections leave. This is a viscosity of rho |u| h / 10 for that part, with h the node
  /// spacing along the flow. The skew form gains no energy, and stays the paper's.
  template <class Real>
  Real damping_viscosity(const Tensor<Real>& metric, const Vector<Real>& transport) const {
    constexpr double tiny = 1e-200; // Keeps the quotient finite at rest.
    return damping_ * dot(transport, transport) / sqrt(dot(transport, metric * transport) + tiny);
  }

  VectorField velocity_;
  ScalarField swirl_;
  Input viscosity_, density_, inverse_radius_;
  Input outflow_, pressure_, has_pressure_, opening_, is_opening_;
  VectorInput force_, advection_, radial_, traction_;
  bool has_swirl_;
  double inertia_;
  double by_parts_; ///< The share of the convective term that is integrated by parts.
  double damping_;
};

} // namespace

THERMOVEM_PHYSICS_2D_3D(NavierStokes)
