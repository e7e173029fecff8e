#include <thermovem/law.hpp>

using namespace thermovem;

struct Viscosity {
  static void declare(Declaration& d) {
    d.summary = "mu0 / (1 + a T)";
    d.number("mu0", "The value at T = 0").above(0);
    d.number("a", "How fast the fluid thins as it warms").at_least(0).otherwise("1");
    d.input("temperature", "T").otherwise("'T'");
  }
  explicit Viscosity(const Settings& s) : mu0(s.number("mu0")), a(s.number("a")) {}

  // One argument for each input, in the order declared. Real also carries the derivatives.
  template <class Real> Real operator()(Real temperature) const {
    if (1 + a * temperature <= 0) {
      throw OutOfRange("the temperature must be above -1/a");
    }
    return mu0 / (1 + a * temperature);
  }

  double mu0, a;
};

THERMOVEM_LAW(Viscosity)
