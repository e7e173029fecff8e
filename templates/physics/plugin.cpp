// dc/dt + u . grad c - div(D grad c) + k c = s
#include <thermovem/physics.hpp>

using namespace thermovem;

class Transport {
public:
  static void declare(Declaration& d) {
    d.summary = "A substance that is carried, diffuses and decays";
    d.scalar_field("c").renamed_by("field");
    d.text("field", "The name of the unknown").otherwise("'c'");
    d.input("diffusivity", "D").above(0);
    d.input("decay", "k").otherwise("0");
    d.input("source", "s").otherwise("0");
    d.vector_input("velocity", "u").optional();
    d.boundary(BoundaryKey::Type::fixed, "value", "c", "The value of the unknown");
    d.boundary(BoundaryKey::Type::input, "influx", "c", "What diffuses inwards; the default is 0");
  }

  explicit Transport(const PhysicsSettings& s)
      : c_(s.scalar_field("c")), diffusivity_(s.input("diffusivity")), decay_(s.input("decay")),
        source_(s.input("source")), influx_(s.input("influx")),
        velocity_(s.vector_input("velocity")) {}

  // With this, the summary has the balance of c, and the kernel closes it to round-off.
  void describe(Traits& traits) const {
    traits.transports("c", {.velocity = "velocity", .source = "source - decay*c"});
  }

  // The equation is source - div(flux) = 0. Real also carries the derivatives.
  template <class Real> void interior(const InteriorPoint<Real>& at) const {
    const Real carried = dot(at(velocity_), at.gradient(c_));
    at.set(c_, {.source = at.rate(c_) + carried + at(decay_) * at.value(c_) - at(source_),
                .flux = at(diffusivity_) * at.gradient(c_),
                .stabilisation = at(diffusivity_), // What multiplies the gradient in the flux.
                .mass = 1});                       // What multiplies the rate in the source.
  }

  // Where the value is not fixed, flux . n equals this.
  template <class Real> void boundary(const BoundaryPoint<Real>& at) const {
    at.set(c_, at(influx_));
  }

private:
  ScalarField c_;
  Input diffusivity_, decay_, source_, influx_;
  VectorInput velocity_;
};

// Nothing above depends on the dimension, so it is built for both.
THERMOVEM_PHYSICS_2D_3D(Transport)
