// Flow in a porous medium: (mu / K) u - div(2 mu eps(u)) + grad p = f,  div u = 0
// Declaring u divergence-free brings the pressure, the constraint and the fast solver with it.
#include <thermovem/physics.hpp>

using namespace thermovem;

class Brinkman {
public:
  static void declare(Declaration& d) {
    d.summary = "Porous flow: (mu / K) u - div(2 mu eps(u)) + grad p = f";
    d.divergence_free_field("u", "p");
    d.input("viscosity", "mu").above(0);
    d.input("permeability", "K").above(0);
    d.vector_input("force", "f, the force on a unit volume").optional();
    d.boundary(BoundaryKey::Type::fixed, "velocity", "u", "The velocity; the default is no slip");
    d.boundary(BoundaryKey::Type::slip, "slip", "u", "No flow through the wall, and no shear");
  }

  explicit Brinkman(const PhysicsSettings& s)
      : u_(s.vector_field("u")), viscosity_(s.input("viscosity")),
        permeability_(s.input("permeability")), force_(s.vector_input("force")) {}

  template <class Real> void interior(const InteriorPoint<Real>& at) const {
    const Real mu = at(viscosity_);
    const Real drag = mu / at(permeability_);
    // In Darcy's limit the drag sets the scale; 1 / trace(metric) is a node spacing squared.
    at.set(u_, {.source = drag * at.value(u_) - at(force_),
                .flux = 2 * mu * symmetric(at.gradient(u_)),
                .stabilisation = 2 * mu + drag / trace(at.metric())});
  }

private:
  VectorField u_;
  Input viscosity_, permeability_;
  VectorInput force_;
};

THERMOVEM_PHYSICS_2D_3D(Brinkman)
