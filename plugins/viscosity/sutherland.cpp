#include <thermovem/law.hpp>

using namespace thermovem;

struct Sutherland {
  static void declare(Declaration& d) {
    d.summary = "mu0 (T/T0)^1.5 (T0 + S) / (T + S), for gases, with T absolute";
    d.number("mu0", "The value at T0; 1.716e-5 Pa s for air").above(0);
    d.number("T0", "The reference temperature; 273.15 K for air").above(0);
    d.number("S", "Sutherland's constant; 110.4 K for air").at_least(0);
    d.input("temperature", "T").above(0).otherwise("'T'");
  }
  explicit Sutherland(const Settings& s)
      : mu0(s.number("mu0")), reference(s.number("T0")), constant(s.number("S")) {}

  template <class Real> Real operator()(Real temperature) const {
    const Real ratio = temperature / reference;
    return mu0 * ratio * sqrt(ratio) * (reference + constant) / (temperature + constant);
  }

  double mu0, reference, constant;
};

THERMOVEM_LAW(Sutherland)
