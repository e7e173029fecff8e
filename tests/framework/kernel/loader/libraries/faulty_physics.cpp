// c + c^3 - div(grad c) = 1, with the fault that the case names.
#include <thermovem/physics.hpp>

#include <chrono>
#include <thread>

using namespace thermovem;

struct FaultyPhysics {
  static void declare(Declaration& d) {
    d.scalar_field("c");
    d.text("fault", "What goes wrong").one_of({"none", "slope", "worker"});
    d.boundary(BoundaryKey::Type::fixed, "value", "c", "The value");
  }
  explicit FaultyPhysics(const PhysicsSettings& s)
      : field(s.scalar_field("c")), drops_slope(s.text("fault") == "slope"),
        throws_on_worker(s.text("fault") == "worker") {}

  template <class Real> void interior(const InteriorPoint<Real>& at) const {
    if (throws_on_worker) {
      if (std::this_thread::get_id() != main_thread) {
        throw std::runtime_error("thrown on a worker");
      }
      // Leaves some cells to the worker, however late that starts.
      std::this_thread::sleep_for(std::chrono::microseconds(10));
    }
    const Real c = at.value(field);
    at.set(field, {.source = c + c * c * (drops_slope ? value_of(c) : c) - 1,
                   .flux = at.gradient(field),
                   .stabilisation = 1});
  }

  ScalarField field;
  bool drops_slope, throws_on_worker;
  std::thread::id main_thread = std::this_thread::get_id();
};

THERMOVEM_PHYSICS(FaultyPhysics)
