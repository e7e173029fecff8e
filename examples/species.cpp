// A first-order reaction a -> b in a stream:
//   da/dt + u . grad a - div(D grad a) = -k a,    db/dt + u . grad b - div(D grad b) = k a
#include <thermovem/physics.hpp>

using namespace thermovem;

class Species {
public:
  static void declare(Declaration& d) {
    d.summary = "Two species that are carried and diffuse while a turns into b";
    d.scalar_field("a");
    d.scalar_field("b");
    d.input("diffusivity", "D").above(0);
    d.input("rate_constant", "k");
    d.vector_input("velocity", "u").optional();
    d.publish("reaction_rate", "rate_constant*a", "k a, for the heat of reaction");
    d.boundary(BoundaryKey::Type::fixed, "a", "a", "The reactant's concentration");
    d.boundary(BoundaryKey::Type::fixed, "b", "b", "The product's concentration");
  }

  explicit Species(const PhysicsSettings& s)
      : a_(s.scalar_field("a")), b_(s.scalar_field("b")), diffusivity_(s.input("diffusivity")),
        rate_constant_(s.input("rate_constant")), velocity_(s.vector_input("velocity")) {}

  void describe(Traits& traits) const {
    traits.transports("a", {.velocity = "velocity", .source = "-rate_constant*a"});
    traits.transports("b", {.velocity = "velocity", .source = "rate_constant*a"});
  }

  template <class Real> void interior(const InteriorPoint<Real>& at) const {
    const Real reaction = at(rate_constant_) * at.value(a_);
    transport(at, a_, -reaction);
    transport(at, b_, reaction);
  }

private:
  template <class Real>
  void transport(const InteriorPoint<Real>& at, ScalarField field, Real production) const {
    at.set(field, {.source = at.rate(field) + dot(at(velocity_), at.gradient(field)) - production,
                   .flux = at(diffusivity_) * at.gradient(field),
                   .stabilisation = at(diffusivity_),
                   .mass = 1});
  }

  ScalarField a_, b_;
  Input diffusivity_, rate_constant_;
  VectorInput velocity_;
};

THERMOVEM_PHYSICS_2D_3D(Species)
