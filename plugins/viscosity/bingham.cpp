#include <thermovem/law.hpp>

using namespace thermovem;

struct Bingham {
  static void declare(Declaration& d) {
    d.summary = "mu + yield_stress (1 - exp(-m gamma)) / gamma: Papanastasiou's Bingham fluid";
    d.input("mu", "The plastic viscosity; a power_law here gives Herschel-Bulkley").above(0);
    d.input("yield_stress", "The stress below which it hardly flows").at_least(0);
    d.number("m", "A time; the larger, the nearer to the ideal fluid").above(0);
    d.input("shear_rate", "gamma").at_least(0).otherwise("'shear_rate'");
  }
  explicit Bingham(const Settings& s) : m(s.number("m")) {}

  template <class Real> Real operator()(Real mu, Real yield_stress, Real shear_rate) const {
    const Real z = m * shear_rate;
    // (1 - exp(-z)) / z is 0/0 at rest, and its slope cancels near there: take its series.
    const Real factor = z < 1e-4 ? 1 - z / 2 * (1 - z / 3 * (1 - z / 4)) : -expm1(-z) / z;
    return mu + yield_stress * m * factor;
  }

  double m;
};

THERMOVEM_LAW(Bingham)
